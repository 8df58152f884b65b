import { CbacoError } from "../source/error.js";
import type { Clock, HistoryEvent } from "../source/event.js";
import { counted } from "../source/wording.js";
import type { ReplayOptions } from "./options.js";

const MOST_SKIPPED_NOTES = 5;

/** One pass over all the files of a history: where its events go, and what it has counted. */
export abstract class Pass {
  /** Rows so far, bad ones too, so that mending one renumbers nothing. */
  rows = 0;
  skipped = 0;
  /** Set by the first event. */
  clock: Clock | undefined;
  /** For each wanted attribute, whether some event has it. */
  readonly present: boolean[];
  private readonly remarks: string[] = [];

  constructor(protected readonly options: ReplayOptions) {
    this.present = options.attributes.map(() => false);
  }

  abstract take(event: HistoryEvent): void;

  /** Called now and then while a file is read. */
  abstract advance(): void;

  get events(): number {
    return this.rows - this.skipped;
  }

  get notes(): string[] {
    const more = this.skipped - MOST_SKIPPED_NOTES;
    return more > 0 ? [...this.remarks, `skipped ${counted(more, "more bad row")}`] : [...this.remarks];
  }

  note(message: string): void {
    this.remarks.push(message);
  }

  badRow(path: string, line: number, cause: string, hint: string | undefined): void {
    if (!this.options.skipBadRows) {
      const skip = "--skip-bad-rows goes on without such rows";
      throw new CbacoError(`${path}:${line}: ${cause}`, { hint: hint ? `${hint}; ${skip}` : skip });
    }
    this.rows++;
    if (++this.skipped <= MOST_SKIPPED_NOTES) this.note(`${path}:${line}: skipped: ${cause}`);
  }
}
