import type { Span } from "../../source/source.js";
import { counted } from "../../source/wording.js";
import type { Journal } from "../store/table.js";
import type { Doubt } from "../summary.js";

export interface Warning {
  readonly message: string;
  readonly span?: Span;
  readonly hint?: string;
  /** The doubt that it explains. It is not shown if that count is accepted. */
  readonly count?: Doubt;
}

/** What went wrong without stopping the run: once for each place and cause, with a count. */
export class Warnings {
  private readonly byPlace = new Map<
    Span | undefined,
    Map<string, { first: Warning; event: number | undefined; count: number }>
  >();

  constructor(private readonly journal: Journal) {}

  /** Only the first of a cause is worded. With no event if the clock was the cause. */
  add(span: Span | undefined, cause: string, event: number | undefined, word: () => Omit<Warning, "span">): void {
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
      const at = event === undefined ? "at a deadline" : `at event ${event}`;
      const when = count === 1 ? `once, ${at}` : `${counted(count, "time")}, first ${at}`;
      return { ...first, message: `${first.message} (${when})` };
    });
  }
}
