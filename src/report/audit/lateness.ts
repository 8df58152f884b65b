// Sorts the duties that were done into ranges of time before and after their deadlines.
import { DAY, MINUTE, SECOND } from "../../source/dates/calendar.js";
import { lengthWords } from "./times.js";

export interface MarginRange {
  readonly label: string;
  /** It holds the margins above the first, up to and including the second. */
  readonly bounds: readonly [above: number, upTo: number];
  readonly count: number;
}

const LENGTHS = [
  ...[1, 10, 30].map((count) => count * SECOND),
  ...[1, 5, 15, 30, 60, 120, 240, 480].map((count) => count * MINUTE),
  ...[1, 2, 7, 14, 30, 60, 90, 180, 365, 730, 1825].map((count) => count * DAY),
];
/** Further than any two times are apart. JSON has no infinity. */
const FAR = Number.MAX_VALUE;

/** From the earliest to the latest. Times are whole microseconds, so "above -x" leaves out just what is x early or more. */
export function marginRanges(margins: readonly number[]): { early: MarginRange[]; late: MarginRange[] } {
  const range = (label: string, above: number, upTo: number): MarginRange => ({
    label,
    bounds: [above, upTo],
    count: margins.reduce((count, margin) => count + Number(margin > above && margin <= upTo), 0),
  });
  const early = cuts(margins.filter((margin) => margin <= 0).map(Math.abs), 3, true).map(([from, to]) =>
    range(from === 0 && to === FAR ? "done in time" : `${spanWords(from, to, "under", "at least")} early`, -to, -from),
  );
  const late = cuts(
    margins.filter((margin) => margin > 0),
    6,
    false,
  ).map(([from, to]) => range(`${spanWords(from, to, "up to", "over")} late`, from, to));
  return { early: early.reverse(), late };
}

/** The length that this share of the lengths do not exceed. They must be sorted. */
export function quantile(sorted: Float64Array, share: number): number {
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)] as number;
}

/** At most `most` ranges with round ends, which cover the lengths and part them where most of them lie. */
function cuts(lengths: readonly number[], most: number, holdsLowerEnd: boolean): [from: number, to: number][] {
  if (lengths.length === 0) return [];
  const sorted = Float64Array.from(lengths).sort();
  const covers = (end: number, length: number): boolean => (holdsLowerEnd ? end > length : end >= length);
  const [low, high] = [quantile(sorted, 0.1), quantile(sorted, 1)];
  const inner = LENGTHS.filter((end) => covers(end, low) && !covers(end, high));
  const count = Math.min(inner.length, most - 1);
  const ends = Array.from({ length: count }, (_, at) => inner[Math.floor((at * inner.length) / count)] as number);
  // The last range is left open, since a round end may lie beyond all that the rule allows.
  ends.push((count === 0 && !holdsLowerEnd && LENGTHS.find((end) => end >= high)) || FAR);
  return ends.map((end, at) => [ends[at - 1] ?? 0, end]);
}

function spanWords(from: number, to: number, below: string, above: string): string {
  if (from === 0) return to === FAR ? "very" : `${below} ${lengthWords(to)}`;
  if (to === FAR) return `${above} ${lengthWords(from)}`;
  const [start, end] = [lengthWords(from), lengthWords(to)];
  const [count, unit = ""] = start.split(" ");
  return `${end.includes(unit) ? count : start} to ${end}`;
}
