// `bound-value`: `sum($n of paid($n))` where `$n` is bound outside, so that only events with that very value are added up.
import type { Diagnostic } from "../../source/diagnostic.js";
import { quoted } from "../../source/wording.js";
import type { BasicContext } from "./support/context.js";

export function boundValue({ policy }: BasicContext): Diagnostic[] {
  return policy.lookBacks.flatMap(({ kind, value, outer, span }): Diagnostic[] => {
    if (!span.value || !outer.includes(value as number)) return [];
    const message = `${quoted(`$${span.value.name}`)} is bound outside, so ${quoted(kind)} sees only the events with that same value`;
    const hint = "to see every value, use a new variable inside the brackets";
    return [{ code: "bound-value", message, span: span.value, hint }];
  });
}
