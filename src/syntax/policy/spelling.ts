// Writes a name as source text, in quotes if it needs them.
const ASCII_WORD = /^[A-Za-z_][\w-]*$/;
const PLAIN_TEXT = /^[ !#%-)+-[\]-~]*$/;

/** Words that some place reads as a keyword although a name would fit there too. */
const AMBIGUOUS: ReadonlySet<string> = new Set(
  "_ any at false granted no nobody not only true where and or after before within by".split(" "),
);

const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

// Built on first use: compiling Unicode classes is slow, and most policies never need them.
let stray: RegExp | undefined;
let special: RegExp | undefined;

/** The first character that keeps `text` from being a bare word, if there is one. */
export function strayCharacter(text: string): string | undefined {
  if (ASCII_WORD.test(text)) return undefined;
  stray ??= /^[^\p{L}\p{Nl}_]|[^\p{L}\p{Nl}\p{M}\p{Nd}_-]/u;
  return stray.exec(text)?.[0];
}

/** A name as source text that reads back as exactly that name, wherever it stands. */
export function spellName(text: string, pattern: boolean = false): string {
  if (!pattern && text !== "" && !AMBIGUOUS.has(text) && strayCharacter(text) === undefined) return text;
  return `"${escapeText(text)}${pattern ? "*" : ""}"`;
}

/** An attribute as a condition reads it: a path such as `device.os` needs no quotes. */
export function spellAttribute(name: string): string {
  return name.split(".").every((step, at) => spellName(step) === step || (at > 0 && /^\d+$/.test(step)))
    ? name
    : spellName(name);
}

function escapeText(text: string): string {
  if (PLAIN_TEXT.test(text)) return text;
  special ??= /["\\*]|\$(?=\{)|[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\ufeff]/gu;
  return text.replace(special, (mark) => {
    if ('"\\*$'.includes(mark)) return `\\${mark}`;
    return SHORT_ESCAPES[mark] ?? `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}
