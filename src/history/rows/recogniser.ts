// Chooses the `log` statement or the known kind that applies to a record, so that one file may hold several kinds.
import type { PlainLog } from "../../syntax/policy/log-description.js";
import { knownLogs } from "../known-logs.js";
import { type EventOptions, FIELDS } from "../options.js";
import type { Slots } from "../readers/records.js";
import type { Columns } from "./columns.js";
import { DescribedRows, type Test } from "./described.js";
import { namesFor } from "./mapping.js";

const ALL_FIELDS = FIELDS.map((_, place) => place);
const EACH_FIELD = ALL_FIELDS.map((place) => [place]);

export interface Recognised {
  /** None for a record that is read by the names of its columns. */
  readonly log: PlainLog | undefined;
  /** The path of the envelope that the record is in, with its dot, or "". */
  readonly prefix: string;
}

type Candidate = Recognised & { readonly applies: Test; readonly skips: Test | undefined };

export class Recogniser {
  /** For a record that no `only where` takes. */
  readonly otherwise: Recognised;
  private readonly own: readonly Candidate[];
  private kinds: readonly Candidate[] | undefined;
  /** The user has not said how the file is to be read. */
  private readonly mayBeKnown: boolean;
  private readonly fieldNames: readonly (readonly string[])[];
  /** For each field, the slots of the columns that could give it. */
  private fieldSlots: number[][] = FIELDS.map(() => []);
  private candidatesSeen = 0;

  /** @param logs The `log` statements whose glob fits the file. */
  constructor(
    logs: readonly PlainLog[],
    options: EventOptions,
    private readonly columns: Columns,
  ) {
    const last = logs.find(({ tests }) => !tests.only);
    this.otherwise = { log: last, prefix: "" };
    this.own = this.candidatesOf(last ? logs.slice(0, logs.indexOf(last)) : logs);
    this.mayBeKnown = !last && Object.keys(options.map ?? {}).length === 0;
    this.fieldNames = FIELDS.map((field) => namesFor(field, options));
  }

  /** The same object for all records of a kind. It may make more columns wanted, and the answer is then provisional. */
  recognise(slots: Slots): Recognised {
    for (const candidate of this.own) if (candidate.applies(slots)) return candidate;
    if (!this.mayBeKnown || this.hasFields(slots)) return this.otherwise;
    this.kinds ??= this.candidatesOf(knownLogs());
    for (const candidate of this.kinds) {
      if (!candidate.applies(slots)) continue;
      // A kind may leave out what is no event, but never a record that lacks only one field.
      return this.countFields(slots) > 2 && candidate.skips?.(slots) ? this.otherwise : candidate;
    }
    return this.otherwise;
  }

  /** Whether a record has a value under one of the usual names of each field, or of just these. */
  hasFields(slots: Slots, fields: readonly number[] = ALL_FIELDS): boolean {
    const { candidates } = this.columns;
    if (this.candidatesSeen !== candidates.length) {
      this.candidatesSeen = candidates.length;
      const slotsOf = (names: readonly string[]): number[] =>
        candidates.filter(({ folded }) => names.includes(folded)).map(({ slot }) => slot);
      this.fieldSlots = this.fieldNames.map(slotsOf);
    }
    for (const field of fields) {
      const places = this.fieldSlots[field] as number[];
      let at = 0;
      while (at < places.length && slots[places[at] as number] === undefined) at++;
      if (at === places.length) return false;
    }
    return true;
  }

  /** How many of the fields have a value under one of their usual names. */
  countFields(slots: Slots): number {
    let count = 0;
    for (const field of EACH_FIELD) if (this.hasFields(slots, field)) count++;
    return count;
  }

  private candidatesOf(logs: readonly PlainLog[]): Candidate[] {
    return logs.flatMap((log) => {
      const prefixes = log.settings.envelope === undefined ? [""] : ["", `${log.settings.envelope}.`];
      return prefixes.flatMap((prefix) => {
        const rows = new DescribedRows(log, this.columns, prefix);
        const applies = rows.where("only");
        return applies ? { log, prefix, applies, skips: log.kind === undefined ? undefined : rows.where("skip") } : [];
      });
    });
  }
}
