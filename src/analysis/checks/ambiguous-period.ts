// `ambiguous-period`: `within 6m` is six minutes, where a regulation's "6m" is six months.
import type { Diagnostic } from "../../source/diagnostic.js";
import { textOf } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import type { CheckContext } from "./support/context.js";

export function ambiguousPeriod({ policy }: CheckContext): Diagnostic[] {
  return policy.obligations.flatMap(({ statement: { within } }): Diagnostic[] => {
    const count = Number(within && /^([1-9]|1[0-2])m$/.exec(textOf(within.length))?.[1]);
    if (!within || !count) return [];
    const message = `${quoted(`${count}m`)} is ${counted(count, "minute")}`;
    const hint = `for months, write ${quoted(counted(count, "month"))}; ${quoted(`${count * 60}s`)} says the same without this note`;
    return [{ code: "ambiguous-period", message, span: within.length, hint }];
  });
}
