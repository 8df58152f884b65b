import { Input } from "../files/input.js";
import { gapTooLarge, LARGEST_GAP } from "../files/limits.js";
import type { Header } from "../files/table/rows.js";
import { CbacoError } from "../source/error.js";
import type { Clock } from "../source/event.js";
import { counted, listed, quoted } from "../source/wording.js";
import { Columns } from "./columns.js";
import { StartAgain, Unreadable } from "./convention.js";
import { Decimals } from "./decimals.js";
import { EventMaker } from "./event-maker.js";
import type { Mapping } from "./mapping.js";
import { FIELDS, type ReplayOptions } from "./options.js";
import type { Pass } from "./pass.js";
import { type FileSink, readRecords } from "./readers/any-format.js";
import type { Slots } from "./readers/records.js";
import { TimeReader } from "./times/time-reader.js";

/**
 * One file of a history. It is read on the best assumptions so far about its columns, dates and numbers. When a row
 * overturns one, the reading starts again with what has been learnt; each can be overturned only a few times.
 */
export class HistoryFile implements FileSink {
  readonly input: Input;
  private readonly columns: Columns;
  private readonly decimals: Decimals;
  private readonly times: TimeReader;
  private pass!: Pass;
  /** None while the columns so far do not make an event. */
  private maker: EventMaker | undefined;
  private mappedColumns = -1;
  private rows = 0;
  private gap = 0;
  private readonly has = { subject: false, resource: false };

  constructor(
    path: string,
    private readonly options: ReplayOptions,
    private readonly alone: boolean,
  ) {
    this.decimals = new Decimals(options.decimal);
    this.times = new TimeReader(options, this.decimals);
    this.input = new Input(path, options.tap);
    this.columns = new Columns(this.input.name, options);
  }

  async read(pass: Pass): Promise<void> {
    this.pass = pass;
    this.maker = undefined;
    this.mappedColumns = -1;
    this.rows = 0;
    this.gap = 0;
    this.times.beginPass();
    await readRecords(this.input, this.options, this);
    if (this.rows === 0) return this.note("it has no events");
    const { mapper } = this.columns;
    const guesses = mapper.guesses(mapper.map(true));
    const doubt = this.times.doubt ?? this.decimals.doubt;
    if (doubt) throw new CbacoError(`${this.input.name}:${doubt.line}: ${doubt.cause}`, { hint: doubt.hint });
    if (guesses.length > 0) this.note(`took ${listed(guesses)}`);
    for (const field of ["subject", "resource"] as const) {
      if (!this.has[field] && pass.clock) this.note(`no event has a ${field}, so none gets a decision`);
    }
    for (const remark of [this.times.remark, this.decimals.remark]) if (remark) this.note(remark.message, remark.line);
  }

  clock(kind: Clock["kind"]): Clock {
    return { kind, read: (text, as) => this.times.readAs(as === "date" ? as : kind, text, as === "deadline") };
  }

  knows(name: string): boolean {
    return this.columns.couldBeField(name);
  }

  header({ names, line, titleRows, delimiter }: Header): void {
    this.columns.takeHeader(names);
    this.columns.mapper.map(true);
    this.decimals.commaIsLikely = delimiter === ";";
    if (titleRows > 0) this.note(`took this as the header, and left out ${counted(titleRows, "line")} above it`, line);
  }

  slotOf(column: string): number {
    return this.columns.slotOf(column);
  }

  row(slots: Slots, line: number): void {
    if (this.mappedColumns !== this.columns.candidates.length) this.remap();
    this.rows++;
    this.gap = 0;
    const { maker, pass, times } = this;
    if (!maker) return;
    const event = maker.make(slots, line, pass.rows + 1);
    if (event instanceof Unreadable) {
      this.badRow(line, event.cause, event.hint);
    } else if (pass.clock !== undefined && pass.clock.kind !== times.kind) {
      const [is, are] = times.kind === "date" ? ["a date", "numbers"] : ["a number", "dates"];
      const cause = `the time ${quoted(maker.writtenTime(slots))} is ${is}, but those before it are ${are}`;
      this.badRow(line, cause, "if the numbers are seconds since 1970, give --time-format epoch");
    } else if (!times.order.doubt && !this.decimals.doubt) {
      // While a doubt stands, the file is only searched for the row that settles it.
      pass.clock ??= this.clock(times.kind);
      pass.rows++;
      if (event.subject !== undefined) this.has.subject = true;
      if (event.resource !== undefined) this.has.resource = true;
      pass.take(event);
    }
  }

  badRow(line: number, cause: string, hint?: string): void {
    this.gap = 0;
    this.pass.badRow(this.input.name, line, cause, hint);
  }

  advance(characters: number): void {
    this.gap += characters;
    if (this.gap > LARGEST_GAP) throw gapTooLarge(this.input.name);
    this.pass.advance();
  }

  note(message: string, line?: number): void {
    this.pass.note(`${this.input.name}${line === undefined ? "" : `:${line}`}: ${message}`);
  }

  private remap(): void {
    this.mappedColumns = this.columns.candidates.length;
    const before = this.maker?.mapping;
    const mapping = this.usableMapping();
    if (mapping && this.rows > 0 && !(before && extendsMapping(mapping, before))) throw new StartAgain();
    const { columns, times, decimals, options, alone } = this;
    this.maker = mapping && new EventMaker(mapping, { columns, times, decimals, options, alone }, this.pass.present);
  }

  /** A later record may bring the column that clears things up. If none does, the file's end reports the fault. */
  private usableMapping(): Mapping | undefined {
    try {
      const mapping = this.columns.mapper.map(false);
      return mapping.fields.action.length > 0 && mapping.fields.time.length > 0 ? mapping : undefined;
    } catch (error) {
      if (error instanceof CbacoError) return undefined;
      throw error;
    }
  }
}

/** Whether the events made under the old mapping would be the same under the new. */
function extendsMapping(mapping: Mapping, old: Mapping): boolean {
  const sameFields = FIELDS.every((field) => {
    const [now, then] = [mapping.fields[field], old.fields[field]];
    return now.length === then.length && now.every((column, index) => column === then[index]);
  });
  return sameFields && old.attributes.every((source, index) => !source || source === mapping.attributes[index]);
}
