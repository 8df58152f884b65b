// The charts of one rule. They count the whole log and need no script, which only makes their bars filter the rows.
import { counted, figure, listed } from "../../../source/wording.js";
import { type Content, type Html, html } from "../../page/html.js";
import { dutyCompliance, neverCompliance, percent } from "../../simulation/rates.js";
import { type Counts, type Group, noCounts, type RuleCounts, sumOf } from "../breakdown.js";
import type { Bar } from "../data.js";
import { cut } from "../excerpt.js";
import { marginRanges, quantile } from "../lateness.js";
import { OUTCOME_NAMES, OUTCOMES, type Outcome, outcomesIn } from "../outcomes.js";
import type { Periods } from "../periods.js";
import { lengthWords } from "../times.js";

/** A chart shows so many groups, and folds away the rest, up to the second number. */
const MOST_SHOWN = 8;
const MOST_FOLDED = 100;
const MOST_TICKS = 7;
/** Up to this many periods, each has its rate written over it. */
const MOST_RATED = 16;
/** Heights in the chart of periods, from its top. */
const Y = { fullRate: 18, noRate: 58, top: 82, base: 162, labels: 177 };

const FAULTS: readonly Outcome[] = [...outcomesIn("violated"), "breach"];

export function faultsIn(counts: Counts): number {
  return sumOf(counts, FAULTS);
}

export function keptIn({ fulfilled, kept }: Counts): number {
  return fulfilled + kept;
}

export function complianceOf(counts: Counts): string {
  const { fulfilled, kept, breach } = counts;
  return kept + breach > 0
    ? neverCompliance({ judged: kept + breach, breaches: breach })
    : dutyCompliance({ fulfilled, violated: faultsIn(counts) });
}

/** The outcomes side by side. `full` is the count that fills the width. */
export function stackedBar(counts: Counts, full: number): Html {
  const parts = stack(counts).map(
    ([outcome, before, count]) =>
      html`<rect class="${outcome}" x="${share(before, full)}" width="${share(count, full)}" height="100%"/>`,
  );
  return html`<svg class="share" aria-hidden="true">${parts}</svg>`;
}

export class Charts {
  private readonly table: Bar["table"];

  /** @param bars Gains each bar that is drawn. */
  constructor(
    private readonly counts: RuleCounts,
    private readonly bars: Bar[],
  ) {
    this.table = "holders" in counts.rule ? "duties" : "breaches";
  }

  /** The key to the colours, with each outcome's count, and its share of those that the rate counts. */
  outcomes(): Html {
    const { all } = this.counts;
    const items = stack(all).map(([outcome, , count]) => {
      const words = OUTCOMES[outcome][1];
      const only = { ...noCounts(), [outcome]: count };
      const isRated = faultsIn(only) + keptIn(only) > 0;
      const rate = isRated && html` <span class="muted">(${percent(count, faultsIn(all) + keptIn(all))})</span>`;
      const text = html`<i class="${outcome}"></i><strong>${figure(count)}</strong> ${outcome === "breach" && count > 1 ? "breaches" : words}${rate}`;
      return this.button("outcome", only, { label: words, outcome }, text);
    });
    return html`${stackedBar(all, sumOf(all))}<div class="outcomes">${items}</div>`;
  }

  byPeriod({ unit, labels }: Periods): Content {
    const { byPeriod } = this.counts;
    if (labels.length < 2 || sumOf(this.counts.all) < 2) return undefined;
    const most = Math.max(...[...byPeriod.values()].map((counts) => sumOf(counts)));
    const x = (at: number): string => share(at, labels.length);
    const width = Math.min(0.8, labels.length / 16);
    const height = (count: number): number => ((Y.base - Y.top) * count) / most;
    const columns = [...byPeriod]
      .sort(([a], [b]) => a - b)
      .map(([period, counts], at) => {
        const label = labels[period] as string;
        const parts = stack(counts).map(
          ([outcome, before, count]) =>
            html`<rect class="${outcome}" x="${x(period + 0.5 - width / 2)}" width="${x(width)}" y="${(Y.base - height(before + count)).toFixed(1)}" height="${height(count).toFixed(1)}"/>`,
        );
        const [good, bad] = [keptIn(counts), faultsIn(counts)];
        const y = Y.noRate - ((Y.noRate - Y.fullRate) * good) / (good + bad);
        const rate = good + bad > 0 && [
          html`<circle cx="${x(period + 0.5)}" cy="${y.toFixed(1)}" r="${labels.length > 60 ? 2 : 3}"/>`,
          labels.length <= MOST_RATED &&
            html`<text x="${x(period + 0.5)}" y="${(y - 6).toFixed(1)}">${complianceOf(counts)}</text>`,
        ];
        return html`<g role="button" tabindex="${at === 0 ? 0 : -1}" data-bar="${this.add(counts, { label, period })}"><title>${label}: ${countWords(counts)}</title><rect class="reach" x="${x(period)}" width="${x(1)}" y="0" height="${Y.base}"/>${parts}${rate}</g>`;
      });
    const grid = [
      [Y.fullRate, "100%"],
      [Y.noRate, "0%"],
      [Y.top, figure(most)],
      [Y.base, "0"],
    ].map(([y, text]) => html`<line x2="100%" y1="${y}" y2="${y}"/><text class="scale" x="-6" y="${y}">${text}</text>`);
    const ticks = tickPlaces(labels, unit).map(
      (at) =>
        html`<line x1="${x(at + 0.5)}" x2="${x(at + 0.5)}" y1="${Y.base}" y2="${Y.base + 4}"/><text class="tick" x="${x(at + 0.5)}" y="${Y.labels}">${labels[at]}</text>`,
    );
    const what = this.table === "duties" ? "the duties that arose then" : "the events that were checked";
    return html`<figure class="periods"><figcaption><strong>By ${unit}</strong> Dots show compliance, and columns ${what}.</figcaption>
      <svg role="group" aria-label="By ${unit}">${grid}${ticks}${columns}</svg></figure>`;
  }

  /** The groups with most faults come first, but ranges of numbers stay in their order. */
  byGroup(by: Group["by"], title: string, note?: string): Content {
    const groups = [...this.counts.byGroup].filter(([group]) => group.by === by);
    if (groups.length < 2 && typeof by !== "number") return undefined;
    const areRanges = groups.some(([{ from }]) => from !== undefined);
    groups.sort(([a, first], [b, second]) =>
      areRanges
        ? (a.from ?? Infinity) - (b.from ?? Infinity)
        : faultsIn(second) - faultsIn(first) || sumOf(second) - sumOf(first),
    );
    const most = groups.reduce((greatest, [, counts]) => Math.max(greatest, sumOf(counts)), 0);
    const line = ([{ number, label }, counts]: (typeof groups)[number]): Html => {
      const name = label === null ? (by === "category" ? "(in none)" : "(not recorded)") : cut(label);
      const cells = [figure(faultsIn(counts)), figure(keptIn(counts)), complianceOf(counts)];
      return this.line(name, counts, most, cells, { label: `${title} ${name}`, group: number });
    };
    const shown = groups.length <= MOST_SHOWN + 2 ? groups.length : MOST_SHOWN;
    const rest = groups.slice(shown);
    const overlaps = groups.reduce((sum, [, counts]) => sum + sumOf(counts), 0) > sumOf(this.counts.all);
    const faulty = rest.filter(([, counts]) => faultsIn(counts) > 0).length;
    const titles = [...(this.table === "duties" ? ["Violated", "In time"] : ["Breaches", "Kept"]), "Compliance"];
    const folded =
      rest.length > 0 &&
      html`<details><summary>${figure(rest.length)} more, ${faulty > 0 ? figure(faulty) : "none"} of them with a fault</summary>
        ${rest.slice(0, MOST_FOLDED).map(line)}
        ${rest.length > MOST_FOLDED && html`<p class="muted">These are the next ${MOST_FOLDED}. Search the rows for any other.</p>`}</details>`;
    return html`<figure class="groups"><figcaption><strong>By ${title}</strong> ${note}</figcaption>
      <div class="line head"><span></span><span></span>${titles.map((each) => html`<span>${each}</span>`)}</div>
      ${groups.slice(0, shown).map(line)}${folded}
      ${overlaps && html`<p class="muted">Someone in several categories counts in each.</p>`}</figure>`;
  }

  /** When the duties were done, against their deadlines. */
  lateness(): Content {
    const { margins, all } = this.counts;
    if (margins.length === 0) return undefined;
    const { early, late } = marginRanges(margins);
    const undone = (["closed", "violated"] as const).filter((outcome) => all[outcome] > 0);
    // A paused duty has no deadline to measure against.
    const whilePaused = all.fulfilled + all.late - margins.length;
    const sizes = [whilePaused, ...[...early, ...late].map(({ count }) => count), ...undone.map((each) => all[each])];
    const [most, whole] = [Math.max(...sizes), sizes.reduce((sum, size) => sum + size)];
    const line = (label: string, outcome: Outcome, count: number, bounds?: Bar["margins"]): Html => {
      const cells = [figure(count), percent(count, whole)];
      return this.line(label, { ...noCounts(), [outcome]: count }, most, cells, { label, outcome, margins: bounds });
    };
    const delays = Float64Array.from(margins.filter((margin) => margin > 0)).sort();
    const delay = (part: number): string => lengthWords(quantile(delays, part));
    const note =
      delays.length > 2
        ? `The median delay was ${delay(0.5)}, and the longest ${delay(1)}.`
        : delays.length > 0 && `The ${delays.length > 1 ? "longer " : ""}delay was ${delay(1)}.`;
    return html`<figure class="groups lateness"><figcaption><strong>Against the deadline</strong> ${note}</figcaption>
      ${whilePaused > 0 && line("done while paused", "fulfilled", whilePaused, null)}
      ${early.map(({ label, count, bounds }) => line(label, "fulfilled", count, bounds))}
      <div class="deadline">Deadline</div>
      ${late.map(({ label, count, bounds }) => line(label, "late", count, bounds))}
      ${undone.map((outcome) => line(OUTCOMES[outcome][1], outcome, all[outcome]))}
      ${late.length + undone.length === 0 && html`<p class="muted">None was late.</p>`}</figure>`;
  }

  private line(name: string, counts: Counts, full: number, cells: readonly string[], filter: Filter): Html {
    const content = html`<span class="name">${name}</span>${stackedBar(counts, full)}${cells.map((cell) => html`<span>${cell}</span>`)}`;
    return this.button("line", counts, filter, content);
  }

  /** Only a breach has a row, so a bar of events that all kept the rule leads nowhere. */
  private button(kind: string, counts: Counts, filter: Filter, content: Html): Html {
    return this.rowsOf(counts) === 0
      ? html`<div class="${kind}">${content}</div>`
      : html`<button class="${kind} plain" data-bar="${this.add(counts, filter)}" title="${countWords(counts)}">${content}</button>`;
  }

  private add(counts: Counts, filter: Filter): number {
    return (
      this.bars.push({ table: this.table, rule: this.counts.rule.index, total: this.rowsOf(counts), ...filter }) - 1
    );
  }

  private rowsOf(counts: Counts): number {
    return this.table === "duties" ? sumOf(counts) : counts.breach;
  }
}

type Filter = Omit<Bar, "table" | "rule" | "total">;

/** Each outcome that occurs, with the count of those before it and its own. */
function stack(counts: Counts): (readonly [Outcome, before: number, count: number])[] {
  return OUTCOME_NAMES.flatMap((outcome, at) =>
    counts[outcome] > 0 ? [[outcome, sumOf(counts, OUTCOME_NAMES.slice(0, at)), counts[outcome]] as const] : [],
  );
}

function countWords(counts: Counts): string {
  const parts = stack(counts).map(([outcome, , count]) =>
    outcome === "breach" ? counted(count, "breach", "breaches") : `${figure(count)} ${OUTCOMES[outcome][1]}`,
  );
  return listed(parts, Infinity);
}

/** Evenly spaced, and at the start of a year or a quarter where they are months. */
function tickPlaces(labels: readonly string[], unit: string): number[] {
  const room = unit === "month" ? 2 * MOST_TICKS : (labels[0] as string).length > 10 ? MOST_TICKS - 2 : MOST_TICKS;
  const least = Math.ceil(labels.length / room);
  const step = unit === "month" ? ([1, 2, 3, 6, 12, 24].find((each) => each >= least) ?? least) : least;
  const first =
    unit === "month"
      ? Math.max(
          0,
          labels.findIndex((label) => label.startsWith("Jan")),
        )
      : 0;
  return [...labels.keys()].filter((at) => (at - first) % step === 0);
}

function share(part: number, whole: number): string {
  return `${Number(((100 * part) / whole).toFixed(2))}%`;
}
