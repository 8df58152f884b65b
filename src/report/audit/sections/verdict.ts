import type { Obligation } from "../../../compile/policy.js";
import { STATE_NAMES, TOTAL_COLUMNS, type Totals } from "../../../simulate/duty-states.js";
import { type Count, DOUBTS, FAULTS, type Verdict, verdictOf } from "../../../simulate/summary.js";
import { whereIs } from "../../../source/source.js";
import { figure } from "../../../source/wording.js";
import { type Content, type Html, html } from "../../page/html.js";
import { doubtWords, verdictWords } from "../../simulation/verdict-words.js";
import type { Audit } from "../audit.js";
import { cut } from "../excerpt.js";
import { SIGNS } from "../signs.js";
import { aside, messageList, prose, table } from "./parts.js";

const VERDICT_SIGNS: Readonly<Record<Verdict, string>> = { clean: "✓", inconclusive: "?", breached: "✕" };

/** The verdict, all that should make a reader doubt it, and each obligation's totals. */
export function verdictCard(audit: Audit): Html {
  const { summary, warnings } = audit;
  const verdict = verdictOf(audit);
  const doubts = doubtWords(audit).map((doubt) => html`<li>${prose(cut(doubt))}</li>`);
  const zeros = Object.entries(DOUBTS).filter(([name]) => summary[name as Count] === 0);
  const warningList = messageList(
    warnings,
    ({ message, span, hint }) => ({ tone: "warning", label: "warning", text: message, span, hint }),
    "cbaco simulate",
  );
  return html`<section class="card" id="verdict">
    <div class="verdict ${verdict}">
      <h2><span aria-hidden="true">${VERDICT_SIGNS[verdict]}</span> Verdict: ${verdict}</h2>
      <p>${verdictWords(audit)}</p>
      ${doubts.length > 0 && html`<p><strong>The policy may not have seen all that happened:</strong></p><ul>${doubts}</ul>`}
    </div>
    <div class="tiles">${tiles(audit)}</div>
    ${warnings.length > 0 && html`<h3>Warnings</h3>${warningList}`}
    ${obligationTotals(audit)}
    ${
      zeros.length > 0 &&
      html`<h3>Checked against a false all-clear</h3>
      <ul class="assurances">${zeros.map(([name, [, many]]) => html`<li>${name}: 0 ${prose(many)}</li>`)}</ul>`
    }
  </section>`;
}

function tiles({ summary }: Audit): Html[] {
  const all = [
    ["events", ["event", "events"], ""],
    ["fulfilled", ["duty fulfilled", "duties fulfilled"], "fulfilled"],
    ["pending", ["duty pending", "duties pending"], "pending"],
    ...Object.entries(FAULTS).map(([name, words]) => [name as Count, words, "violated"] as const),
  ] as const;
  return all.map(([name, [one, many], tone]) => {
    const count = summary[name];
    return html`<div class="${count > 0 && tone}"><strong>${figure(count)}</strong> ${count === 1 ? one : many}</div>`;
  });
}

function obligationTotals({ simulation: { state, duties } }: Audit): Content {
  if (duties.totals.length === 0) return aside("The policy has no obligations.");
  const rows = duties.totals.map((totals, index) => {
    const { name, statement } = state.policy.obligations[index] as Obligation;
    const title = html`<strong>${cut(name)}</strong> <span class="muted">${whereIs(statement)}</span>`;
    return [title, ...TOTAL_COLUMNS.map((name) => totals[name]), shareBar(totals)];
  });
  const head = [
    "Obligation",
    "Duties",
    ...STATE_NAMES.map((name) => `${SIGNS[name]} ${name[0]?.toUpperCase()}${name.slice(1)}`),
    "Late",
    "Shares",
  ];
  return html`<div id="totals">${table(head, rows)}</div>`;
}

/** It repeats the figures beside it, in their order. */
function shareBar(totals: Totals): Content {
  const { duties } = totals;
  if (duties === 0) return html`<span class="muted">issued no duty</span>`;
  const percent = (count: number): string => `${((100 * count) / duties).toFixed(1)}%`;
  const before = (at: number): number => STATE_NAMES.slice(0, at).reduce((sum, name) => sum + totals[name], 0);
  const parts = STATE_NAMES.map((name, at) => [name, before(at), totals[name]] as const);
  const bars = parts.map(
    ([state, from, count]) =>
      count > 0 && html`<rect class="${state}" x="${percent(from)}" width="${percent(count)}" height="100%"/>`,
  );
  return html`<svg class="share" aria-hidden="true">${bars}</svg>`;
}
