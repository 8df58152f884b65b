import type { Output } from "./output.js";
import { visible } from "./visible.js";

export type Cell = string | number | boolean | null | undefined;

/** Quotes also keep a row that starts with `::` from being a command in a CI job's log. */
const NEEDS_CARE = /^[\s=+\-@＝＋－＠]|^::|[",;\t\r\n]|\s$/;
/** What a spreadsheet would run as a formula, also after white space. */
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/;

export function isFormula(cell: Cell): boolean {
  return typeof cell === "string" && FORMULA.test(cell);
}

export function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  if (!NEEDS_CARE.test(cell)) return cell;
  return `"${isFormula(cell) ? "'" : ""}${cell.replaceAll('"', '""')}"`;
}

export function writeCsv(output: Output, head: readonly string[], rows: Iterable<readonly Cell[]>): void {
  const escaped = output.columns === undefined ? csvCell : onTerminal;
  output.write(`${head.join(",")}\n`);
  // Sorted rows repeat their first cells, which then need not be looked at again.
  const last: Cell[] = [];
  const starts: string[] = [""];
  for (const row of rows) {
    let at = 0;
    while (at < row.length - 1 && at < starts.length - 1 && row[at] === last[at]) at++;
    for (; at < row.length - 1; at++) {
      last[at] = row[at];
      starts[at + 1] = `${starts[at]}${escaped(row[at])},`;
    }
    output.write(`${starts[at]}${escaped(row[at])}\n`);
  }
}

/** Writes what `writeCsv` would, for groups of rows that differ only in their last cell. */
export function writeCsvGroups(
  output: Output,
  head: readonly string[],
  groups: Iterable<{ start: readonly string[]; ends: readonly string[] }>,
): void {
  const escaped = output.columns === undefined ? csvCell : onTerminal;
  output.write(`${head.join(",")}\n`);
  const known = new WeakMap<readonly string[], string[]>();
  for (const { start, ends } of groups) {
    const cells = known.get(ends) ?? ends.map(escaped);
    known.set(ends, cells);
    const prefix = `${start.map(escaped).join(",")},`;
    if (cells.length > 0) output.write(`${prefix}${cells.join(`\n${prefix}`)}\n`);
  }
}

function onTerminal(cell: Cell): string {
  return csvCell(typeof cell === "string" ? visible(cell) : cell);
}
