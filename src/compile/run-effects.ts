// Finds the `run` effects, without loading the interpreter that `uses.ts` needs.
import type { RunEffect } from "../syntax/policy/ast.js";
import type { Policy } from "./policy.js";

export function runEffects(policy: Policy): RunEffect[] {
  return [...policy.reactions, ...policy.sanctions].flatMap(({ statement }) =>
    statement.effects.filter((effect) => effect.kind === "run"),
  );
}

/** Whether `linkUses` has anything to do. */
export function hasUses(policy: Policy): boolean {
  return policy.uses.length > 0 || runEffects(policy).length > 0;
}
