import type { Cell } from "../packing.js";

const COLLATOR = new Intl.Collator("en", { numeric: true });

/** Stable, with `case-9` before `case-10`, and empty cells last in either direction. */
export function sortedBy<Row>(rows: readonly Row[], cellOf: (row: Row) => Cell, descending: boolean): Row[] {
  const cells = rows.map(cellOf);
  // Collating is slow, so each distinct text is ranked once.
  const texts = [...new Set(cells)].filter((cell) => typeof cell === "string").sort(COLLATOR.compare);
  const ranks = new Map(texts.map((text, rank) => [text, rank]));
  const keys = Float64Array.from(cells, (cell) => {
    if (cell === undefined) return Number.MAX_VALUE;
    return (typeof cell === "string" ? (ranks.get(cell) as number) : cell) * (descending ? -1 : 1);
  });
  const order = rows.map((_, at) => at).sort((a, b) => (keys[a] as number) - (keys[b] as number));
  return order.map((at) => rows[at] as Row);
}
