import { createRequire } from "node:module";
import type { RE2JS } from "re2js";

const LONGEST = 10_000;
let engine: typeof RE2JS | undefined;

/** A search in time linear in the text, or why the pattern is not valid. The engine is loaded on first use. */
export function compileRegex(pattern: string): ((text: string) => boolean) | string {
  if (pattern.length > LONGEST) return "it is too long";
  engine ??= (createRequire(import.meta.url)("re2js") as { RE2JS: typeof RE2JS }).RE2JS;
  try {
    const compiled = engine.compile(pattern);
    return (text: string): boolean => compiled.test(text);
  } catch (error) {
    return (error as Error).message.replace(/^error parsing regexp: /, "").slice(0, 200);
  }
}

export const REGEX_HINT = "the syntax is RE2's, which has no back-references and no look-around";
