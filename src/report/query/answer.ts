// What every answer to `cbaco query` has in common, and how one is written in each format.
import type { StarredNames } from "../../analysis/listing.js";
import type { LineWithReasons } from "../../analysis/queries.js";
import { whereIs } from "../../source/source.js";
import { type Cell, writeCsv } from "../csv.js";
import { writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import { writeReasons } from "../reasons.js";
import { withExactNames } from "../starred-names.js";
import { SCREENFUL, writeRest, writeTable } from "../table.js";
import { visible } from "../visible.js";

export interface AnswerOptions {
  readonly why: boolean;
  readonly all: boolean;
}

export interface Line extends LineWithReasons {
  readonly cells: readonly Cell[];
}

/** An answer, ready for each format. */
export interface Answer {
  json(): Record<string, unknown>;
  /** What the CSV holds. */
  readonly head: readonly string[];
  readonly lines: readonly Line[];
  text(output: Output): void | Promise<void>;
}

export async function writeAnswer(
  output: Output,
  answer: Answer,
  format: string,
  { why }: AnswerOptions,
  starred: StarredNames,
): Promise<void> {
  if (format === "text") await answer.text(output);
  else if (format === "json")
    writeJsonObject(
      output,
      withExactNames(() => answer.json(), starred),
    );
  else {
    const because = (line: Line): string =>
      line
        .why()
        .map(({ span, fact }) => `${whereIs(span)} ${fact}`)
        .join("; ");
    const rows = answer.lines.map((line) => (why ? [...line.cells, because(line)] : line.cells));
    writeCsv(output, why ? [...answer.head, "because"] : answer.head, rows);
  }
}

/** A sentence, then its lines: as a table, or each with its reasons. */
export async function writeLines(
  output: Output,
  title: string,
  head: readonly string[],
  lines: readonly Line[],
  { why, all }: AnswerOptions,
): Promise<void> {
  output.write(`${visible(title)}${lines.length > 0 ? ":" : ""}\n`);
  const most = all ? Infinity : SCREENFUL;
  if (!why && head.length > 1 && lines.length > 0) {
    await writeTable(output, { head, rows: lines.map(({ cells }) => cells), most, total: lines.length });
    return;
  }
  for (const line of lines.slice(0, most)) {
    const words = visible(line.cells.filter(Boolean).join("  "));
    output.write(`  ${why ? output.paint.bold(words) : words}\n`);
    if (why) writeReasons(output, line.why(), "    ", all);
  }
  if (lines.length > most) writeRest(output, lines.length - most);
}
