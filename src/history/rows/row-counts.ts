// What is counted and noted about the rows of one file.
import type { HistoryEvent } from "../../source/event.js";
import type { Remark } from "../conventions.js";

export const MOST_SKIPPED_NOTES = 5;

export class RowCounts {
  skipped = 0;
  filtered = 0;
  readonly remarks: Remark[] = [];
  /** The first few. */
  readonly badRows: Remark[] = [];
  /** Whether some event has had a subject, a resource, a later time than the one before it, or an earlier one. */
  readonly seen = { subject: false, resource: false, rise: false, fall: false };
  private latest = Number.NaN;
  private tied = 0;
  private inTie = false;

  /** The events that share their time with another, if times fall and never rise. */
  get ties(): number {
    return this.seen.fall && !this.seen.rise ? this.tied : 0;
  }

  add({ time, subject, resource }: HistoryEvent): void {
    const { seen, latest } = this;
    if (time > latest) seen.rise = true;
    else if (time < latest) seen.fall = true;
    else if (time === latest) this.tied += this.inTie ? 1 : 2;
    this.inTie = time === latest;
    this.latest = time;
    if (subject !== undefined) seen.subject = true;
    if (resource !== undefined) seen.resource = true;
  }

  skip(line: number, cause: string): void {
    if (++this.skipped <= MOST_SKIPPED_NOTES) this.badRows.push({ line, message: `skipped: ${cause}` });
  }
}
