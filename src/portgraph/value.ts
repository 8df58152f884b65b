// The values of attributes, and when two are equal.

import { numberIn } from "../source/number.js";

export type Value = string | number | boolean;

/** Never changed in place, so any number of nodes, ports and edges may share one record. */
export type Attributes = ReadonlyMap<string, Value>;

export const NO_ATTRIBUTES: Attributes = new Map();

export function attributesOf(record: Readonly<Record<string, Value | undefined>>): Attributes {
  return new Map(Object.entries(record).filter((entry): entry is [string, Value] => entry[1] !== undefined));
}

export function withAttribute(attributes: Attributes, name: string, value: Value | undefined): Attributes {
  const changed = new Map<string, Value>();
  for (const entry of attributes) changed.set(entry[0], entry[1]);
  if (value === undefined) changed.delete(name);
  else changed.set(name, value);
  return changed;
}

/** The same for any two values that are equal. */
export function indexKey(value: Value): Value {
  if (typeof value !== "string") return value;
  if (value === "true" || value === "false") return value === "true";
  return numberIn(value) ?? value;
}

/** `"1"` equals `1`, and `"true"` equals `true`; two texts are equal only letter for letter. */
export function sameValue(a: Value, b: Value): boolean {
  return a === b || (typeof a !== typeof b && indexKey(a) === indexKey(b));
}
