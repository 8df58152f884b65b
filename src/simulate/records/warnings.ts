import type { Span } from "../../source/source.js";
import { counted } from "../../source/wording.js";
import type { Journal } from "../store/table.js";

export interface Warning {
  readonly message: string;
  readonly span?: Span;
  readonly hint?: string;
}

/** What went wrong without stopping the run: once for each place and cause, with a count. */
export class Warnings {
  private readonly byPlace = new Map<Span | undefined, Map<string, { first: Warning; event: number; count: number }>>();

  constructor(private readonly journal: Journal) {}

  /** Only the first of a cause is worded. */
  add(span: Span | undefined, cause: string, event: number, word: () => Omit<Warning, "span">): void {
    const causes = this.byPlace.get(span) ?? new Map();
    const known = causes.get(cause);
    if (known) {
      this.journal.willChange(known);
      known.count++;
      return;
    }
    this.byPlace.set(span, causes.set(cause, { first: { ...word(), span }, event, count: 1 }));
    this.journal.onRollBack(() => causes.delete(cause) && causes.size === 0 && this.byPlace.delete(span));
  }

  list(): Warning[] {
    const all = [...this.byPlace.values()].flatMap((causes) => [...causes.values()]);
    return all.map(({ first, event, count }) => {
      const when = count === 1 ? `once, at event ${event}` : `${counted(count, "time")}, first at event ${event}`;
      return { ...first, message: `${first.message} (${when})` };
    });
  }
}
