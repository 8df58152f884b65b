// Escapes, shortens, wraps and measures users' text for pictures.

import { visible } from "../visible.js";

const LINE = 24;
const LONGEST_TOOLTIP = 400;
// Halves of surrogate pairs, and the two characters past them that XML cannot hold.
const NOT_XML = /[\p{Cs}\ufffe\uffff]/gu;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** A user's text on one line, with every character that no format can carry spelled as an escape. */
export function printable(text: string): string {
  return visible(text).replace(NOT_XML, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}

/** For an element's content or an attribute in double quotes. */
export function xml(text: string): string {
  return printable(text).replace(/[&<>"]/g, (mark) => ENTITIES[mark] as string);
}

/** At most `most` characters. The middle goes, since long names tend to differ at their ends. */
export function shortened(text: string, most: number = LONGEST_TOOLTIP): string {
  const ends = text.length > 4 * most ? text.slice(0, 2 * most) + text.slice(-2 * most) : text;
  const characters = [...printable(ends)];
  if (characters.length <= most && ends === text) return characters.join("");
  const tail = Math.floor(most / 3);
  return `${characters.slice(0, most - tail - 1).join("")}…${characters.slice(-tail).join("")}`;
}

/** Breaks text into about `lines` lines, after a space or a separator where there is one. */
export function wrapped(text: string, lines: number, width: number = LINE): string[] {
  const rest = [...shortened(text, lines * width - (lines - 1) * 4)];
  const found: string[] = [];
  while (rest.length > width) {
    const gap = rest.slice(0, width + 1).lastIndexOf(" ");
    const at = gap >= width / 3 ? gap : rest.slice(0, width).findLastIndex((character) => "/-_.:".includes(character));
    const taken = rest.splice(0, at >= width / 3 ? at + 1 : width);
    found.push(taken.join("").trimEnd());
  }
  return rest.length > 0 ? [...found, rest.join("")] : found;
}

/** Errs on the wide side, because the reader's machine chooses the font. */
export function textWidth(text: string, size: number): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijlI.,:;'|!/ ()ft]/.test(character)) ems += 0.36;
    else if (/[mwMW@%…]/.test(character)) ems += 1;
    else if (/[A-Z&<>=+#~^]/.test(character)) ems += 0.78;
    else if (character < "\u0250") ems += 0.62;
    else ems += character < "\u0900" ? 0.8 : 1.2;
  }
  return ems * size;
}
