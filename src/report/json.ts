// The one JSON writer, which every command's `--format json` goes through.
import type { Output } from "./output.js";

/** JSON leaves these as they are, but a terminal would act on them. */
const TERMINAL_CONTROLS = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** Marks an object inside a report whose own lists may be long, so that it is written field by field too. */
export class Fields {
  constructor(readonly fields: Readonly<Record<string, unknown>>) {}
}

/** Writes an object field by field, and each list item by item, so that no string has to hold it all. */
export function writeJsonObject(output: Output, fields: Readonly<Record<string, unknown>>): void {
  writeFields(output, fields, "");
  output.write("\n");
}

function writeFields(output: Output, fields: Readonly<Record<string, unknown>>, indent: string): void {
  const text = (value: unknown): string => {
    const json = JSON.stringify(value ?? null);
    return output.columns === undefined
      ? json
      : json.replace(TERMINAL_CONTROLS, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
  };
  const inner = `${indent}  `;
  let separator = "{\n";
  for (const [name, value] of Object.entries(fields)) {
    output.write(`${separator}${inner}${JSON.stringify(name)}: `);
    separator = ",\n";
    if (value instanceof Fields) writeFields(output, value.fields, inner);
    else if (typeof value !== "object" || value === null || !(Symbol.iterator in value)) output.write(text(value));
    else {
      let opened = false;
      for (const item of value as Iterable<unknown>) {
        output.write(`${opened ? "," : "["}\n${inner}  ${text(item)}`);
        opened = true;
      }
      output.write(opened ? `\n${inner}]` : "[]");
    }
  }
  output.write(separator === "{\n" ? "{}" : `\n${indent}}`);
}

/** `items.map(change)`, one at a time. */
export function* mapped<Item, Result>(items: Iterable<Item>, change: (item: Item) => Result): Generator<Result> {
  for (const item of items) yield change(item);
}
