// Cuts text into the holes of a template such as `${time} ${host} sudo: ${rest}`.
import { usualOffset } from "../../source/dates/zone-abbreviations.js";
import type { TextShape } from "../../syntax/policy/log-condition.js";
import type { ColumnTemplate } from "../../syntax/policy/log-description.js";

/** A date and a time of day with spaces in them, and then what may be a zone. */
const TIME_WITH_SPACES =
  /((?:[A-Z][a-z]{2},? )?(?:[A-Z][a-z]{2} +\d\d?,?(?: \d{4})?|\d\d? [A-Z][a-z]{2}(?: \d{4})?|\d+[-/.]\w+[-/.]\d+)[ :]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:Z|[+-][\d:]+)?(?: [AP]M\b)?)(?: ([A-Z]{3,4}\b|[+-]\d\d(?::?\d\d)?\b))?/y;

/**
 * The text of each hole, trimmed and undefined where empty. Undefined if the text does not fit.
 * Each hole takes as little as it can, but the one at `timeHole` takes a whole time, such as `Jun  4 09:00:00`.
 */
export function splitText(
  { literals }: ColumnTemplate,
  text: string,
  timeHole: number = -1,
): (string | undefined)[] | undefined {
  const first = literals[0] as string;
  if (!text.startsWith(first)) return undefined;
  const parts: (string | undefined)[] = [];
  let at = first.length;
  for (let hole = 0; hole < literals.length - 1; hole++) {
    const literal = literals[hole + 1] as string;
    let end = text.length - literal.length;
    if (hole < literals.length - 2) {
      let from = at;
      // Columns that only a space separates are often padded with more.
      if (literal.trim() === "") while (text[from++] === " ");
      end = (hole === timeHole ? endOfTime(text, at, literal) : undefined) ?? text.indexOf(literal, from);
    } else if (!text.endsWith(literal)) return undefined;
    if (end < at) return undefined;
    parts.push(text.slice(at, end).trim() || undefined);
    at = end + literal.length;
  }
  return parts;
}

function endOfTime(text: string, start: number, next: string): number | undefined {
  TIME_WITH_SPACES.lastIndex = start;
  const [whole = "", time, zone = ""] = TIME_WITH_SPACES.exec(text) ?? [];
  if (time === undefined) return undefined;
  const isZone = /^(?:[+-]|UTC|GMT)/.test(zone) || usualOffset(zone.toLowerCase()) !== undefined;
  if (isZone && text.startsWith(next, start + whole.length)) return start + whole.length;
  return text.startsWith(next, start + time.length) ? start + time.length : undefined;
}

/** As `matches` has it: each gap stands for at least one character. */
export function fitsShape({ literals, pattern }: TextShape, text: string): boolean {
  const first = literals[0] as string;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (let gap = 1; gap < literals.length; gap++) {
    const literal = literals[gap] as string;
    const last = gap === literals.length - 1 && !pattern;
    const end = last ? (text.endsWith(literal) ? text.length - literal.length : -1) : text.indexOf(literal, at + 1);
    if (end <= at) return false;
    at = end + literal.length;
  }
  return pattern || at === text.length;
}
