import { readSource } from "../../files/text-file.js";
import { CbacoError } from "../../source/error.js";
import type { Table } from "./sheet.js";

/** Reads comma-separated values that have no quotes. */
export function readTable(path: string): Table {
  const { text } = readSource(path);
  if (text.includes('"')) throw new CbacoError(`${path} has quoted cells, which cannot be read yet`);
  const [first, ...rows] = text
    .split(/\r\n?|\n/)
    .map((line, at) => ({ line: at + 1, cells: line.split(",") }))
    .filter(({ cells }) => cells.some((cell) => cell.trim() !== ""));
  return { path, header: first?.cells ?? [], rows };
}
