// An event as the readers give it.
import type { Attempt, HistoryEvent, Value } from "../source/event.js";

/**
 * It is a class for speed. V8 would put all events from one object literal in its old generation, which is slow to
 * collect, once it had seen the first thousands of them held back.
 */
export class ReadEvent implements HistoryEvent {
  fields?: ReadonlyMap<string, Value>;
  lists?: readonly (readonly string[] | undefined)[];
  attempt?: Attempt;
  groups?: readonly string[];
  allowed?: boolean;
  /** Where a log writes several lines for one request: its id, and whether more lines are to come. */
  request?: { readonly id: string; readonly stage: "preliminary" | "continued" | "last" };

  constructor(
    public number: number,
    readonly time: number,
    readonly subject: string | undefined,
    readonly action: string,
    readonly resource: string | undefined,
    readonly values: readonly (Value | undefined)[],
  ) {}
}

export const NO_VALUES: readonly Value[] = [];
