import { CbacoError } from "../../source/error.js";

/** Splits a line of a policy as node-casbin does: at commas outside quotes and round brackets, with spaces trimmed. */
export function valuesOf(line: string, place: string): string[] {
  const values: string[] = [];
  let value = "";
  let open = 0;
  for (const cell of cellsOf(line, place)) {
    value += value === "" ? cell : `,${cell}`;
    for (const mark of cell.match(/[()]/g) ?? []) open += mark === "(" ? 1 : -1;
    if (open !== 0) continue;
    // node-casbin takes off quotes a second time.
    const inner = value.startsWith('"') && value.endsWith('"') ? value.slice(1, -1) : value;
    values.push(inner.replaceAll('""', '"').trim());
    value = "";
  }
  if (open !== 0) throw new CbacoError(`${place}: the round brackets of this line do not pair up`);
  return values;
}

function cellsOf(line: string, place: string): string[] {
  if (!line.includes('"')) return line.split(",").map((cell) => cell.trim());
  const cells: string[] = [];
  for (let start = 0; start <= line.length; ) {
    let end = commaAfter(line, start);
    let cell = line.slice(start, end).trim();
    if (cell.startsWith('"')) {
      const open = line.indexOf('"', start);
      const close = closingQuote(line, open);
      if (close < 0) throw new CbacoError(`${place}: a quote is not closed on its line`);
      end = commaAfter(line, close);
      if (line.slice(close + 1, end).trim() !== "") {
        throw new CbacoError(`${place}: a value goes on after its closing quote`, {
          hint: "values are separated by commas, and a quote inside quotes is written twice",
        });
      }
      cell = line.slice(open + 1, close).replaceAll('""', '"');
    }
    cells.push(cell);
    start = end + 1;
  }
  return cells;
}

function commaAfter(line: string, start: number): number {
  const comma = line.indexOf(",", start);
  return comma < 0 ? line.length : comma;
}

function closingQuote(line: string, open: number): number {
  let close = line.indexOf('"', open + 1);
  while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
  return close;
}
