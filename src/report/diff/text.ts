// A difference, for a terminal.
import { type Cause, causesOf } from "../../analysis/diff/causes.js";
import type { Difference } from "../../analysis/diff/difference.js";
import { counted, listed } from "../../source/wording.js";
import type { Output } from "../output.js";
import { cellsOf } from "../snippet.js";
import { statementWords } from "../statement-words.js";
import { visible } from "../visible.js";
import { type DiffSettings, placeWords, SHIFT_WORDS, summaryWords, whatWords, whoWords } from "./wording.js";

const MOST = { causes: 50, lines: 3, rows: 8, names: 4, rules: 50 };
const ALL: typeof MOST = { causes: Infinity, lines: Infinity, rows: Infinity, names: Infinity, rules: Infinity };
/** A longer cell does not widen its column. */
const WIDEST = 50;

export function writeText(difference: Difference, compared: DiffSettings, output: Output): void {
  const { paint } = output;
  const most = compared.all ? ALL : MOST;
  const causes = causesOf(difference);
  const { changed, renames } = difference;
  const rest = (count: number, what: string): void => {
    if (count > 0) output.write(paint.dim(`… ${counted(count, `more ${what}`)}; \`--all\` lists everything\n`));
  };
  for (const cause of causes.slice(0, most.causes)) {
    const sign = cause.edit === "added" ? paint.green("+") : paint.red("-");
    for (const edge of cause.edges.slice(0, most.lines)) {
      const place = paint.blue(visible(placeWords(edge.word, cause.edit, compared)));
      output.write(`${sign} ${place}  ${paint.bold(visible(statementWords(edge.statement, edge.word)))}\n`);
    }
    rest(cause.edges.length - most.lines, "line");
    for (const line of aligned(rowsOf(cause, difference, most))) output.write(`    ${line}\n`);
    rest(cause.rows.length - most.rows, "row");
    output.write("\n");
  }
  rest(causes.length - most.causes, "cause");
  const rules = changed.slice(0, most.rules);
  const cells = rules.map(({ change, kind, name, span }) =>
    [change, `${kind} ${name}`, placeWords(span, change, compared)].map(visible),
  );
  aligned(cells).forEach((line, at) => {
    const details = rules[at]?.details ?? [];
    output.write(`${line}\n`);
    for (const detail of details.slice(0, most.lines)) output.write(`    ${visible(detail)}\n`);
    rest(details.length - most.lines, "line");
  });
  rest(changed.length - most.rules, "change");
  if (changed.length > 0) output.write("\n");
  if (renames.size > 0) {
    const pairs = [...renames].map(([from, to]) => visible(`${from} to ${to}`));
    output.write(`renamed ${listed(pairs, most.names)}\n`);
  }
  output.write(`${paint.bold(summaryWords(difference, causes))}\n`);
}

function rowsOf({ rows }: Cause, difference: Difference, most: typeof MOST): string[][] {
  return rows
    .slice(0, most.rows)
    .map((row) => [
      SHIFT_WORDS[row.shift],
      whoWords(row, visible, most.names),
      whatWords(row, difference, visible, most.names),
    ]);
}

function aligned(rows: readonly string[][]): string[] {
  const widthOf = (column: number): number =>
    rows.reduce((most, row) => Math.max(most, Math.min(WIDEST, cellsOf(row[column] ?? ""))), 0);
  const widths = [widthOf(0), widthOf(1), 0];
  return rows.map((row) =>
    row.map((cell, column) => cell + " ".repeat(Math.max(0, (widths[column] ?? 0) - cellsOf(cell)))).join("  "),
  );
}
