// Regular expressions, for `=~`.

import { createRequire } from "node:module";
import type { RE2JS } from "re2js";
import type { Source } from "../../source/source.js";

const LONGEST = 10_000;
let engine: typeof RE2JS | undefined;

/**
 * The test that `=~` makes in a file, in time linear in the text, or why the pattern is not valid. In a PORGY script the
 * pattern must match the whole text; in any other file it is searched for. The engine is loaded on first use.
 */
export function compileRegex(pattern: string, file: Source): ((text: string) => boolean) | string {
  if (pattern.length > LONGEST) return "it is too long";
  const isPorgy = /\.sty$/i.test(file.path);
  if (/^[\w ]*$/.test(pattern)) return (text) => (isPorgy ? text === pattern : text.includes(pattern));
  engine ??= (createRequire(import.meta.url)("re2js") as { RE2JS: typeof RE2JS }).RE2JS;
  try {
    const compiled = engine.compile(pattern);
    return (text: string): boolean => (isPorgy ? compiled.matches(text) : compiled.test(text));
  } catch (error) {
    return (error as Error).message.replace(/^error parsing regexp: /, "").slice(0, 200);
  }
}

export const REGEX_HINT = "the syntax is RE2's, which has no back-references and no look-around";
