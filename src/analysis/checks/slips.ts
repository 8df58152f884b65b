// The findings of `check` that show a rule to be off because of a slip. A run repeats them, since it would otherwise
// be clean for the wrong reason.
import type { Diagnostic } from "../../source/diagnostic.js";
import type { PolicyState } from "../state/policy-state.js";
import { boundValue } from "./bound-value.js";
import { misspeltPatterns } from "./matches-nothing.js";
import { misspeltVariable } from "./misspelt-variable.js";
import { PossibleChanges } from "./support/possible-changes.js";
import { unknownAttribute } from "./unknown-attribute.js";
import { applyIgnores } from "./unused-ignore.js";

export function slipsIn(state: PolicyState): Diagnostic[] {
  const context = { policy: state.policy, state, possible: new PossibleChanges(state) };
  const findings = unknownAttribute(context).concat(
    misspeltPatterns(context),
    boundValue(context),
    misspeltVariable(context),
  );
  if (findings.length === 0) return findings;
  return applyIgnores(findings, state.policy.files).filter(({ code }) => code !== "unused-ignore");
}
