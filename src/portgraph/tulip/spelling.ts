// How attributes are named and spelled as Tulip properties.

import type { Value } from "../value.js";

// Tulip has no ports and no absent values, and a property has one type. So a port graph is spelled in properties:
// these hold its structure, and each attribute is a string property that is empty where the attribute is absent.

export const TULIP_VERSION = 1;

export const OWN = {
  version: "cbacoVersion",
  id: "cbacoId",
  ports: "cbacoPorts",
  from: "cbacoFromPort",
  to: "cbacoToPort",
  position: "cbacoPosition",
  banned: "cbacoBanned",
} as const;

/** Tulip's own properties and ours, and the attributes that must be told from them. */
const RESERVED = /^_*(?:view[A-Z]|cbaco[A-Z])/;
/** What Tulip would not read back as it was written. */
const FRAGILE = /[\p{Cc}\p{Cs}]/u;
const LOOKS_LIKE_JSON = /^(?:["\d-]|true$|false$)/;

/** Text stands as it is, unless it could be taken for something else. All else is JSON. */
export function spell(value: Value): string {
  const isPlain = typeof value === "string" && value !== "" && !FRAGILE.test(value) && readValue(value) === value;
  return isPlain ? value : JSON.stringify(value);
}

export function readValue(text: string): Value {
  if (!LOOKS_LIKE_JSON.test(text)) return text;
  try {
    const value = JSON.parse(text) as Value;
    return typeof value === "number" && !Number.isFinite(value) ? text : value;
  } catch {
    return text;
  }
}

export function propertyName(attribute: string): string {
  return spell(RESERVED.test(attribute) ? `_${attribute}` : attribute);
}

/** None for a property that holds no attribute. */
export function attributeName(property: string): string | undefined {
  const name = property.startsWith('"') ? String(readValue(property)) : property;
  if (!RESERVED.test(name)) return name;
  return name.startsWith("_") ? name.slice(1) : undefined;
}
