import type { Reason } from "../analysis/reasons.js";
import { originOf, placeOf, whereIs } from "../source/source.js";
import type { Output } from "./output.js";
import { visible } from "./visible.js";

const LONGEST_LINE = 500;
/** Of a longer chain, the text shows both ends. */
const MOST_STEPS = 12;

export interface ReasonJson {
  readonly file: string;
  readonly line: number;
  /** The line as it is written. */
  readonly text: string;
  readonly fact: string;
  readonly event: number | null;
}

export function reasonJson({ span, fact, event }: Reason): ReasonJson {
  const { file, line } = placeOf(span);
  const source = originOf(span).source.line(line).trim();
  const text = source.length > LONGEST_LINE ? `${source.slice(0, LONGEST_LINE)}…` : source;
  return { file, line, text, fact, event: event ?? null };
}

/** A step a line, each with the place of its statement. */
export function writeReasons(output: Output, reasons: readonly Reason[], indent: string, all: boolean = false): void {
  const skipped = all ? 0 : Math.max(0, reasons.length - MOST_STEPS);
  const shown = skipped === 0 ? reasons : [...reasons.slice(0, MOST_STEPS / 2), ...reasons.slice(-MOST_STEPS / 2)];
  const places = shown.map(({ span }) => visible(whereIs(span)));
  const width = places.reduce((widest, place) => Math.max(widest, place.length), 0);
  shown.forEach(({ fact }, i) => {
    if (skipped > 0 && i === MOST_STEPS / 2) output.write(`${indent}… ${skipped} more steps: --all shows them\n`);
    output.write(`${indent}${output.paint.dim((places[i] as string).padEnd(width))}  ${visible(fact)}\n`);
  });
}
