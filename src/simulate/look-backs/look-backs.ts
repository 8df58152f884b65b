// All the look-backs of a policy. It settles which of them see the current event, and when.
import type { Values } from "../../compile/form.js";
import type { LookBack, Policy } from "../../compile/policy.js";
import { seesThisEvent } from "../../compile/scheme-stages.js";
import type { HistoryEvent, Value } from "../../source/event.js";
import { append } from "../../source/multimap.js";
import type { Instance } from "../occurrence.js";
import { type Found, Past, type PastContext } from "./past.js";

/** What the rows of a look-back are kept under: its text, and which of its variables are bound outside. */
export function signatureOf({ text, outer, variables }: LookBack): string {
  const bound = outer.map((slot) => `$${variables[slot]}`).sort();
  return [text.replace(/("(?:[^"\\]|\\.)*")|\s+/g, (_, quoted) => quoted ?? " "), ...bound].join(" ; ");
}

export class LookBacks {
  /** By the look-back's index. */
  private readonly pasts: readonly Past[];
  private readonly byScheme = new Map<number, Past[]>();

  constructor(
    policy: Policy,
    private readonly context: PastContext,
  ) {
    const { past, lookBackStarts, progress } = context.store;
    const bySignature = new Map<string, Past>();
    this.pasts = policy.lookBacks.map((lookBack) => {
      // Two rules may ask the same question with different slots, so each has rows of its own.
      let signature = signatureOf(lookBack);
      while (bySignature.has(signature)) signature += "'";
      const made = new Past(lookBack, signature, context);
      for (const each of made.since ? [made, made.since] : [made]) {
        bySignature.set(each.signature, each);
        append(this.byScheme, each.lookBack.scheme.scheme, made);
      }
      if (!lookBackStarts.has(signature)) lookBackStarts.set(signature, { time: progress.time });
      return made;
    });
    for (const signature of [...lookBackStarts.keys()])
      if (!bySignature.has(signature)) lookBackStarts.delete(signature);
    for (const row of [...past.rows()].sort((a, b) => a.order - b.order)) {
      const owner = bySignature.get(row.lookBack);
      if (owner) owner.resume(row);
      else past.delete(row.order);
    }
  }

  /** @param instances Those of the current event. They must be complete for the schemes that it counts or sums. */
  valueOf(
    index: number,
    values: Readonly<Values>,
    event: HistoryEvent,
    instances: () => readonly Instance[],
  ): Value | undefined {
    const past = this.pasts[index] as Past;
    past.firstAsked ??= event.time;
    if (seesThisEvent(past.lookBack)) past.record(event, instances());
    return past.valueAt(event.time, values);
  }

  /** Call `valueOf` first. */
  found(index: number, values: Readonly<Values>, event: HistoryEvent): Found {
    return (this.pasts[index] as Past).foundAt(event.time, values);
  }

  /** After all else has been done with an event. */
  record(event: HistoryEvent, instances: readonly Instance[]): void {
    if (this.byScheme.size === 0) return;
    for (const { scheme } of instances) {
      const pasts = this.byScheme.get(scheme);
      if (pasts) for (const past of pasts) past.record(event, instances);
    }
  }

  /** Those that were added to the policy during the history, and whose window reached back before that in this run. */
  incomplete(): LookBack[] {
    const { lookBackStarts, progress } = this.context.store;
    const isIncomplete = ({ signature, windowEnd, firstAsked = progress.time }: Past): boolean => {
      const start = lookBackStarts.get(signature)?.time;
      return start !== undefined && (windowEnd?.(start) ?? Infinity) >= (firstAsked as number);
    };
    return this.pasts.filter(isIncomplete).map(({ lookBack }) => lookBack);
  }
}
