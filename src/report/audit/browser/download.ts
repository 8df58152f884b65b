import { csvCell } from "../../csv.js";
import { element } from "../../page/browser/dom.js";
import type { Cell } from "../packing.js";

/** The columns of an exported file, by their headers. */
export type Fields<Row> = Readonly<Record<string, (row: Row) => Cell>>;

export function downloadCsv<Row>(name: string, fields: Fields<Row>, rows: readonly Row[]): void {
  const cells = Object.values(fields);
  const lines = rows.map((row) => `${cells.map((cell) => csvCell(cell(row))).join(",")}\n`);
  // Without the byte-order mark, Excel would not read it as UTF-8.
  const file = new Blob([`\ufeff${Object.keys(fields).map(csvCell).join(",")}\n`, lines.join("")], {
    type: "text/csv",
  });
  element("a", { href: URL.createObjectURL(file), download: `${name}.csv` }).click();
}
