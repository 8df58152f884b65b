// The rules: a table of their rates, and for each its words and charts.
import { whereIs } from "../../../source/source.js";
import { counted, figure } from "../../../source/wording.js";
import { type Content, type Html, html } from "../../page/html.js";
import type { Audit } from "../audit.js";
import { type Breakdown, type RuleCounts, sumOf } from "../breakdown.js";
import type { Bar } from "../data.js";
import { cut } from "../excerpt.js";
import { OUTCOMES, type Outcome } from "../outcomes.js";
import { neverSentences, obligationSentences } from "../words/rules.js";
import { Charts, complianceOf, faultsIn, keptIn, stackedBar } from "./charts.js";
import { aside, leftOut, type Section, table } from "./parts.js";

/** More rules than this would make the page slow to open. Those with most faults keep their charts. */
const MOST_CHARTED = 50;

const COLUMNS: readonly Outcome[] = ["fulfilled", "late", "violated", "closed", "pending", "paused", "cancelled"];

/** A row for each rule. An outcome that no duty had has no column, but late and never always stand side by side. */
export function rateTables({ obligations, nevers }: Breakdown): Content {
  const occurs = (outcome: Outcome): boolean => obligations.some(({ all }) => all[outcome] > 0);
  const usual: readonly Outcome[] = ["fulfilled", ...(occurs("violated") || occurs("late") ? COLUMNS.slice(1, 3) : [])];
  const columns = COLUMNS.filter((outcome) => usual.includes(outcome) || occurs(outcome));
  const titles = columns.map((outcome) => OUTCOMES[outcome][1].replace(/^./, (first) => first.toUpperCase()));
  const row = (counts: RuleCounts, outcomes: readonly Outcome[]): Content[] => [
    html`<a href="#${idOf(counts)}">${cut(counts.rule.name)}</a>`,
    html`<span class="rate"><strong>${complianceOf(counts.all)}</strong>${stackedBar(counts.all, sumOf(counts.all))}</span>`,
    sumOf(counts.all),
    ...outcomes.map((outcome) => counts.all[outcome]),
  ];
  return html`<div id="totals">
    ${
      obligations.length > 0 &&
      table(
        ["What must be done", "Compliance", "Duties", ...titles],
        obligations.map((each) => row(each, columns)),
      )
    }
    ${
      nevers.length > 0 &&
      table(
        ["What must never happen", "Compliance", "Checked", "Kept", "Breaches"],
        nevers.map((each) => row(each, ["kept", "breach"])),
      )
    }
  </div>`;
}

export function ruleSection(audit: Audit, breakdown: Breakdown, bars: Bar[]): Section | undefined {
  const { obligations, nevers } = breakdown;
  const all = [...obligations, ...nevers];
  if (all.length === 0) return undefined;
  const charted = new Set(all.toSorted((a, b) => faultsIn(b.all) - faultsIn(a.all)).slice(0, MOST_CHARTED));
  const key = [
    "A word in [brackets] stands for the same thing throughout its rule.",
    obligations.length > 0 &&
      "A duty is one occasion on which something had to be done. Compliance is the share done in time, leaving aside duties that are pending or cancelled. “Never done” means not in the way that the rule asks, by the end of this audit.",
    obligations.some(({ all }) => all.closed > 0) &&
      "“Not done first” means that the event which it had to precede came without it.",
    "Every rate and chart counts the whole log.",
  ];
  const content = [
    aside(key.filter(Boolean).join(" ")),
    html`<p class="muted screen-only">Choose a bar to see its rows.</p>`,
    all.length > MOST_CHARTED && leftOut(`Only the ${MOST_CHARTED} rules with the most faults have charts.`),
    all.map((counts) => ruleCard(audit, breakdown, counts, charted.has(counts) ? new Charts(counts, bars) : undefined)),
  ];
  return { id: "rules", label: "Rules", title: "The rules, and how they were kept", content };
}

function ruleCard({ simulation, recorder }: Audit, { periods }: Breakdown, counts: RuleCounts, charts?: Charts): Html {
  const { rule, all } = counts;
  const isObligation = "holders" in rule;
  const { policy } = simulation;
  const [first, ...rest] = isObligation ? obligationSentences(policy, rule) : neverSentences(policy, rule);
  const hasHolder = isObligation && (rule.holders === "self" || rule.holders === "each");
  const person = hasHolder ? "holder" : isObligation ? "who set it off" : "who acted";
  const settled = keptIn(all) + faultsIn(all);
  const basis = isObligation
    ? `${figure(all.fulfilled)} of ${counted(settled, "duty", "duties")} done in time`
    : `kept ${figure(all.kept)} of ${counted(settled, "time")}`;
  const score =
    settled > 0
      ? html`<strong class="${faultsIn(all) > 0 ? "breached" : "clean"}">${complianceOf(all)}</strong> ${basis}`
      : sumOf(all) > 0
        ? "No rate: no duty was done or violated"
        : "Not put to the test: it never applied";
  const shown = sumOf(all) > 0 ? charts : undefined;
  const figures = shown && [
    shown.lateness(),
    ...recorder.traits.attributes.map(({ name }, at) => shown.byGroup(at, name)),
    shown.byGroup("person", person),
    shown.byGroup(
      "category",
      "category",
      hasHolder ? "The holder’s, when the duty arose." : `That of ${person}, at the time.`,
    ),
  ];
  return html`<article class="rule" id="${idOf(counts)}"><div class="lead">
    <header><h3>${cut(rule.name)} <span class="muted">${whereIs(rule.statement)}</span></h3><p class="score">${score}</p></header>
    <p class="statement">${first} ${rest.join(" ")}</p>
    ${shown?.outcomes()}${shown?.byPeriod(periods)}</div>
    <div class="figures">${figures}</div></article>`;
}

function idOf({ rule }: RuleCounts): string {
  return `${"holders" in rule ? "obligation" : "never"}-${rule.index + 1}`;
}
