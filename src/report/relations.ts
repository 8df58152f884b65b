// Relations as text, JSON and CSV.

import type { StarredNames } from "../analysis/listing.js";
import { GroupedRows, RELATIONS, type RelationName, type Row } from "../analysis/relations.js";
import { writeCsv, writeCsvGroups } from "./csv.js";
import { writeJsonObject } from "./json.js";
import type { Output } from "./output.js";
import { withExactNames } from "./starred-names.js";
import { SCREENFUL, writeTable } from "./table.js";

export type RowsOf = (name: RelationName) => Iterable<Row>;

export function writeRelationsJson(
  output: Output,
  names: readonly RelationName[],
  rowsOf: RowsOf,
  starred: StarredNames,
): void {
  writeJsonObject(
    output,
    withExactNames(() => Object.fromEntries(names.map((name) => [name, rowsOf(name)])), starred),
  );
}

/** Several relations share one sheet: each row names its relation, and fills the columns that it has. */
export function writeRelationsCsv(output: Output, names: readonly RelationName[], rowsOf: RowsOf): void {
  const [only] = names;
  if (only && names.length === 1) {
    const rows = rowsOf(only);
    if (rows instanceof GroupedRows) writeCsvGroups(output, RELATIONS[only][0], rows.groups);
    else writeCsv(output, RELATIONS[only][0], rows);
    return;
  }
  const columns = [...new Set(names.flatMap((name): readonly string[] => RELATIONS[name][0]))];
  function* rows(): Generator<Row> {
    for (const name of names) {
      const own: readonly string[] = RELATIONS[name][0];
      const sources = columns.map((column) => own.indexOf(column));
      for (const row of rowsOf(name)) yield [name, ...sources.map((source) => row[source] ?? null)];
    }
  }
  writeCsv(output, ["relation", ...columns], rows());
}

export async function writeRelationsText(
  output: Output,
  names: readonly RelationName[],
  rowsOf: RowsOf,
  all: boolean,
): Promise<void> {
  for (const [position, name] of names.entries()) {
    const [head, meaning] = RELATIONS[name];
    const isEmpty = rowsOf(name)[Symbol.iterator]().next().done;
    output.write(`${position > 0 ? "\n" : ""}${output.paint.bold(name)} (${meaning})${isEmpty ? ": none" : ""}\n`);
    if (!isEmpty) await writeTable(output, { head, rows: rowsOf(name), most: all ? Infinity : SCREENFUL });
  }
}
