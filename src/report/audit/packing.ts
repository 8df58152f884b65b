export type Cell = string | number | undefined;

/** A column's cells are numbers, or places in its list of distinct texts. */
interface Column {
  readonly texts: readonly string[];
  readonly cells: readonly (number | null)[];
}

/** Rows as columns, which is a fifth of their size as JSON objects. */
export type Packed<Row> = { readonly [Name in keyof Row]?: Column };

/** All rows have the same fields, and a field is always text or always a number.  */
export function pack<Row extends Partial<Record<keyof Row, Cell>>>(
  rows: readonly Row[],
  cut: (text: string) => string,
): Packed<Row> {
  const packed: { [Name in keyof Row]?: Column } = {};
  for (const name of Object.keys(rows[0] ?? {}) as (keyof Row)[]) {
    const places = new Map<string, number>();
    const cells = rows.map((row) => {
      const cell: Cell = row[name];
      if (typeof cell !== "string") return cell ?? null;
      if (!places.has(cell)) places.set(cell, places.size);
      return places.get(cell) as number;
    });
    packed[name] = { texts: [...places.keys()].map(cut), cells };
  }
  return packed;
}

export function unpack<Row>(packed: Packed<Row>): Row[] {
  const columns = Object.entries(packed) as [string, Column][];
  return (columns[0]?.[1].cells ?? []).map((_, at) => {
    const row: Record<string, Cell> = {};
    for (const [name, { texts, cells }] of columns) {
      const cell = cells[at] ?? undefined;
      row[name] = cell !== undefined && texts.length > 0 ? texts[cell] : cell;
    }
    return row as Row;
  });
}
