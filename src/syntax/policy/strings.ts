// Reads a quoted string: its escapes, its holes and its final star.
import { nfc } from "../../source/normal-form.js";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Name, Template, Variable } from "./ast.js";
import { Mistake } from "./mistake.js";
import { strayCharacter } from "./spelling.js";

const PLAIN = /^"[^"\\*$]*\*?"$/;
/** In `prose`, such as a test's title, `*` and `${` are plain text. In `columns`, `*` is, and a hole may hold any text. */
export type StringSyntax = "names" | "prose" | "columns";
const SPECIAL: Readonly<Record<StringSyntax, RegExp>> = {
  names: /["\\*]|\$\{/g,
  prose: /["\\]/g,
  columns: /["\\]|\$\{/g,
};
const ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ '"': '"', "\\": "\\", "/": "/", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "*": "*", $: "$" }),
);

/** Reads the string token `image`. */
export function readString(
  source: Source,
  start: number,
  image: string,
  syntax: StringSyntax = "names",
): Name | Template {
  const end = start + image.length;
  if (syntax === "names" && PLAIN.test(image)) {
    const pattern = image[image.length - 2] === "*";
    return { kind: "name", source, start, end, text: nfc(image.slice(1, pattern ? -2 : -1)), pattern };
  }
  if (!isClosed(image)) throw unclosedString(start, image);
  const special = SPECIAL[syntax];
  const literals: string[] = [];
  const holes: Variable[] = [];
  let text = "";
  let pattern = false;
  for (let at = 1; at < image.length; ) {
    special.lastIndex = at;
    const { index, 0: mark } = special.exec(image) as RegExpExecArray;
    text += image.slice(at, index);
    at = index + 1;
    if (mark === "\\") {
      text += readEscape(image, index, start);
      at = index + (image[at] === "u" ? 6 : 2);
    } else if (mark === "${") {
      const hole = readHole(source, image, index, start, syntax);
      holes.push(hole);
      literals.push(nfc(text));
      text = "";
      at = hole.end - start;
    } else if (mark === "*") {
      if (at !== image.length - 1) {
        const hint = "a pattern is a prefix and one final `*`; write `\\*` for a plain star";
        throw new Mistake(start + index, start + at, "`*` may only end a string", hint);
      }
      pattern = true;
    }
  }
  if (holes.length === 0) return { kind: "name", source, start, end, text: nfc(text), pattern };
  literals.push(nfc(text));
  return { kind: "template", source, start, end, literals, holes, pattern };
}

export function isClosed(image: string): boolean {
  let backslashes = 0;
  while (image[image.length - 2 - backslashes] === "\\") backslashes++;
  return image.length > 1 && image.endsWith('"') && backslashes % 2 === 0;
}

export function unclosedString(start: number, image: string): Mistake {
  const hint = /[“”]/.test(image) ? 'end it with a straight quote, `"`' : 'end it with `"` on the same line';
  return new Mistake(start, start + image.length, "this string is never closed", hint);
}

function readEscape(image: string, at: number, offset: number): string {
  const letter = String.fromCodePoint(image.codePointAt(at + 1) as number);
  const meaning = ESCAPES.get(letter);
  if (meaning !== undefined) return meaning;
  const digits = image.slice(at + 2, at + 6);
  if (letter === "u" && /^[\da-f]{4}$/i.test(digits)) return String.fromCharCode(Number.parseInt(digits, 16));
  const message = letter === "u" ? "`\\u` needs four hexadecimal digits" : `unknown escape ${quoted(`\\${letter}`)}`;
  throw new Mistake(offset + at, offset + at + 1 + letter.length, message, "write `\\\\` for a plain backslash");
}

function readHole(source: Source, image: string, at: number, offset: number, syntax: StringSyntax): Variable {
  const close = image.indexOf("}", at);
  const name = image.slice(at + 2, close);
  const start = offset + at;
  const hint = "a hole is written `${name}`; write `\\${` for plain text";
  if (close < 0) throw new Mistake(start, start + 2, "this `${` is never closed", hint);
  const end = offset + close + 1;
  if (name === "" || (syntax === "names" && strayCharacter(name) !== undefined)) {
    throw new Mistake(start, end, `${quoted(image.slice(at, close + 1))} does not name a variable`, hint);
  }
  return { kind: "variable", source, start, end, name: nfc(name) };
}
