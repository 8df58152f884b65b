// `assertion-failed`: an `assert` that does not hold before any event.
import type { Diagnostic } from "../../source/diagnostic.js";
import { counterexample } from "../claims.js";
import type { CheckContext } from "./support/context.js";
import { abridged, related } from "./support/evidence.js";

export function assertionFailed({ policy, state }: CheckContext): Diagnostic[] {
  return policy.assertions.flatMap((statement): Diagnostic[] => {
    const found = counterexample(state, statement.claim);
    if (!found) return [];
    const hint =
      found.reasons.length > 0
        ? "change one of the statements shown, or the assertion if it no longer says what you mean"
        : "permit it, or change the assertion if it no longer says what you mean";
    return [
      {
        code: "assertion-failed",
        message: found.message,
        span: statement,
        related: abridged(found.reasons, related),
        hint,
      },
    ];
  });
}
