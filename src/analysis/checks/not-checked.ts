// `not-checked`: says which checks were left out, so that "no findings" is not taken for more than it is.
import { runEffects } from "../../compile/run-effects.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { CheckContext } from "./support/context.js";

const MESSAGE =
  "a `run` effect may change anything, so `redundant`, `shadowed`, `unknown-attribute` and most of `unused` were not checked";

export function notChecked({ policy }: CheckContext): Diagnostic[] {
  const [span] = runEffects(policy);
  const hint = "to have them checked, comment out the `run` effects for one run of `check`";
  return span ? [{ code: "not-checked", message: MESSAGE, span, hint }] : [];
}
