// What went wrong without stopping a run: once for each place and cause, with a count.
import { byText } from "../../analysis/listing.js";
import { entry } from "../../source/multimap.js";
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
  /** The attribute that no event has, if that is what it says. */
  readonly attribute?: string;
}

export interface WarningEntry {
  readonly cause: string;
  /** As it was worded the first time, and that time's event. None if the clock was the cause. */
  readonly first: Warning;
  readonly event: number | undefined;
  count: number;
}

export class Warnings {
  /** The number of entries. */
  size = 0;
  private readonly byPlace = new Map<Span | undefined, Map<string, WarningEntry>>();

  constructor(private readonly journal: Journal) {}

  /** Only the first of a cause is worded. */
  add(span: Span | undefined, cause: string, event: number | undefined, word: () => Omit<Warning, "span">): void {
    const known = this.byPlace.get(span)?.get(cause);
    if (!known) this.put({ cause, first: { ...word(), span }, event, count: 1 });
    else {
      this.journal.willChange(known);
      known.count++;
    }
  }

  /** Its place and cause must be new. */
  put(added: WarningEntry): void {
    const causes = entry(this.byPlace, added.first.span, () => new Map());
    causes.set(added.cause, added);
    this.size++;
    this.journal.onRollBack(() => causes.delete(added.cause) && this.size--);
  }

  /** By their places in the policy. */
  entries(): WarningEntry[] {
    const all = [...this.byPlace.values()].flatMap((causes) => [...causes.values()]);
    return all.sort(
      ({ first: { span: a }, cause }, { first: { span: b }, cause: other }) =>
        byText(a?.source.path ?? "", b?.source.path ?? "") || (a?.start ?? 0) - (b?.start ?? 0) || byText(cause, other),
    );
  }

  list(): Warning[] {
    return this.entries().map(({ first, event, count }) => {
      const at = event === undefined ? "at a deadline" : `at event ${event}`;
      const when = count === 1 ? `once, ${at}` : `${counted(count, "time")}, first ${at}`;
      return { ...first, message: `${first.message} (${when})` };
    });
  }
}
