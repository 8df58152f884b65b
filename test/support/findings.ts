import { checkPolicy } from "../../src/analysis/checks/check.js";
import { fixedFiles } from "../../src/analysis/checks/fix/fixes.js";
import type { Code } from "../../src/source/diagnostic.js";
import { placeOf } from "../../src/source/source.js";
import { compiled, filesOf } from "./policy.js";

/** The findings of one code, in a policy that must compile. */
export function findingsOf(code: Code, text: string) {
  const result = compiled(text);
  if (result.diagnostics[0]) throw new Error(`${result.diagnostics[0].message}\n${text}`);
  return checkPolicy(result).filter((finding) => finding.code === code);
}

export function messagesOf(code: Code, text: string) {
  return findingsOf(code, text).map(({ message }) => message);
}

/** The lines that have a finding of the code, and those that a `// !` says should. */
export function linesOf(code: Code, text: string) {
  return {
    found: findingsOf(code, text).map(({ span }) => placeOf(span).line),
    marked: text.split("\n").flatMap((line, at) => (line.endsWith("// !") ? [at + 1] : [])),
  };
}

/** The text as `check --fix` leaves it. */
export function fixed(text: string) {
  const policy = compiled(text);
  return fixedFiles([policy], checkPolicy(policy), filesOf({ "policy.cbaco": text }))[0]?.text ?? text;
}
