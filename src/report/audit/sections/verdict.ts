// The top of the page: the verdict, and each rule's rate.
import { judgesAccess } from "../../../compile/judges-access.js";
import { decidedNothing, doubtsOf, type Verdict, verdictOf } from "../../../simulate/summary.js";
import { counted, figure } from "../../../source/wording.js";
import { type Content, type Html, html } from "../../page/html.js";
import { verdictWords } from "../../simulation/verdict-words.js";
import type { Audit } from "../audit.js";
import type { Breakdown } from "../breakdown.js";
import { rateTables } from "./rules.js";

const VERDICT_SIGNS: Readonly<Record<Verdict, string>> = { clean: "✓", inconclusive: "?", breached: "✕" };

export function verdictCard(audit: Audit, breakdown: Breakdown): Html {
  const verdict = verdictOf(audit);
  const isInDoubt = decidedNothing(audit) || doubtsOf(audit).length > 0;
  return html`<section class="card" id="verdict">
    <div class="verdict ${verdict}">
      <h2><span aria-hidden="true">${VERDICT_SIGNS[verdict]}</span> Verdict: ${verdict}</h2>
      <p>${verdictWords(audit)}</p>
      ${isInDoubt && html`<p><strong>This may not be the whole story:</strong> see <a href="#unjudged">what was not judged, and why</a>.</p>`}
    </div>
    ${rateTables(breakdown)}
    ${otherChecks(audit)}
  </section>`;
}

/** A sentence on access and one on assertions, so that neither needs a section when all is well. */
function otherChecks({ simulation: { policy }, summary }: Audit): Content {
  const { events, undecided, denied, undetermined, undeterminedAttempts, assertions } = summary;
  const checked = events - undecided;
  const failed = undeterminedAttempts > 0 ? `, of which ${figure(undeterminedAttempts)} did not succeed` : "";
  const found = [
    denied > 0 && `forbids ${figure(denied)}`,
    undetermined > 0 && `does not permit ${figure(undetermined)}${denied > 0 ? " more" : ""}${failed}`,
  ].filter(Boolean);
  const outcome = found.length > 0 ? found.join(", and ") : `permits ${checked === 1 ? "it" : "them all"}`;
  return [
    judgesAccess(policy) &&
      checked > 0 &&
      html`<p><strong>Access.</strong> ${counted(checked, "event was", "events were")} checked for the right to act. The policy ${outcome}.</p>`,
    policy.assertions.length > 0 &&
      html`<p><strong>Assertions.</strong> The policy makes ${counted(policy.assertions.length, "assertion")} about who may do what. ${assertions === 0 ? "None was ever broken" : `An assertion was broken ${assertions === 1 ? "once" : counted(assertions, "time")}`}.</p>`,
  ];
}
