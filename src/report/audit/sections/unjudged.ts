// What the audit did not judge, or judged on doubtful grounds, and why.
import { judgesAccess } from "../../../compile/judges-access.js";
import { DOUBTS, type Doubt, decidedNothing, doubted } from "../../../simulate/summary.js";
import { counted, listed } from "../../../source/wording.js";
import { html } from "../../page/html.js";
import { idleSchemes } from "../../simulation/verdict-words.js";
import type { Audit } from "../audit.js";
import { cut } from "../excerpt.js";
import type { Section } from "./parts.js";

/** For each reason for doubt: what is counted, in the singular and the plural, and what follows from it. */
const REASONS: Readonly<Record<Doubt, readonly [one: string, many: string, effect: string]>> = {
  undetermined: ["event is", "events are", "neither permitted nor forbidden by the policy"],
  undecided: ["event does", "events do", "not say who acted, or on what, so the right to act could not be checked"],
  invalid: ["duty was", "duties were", "not counted, because the due date could not be read or was already past"],
  unprocessed: ["event was", "events were", "passed over by the policy’s own procedure, with no effect on any duty"],
  skipped: ["row of the log was", "rows of the log were", "unreadable, and left out"],
  strangers: [
    "person or account in the log is",
    "people or accounts in the log are",
    "unknown to the policy, so no rule for a category reached them",
  ],
  incomplete: ["event lacks", "events lack", "a value that a rule needs, so that rule was not applied"],
  unreadable: [
    "event has",
    "events have",
    "a value that is missing or is not a number, so a rule could not compare it",
  ],
  unseenAttributes: ["field that a rule tests is", "fields that rules test are", "nowhere in the log"],
  misspelt: [
    "kind of event was",
    "kinds of event were",
    "never found, though the log has an action that is spelled almost alike",
  ],
  unmatched: ["event was", "events were", "read, and no rule speaks of any"],
  neverOpened: ["rule", "rules", "never gave anyone a duty, so the log says nothing of compliance there"],
  attempts: [
    "event was",
    "events were",
    "started or refused rather than completed, and still counted against a rule or changed the policy",
  ],
  ties: [
    "event shares",
    "events share",
    "a time with another in a log that runs backwards, so their order is uncertain",
  ],
  drift: [
    "event was",
    "events were",
    "decided one way by the system and the other by the policy, so the policy may not describe the system",
  ],
  outOfOrder: ["event", "events", "arrived after later ones, and counted as happening then"],
  newLookBacks: ["condition on past events has", "conditions on past events have", "not seen the whole log"],
};

export function unjudgedSection(audit: Audit): Section | undefined {
  const { simulation, summary, recorder } = audit;
  const { policy, leftOut } = simulation;
  const names = (all: readonly string[]): string => listed(all.map((name) => `“${cut(name)}”`));
  const untested = policy.nevers.filter(({ index }) => simulation.neverTotals[index]?.judged === 0);
  const idle = idleSchemes(audit);
  const remarks = audit.warnings.filter(({ count }) => !count || summary[count] === 0).length;
  const items = [
    decidedNothing(audit) &&
      (summary.events === 0 ? "No event was judged." : "No event could be checked for the right to act."),
    ...(Object.keys(DOUBTS) as Doubt[]).map((name) => {
      const count = doubted({ summary }, name);
      if (count === 0) return false;
      const [one, many, effect] = REASONS[name];
      const examples = examplesOf(audit, name);
      const expected = audit.accepted?.includes(name) ? " Whoever ran the audit declared that to be expected." : "";
      return `${counted(count, one, many)} ${effect}${examples ? `: ${names(examples)}` : ""}.${expected}`;
    }),
    untested.length > 0 && `No event was of the kind that is ruled out by ${names(untested.map(({ name }) => name))}.`,
    idle.length > 0 &&
      `The log has no event of the ${idle.length > 1 ? "kinds" : "kind"} that the policy calls ${names(idle)}.`,
    summary.pending > 0 &&
      `${counted(summary.pending, "duty was", "duties were")} neither done nor overdue when the audit ended, at ${recorder.times.short(simulation.time)}, and ${summary.pending === 1 ? "is" : "are"} in no rate of compliance.`,
    leftOut > 0 && `${counted(leftOut, "event is", "events are")} later than the end of the audit, and left out.`,
    summary.filtered > 0 &&
      `${counted(summary.filtered, "row is", "rows are")} left out by the description of the log.`,
    !judgesAccess(policy) &&
      "Whether people had the right to act was not checked, since the policy does not say who may do what.",
    remarks > 0 &&
      html`The run gave <a href="#inputs">${counted(remarks, "warning")}</a> that the policy may not fit the log, shown at the end of this report.`,
  ].filter((item) => item !== false);
  if (items.length === 0) return undefined;
  const content = html`<ul class="unjudged">${items.map((item) => html`<li>${item}</li>`)}</ul>`;
  return { id: "unjudged", label: "Not judged", title: "What was not judged, and why", content };
}

function examplesOf({ simulation }: Audit, name: Doubt): string[] | undefined {
  const { policy, duties } = simulation;
  if (name === "strangers") return simulation.strangers();
  if (name === "unseenAttributes") return simulation.unseenAttributes();
  if (name === "misspelt") return simulation.misspeltSchemes().map((scheme) => scheme.name);
  if (name !== "neverOpened") return undefined;
  return policy.obligations.filter(({ index }) => duties.totals[index]?.duties === 0).map((rule) => rule.name);
}
