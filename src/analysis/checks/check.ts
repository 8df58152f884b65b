// Runs every check on one policy.
import type { Compiled } from "../../compile/compile.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { CbacoError } from "../../source/error.js";
import { OutOfMemory } from "../../source/memory.js";
import { bySpan } from "../../source/source.js";
import { ambiguousPeriod } from "./ambiguous-period.js";
import { assertionFailed } from "./assertion-failed.js";
import { banNotInherited } from "./ban-not-inherited.js";
import { bareWord } from "./bare-word.js";
import { boundValue } from "./bound-value.js";
import { conflict } from "./conflict.js";
import { constantCondition } from "./constant-condition.js";
import { cycle } from "./cycle.js";
import { duplicate } from "./duplicate.js";
import { matchesNothing } from "./matches-nothing.js";
import { misspeltVariable } from "./misspelt-variable.js";
import { notChecked } from "./not-checked.js";
import { obliged } from "./obliged.js";
import { redundant } from "./redundant.js";
import { shadowed } from "./shadowed.js";
import { CheckContext } from "./support/context.js";
import { unknownAttribute } from "./unknown-attribute.js";
import { unused } from "./unused.js";
import { applyIgnores } from "./unused-ignore.js";

const CHECKS: readonly ((context: CheckContext) => Diagnostic[])[] = [
  conflict,
  assertionFailed,
  obliged,
  redundant,
  duplicate,
  cycle,
  matchesNothing,
  shadowed,
  unknownAttribute,
  constantCondition,
  bareWord,
  banNotInherited,
  unused,
  boundValue,
  misspeltVariable,
  ambiguousPeriod,
  notChecked,
];

/** Every finding, in source order. A policy that does not compile has only its errors, since the rest could mislead. */
export function checkPolicy({ policy, diagnostics }: Compiled): Diagnostic[] {
  if (diagnostics.length > 0) return diagnostics.slice();
  try {
    const context = new CheckContext(policy);
    const findings = CHECKS.flatMap((check) => check(context));
    return applyIgnores(findings, policy.files).sort(bySpan(policy.files.map(({ source }) => source)));
  } catch (error) {
    // A family without end shows only once it is applied.
    if (!(error instanceof CbacoError) || error instanceof OutOfMemory || !error.span) throw error;
    return [{ code: "syntax", message: error.message, span: error.span, hint: error.hint }];
  }
}
