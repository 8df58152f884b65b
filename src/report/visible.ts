// Control characters, line separators, and the marks that reorder the text around them.
const HIDDEN = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const SHORT: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** A user's text, made safe to print anywhere on one line of a terminal or of a CI job's log. */
export function visible(text: string): string {
  return asLineStart(withoutControls(text));
}

/** GitHub Actions takes a line that starts with `::`, even an indented one, as a command. */
export function asLineStart(text: string): string {
  return text.includes("::") ? text.replace(/^(\s*)(?=::)/, "$1\\") : text;
}

/** For text that cannot start a line. */
export function withoutControls(text: string): string {
  return text.replace(HIDDEN, (mark) => SHORT[mark] ?? `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
