// Control characters, line separators, and the marks that reorder the text around them.
const HIDDEN = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const SHORT: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** A user's text, made safe to print on one line of a terminal. */
export function visible(text: string): string {
  return text.replace(HIDDEN, (mark) => SHORT[mark] ?? `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
