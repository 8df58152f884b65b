// Turns the rows of one file into events, whatever its format, and keeps the file's counts and notes.
//
// It reads on the best assumptions so far about columns, dates and numbers. When a row overturns one, `revised` is set
// and the rest is ignored: whoever feeds it reads the file again, with the `conventions` that it has learnt.
import { foldName, type Header } from "../../files/table/rows.js";
import { CbacoError } from "../../source/error.js";
import type { Clock, Value } from "../../source/event.js";
import { counted, quoted } from "../../source/wording.js";
import type { PlainLog } from "../../syntax/policy/log-description.js";
import { type Ambiguity, type Conventions, type Remark, Unreadable } from "../conventions.js";
import { type EventOptions, FIELDS, type Field, type ReadOptions, settingsOf, withDefaults } from "../options.js";
import type { ReadEvent } from "../read-event.js";
import { type FileSink, type Nature, type Slots, slotsOf } from "../readers/records.js";
import { OrderOfDates } from "../times/date-order.js";
import { parseTimeFormat } from "../times/time-format.js";
import type { ClockSettings } from "../times/time-reader.js";
import { Columns } from "./columns.js";
import { Decimals } from "./decimals.js";
import { columnsOf } from "./described.js";
import type { EventMaker } from "./event-maker.js";
import type { InterpretedFile, NamedColumn } from "./interpreter.js";
import { Interpreters } from "./interpreters.js";
import { attributeNames, namesFor } from "./mapping.js";
import { RowCounts } from "./row-counts.js";

const MOST_REPORTED_COLUMNS = 300;

/** One file of a history, as plain data. */
export interface FileToRead {
  /** As messages call it. */
  readonly name: string;
  /** The `log` statements whose glob fits its name. */
  readonly logs: readonly PlainLog[];
  /** It is the history's only file. */
  readonly alone: boolean;
  readonly conventions?: Conventions;
}

/** What is known of a file once it has been read. Plain data. */
export interface FileReport {
  readonly name: string;
  /** Events, bad rows and skipped ones alike, so that mending or skipping one renumbers nothing. */
  readonly rows: number;
  readonly skipped: number;
  readonly filtered: number;
  /** The events with equal times, if the file runs from the newest to the oldest and nobody said how to take them. */
  readonly ties: number;
  readonly remarks: readonly Remark[];
  /** The first few. */
  readonly badRows: readonly Remark[];
  readonly namedColumns: readonly NamedColumn[];
  /** The first many, for messages. */
  readonly columns: readonly string[];
  readonly conventions: Conventions;
  /** The first and the last of the times that named no year. */
  readonly yearless: Conventions["neighbour"];
  /** The known kinds that it holds. */
  readonly kinds: readonly string[];
  /** The columns that gave each field of the other rows. */
  readonly fields: Readonly<Record<Field, readonly string[]>> | undefined;
}

export class FileEvents implements FileSink {
  /** The events that nobody has taken yet, numbered from 1 in this file. */
  events: ReadEvent[] = [];
  rows = 0;
  counts = new RowCounts();
  revised = false;
  /** The `log` statement that says how the file is laid out, and the flags with its settings. */
  readonly layout: PlainLog | undefined;
  readonly options: EventOptions;
  private readonly facts: InterpretedFile;
  private readonly interpreters: Interpreters;
  /** Of the first event. */
  private first: { readonly maker: EventMaker; readonly kind: Clock["kind"]; readonly line: number } | undefined;
  private seeded = false;
  /** It has read another file before this one, so `facts.columns` holds that one's columns too. */
  private reused = false;

  constructor(
    private file: FileToRead,
    private readonly flags: EventOptions,
  ) {
    const { name, logs, alone, conventions = {} } = file;
    this.layout = logs.find(({ tests }) => !tests.only) ?? logs.find((log) => log.lines.length > 0 || log.columns);
    this.options = withDefaults(flags, settingsOf(this.layout));
    const fieldNames = new Set(FIELDS.flatMap((field) => namesFor(field, flags)));
    const zonesDiffer = flags.timezone === undefined && !!flags.logs?.some(({ settings }) => settings.timezone);
    this.facts = {
      name,
      columns: new Columns(fieldNames, new Set(attributeNames(flags)), flags.keepFields ?? false),
      decimals: new Decimals(this.options.decimal, conventions.decimalMarks),
      order: new OrderOfDates(parseTimeFormat(this.options.timeFormat).order, conventions.dates),
      neighbour: conventions.neighbour,
      portable: alone ? "never" : zonesDiffer ? "order and zone" : "order",
    };
    this.interpreters = new Interpreters(logs, flags, this.facts);
  }

  /**
   * Makes this the reader of another file, if all that it has learnt is about known kinds of log. Should the new file
   * hold anything else, `revised` is set.
   */
  goOnWith(file: FileToRead): boolean {
    const { columns, order, decimals } = this.facts;
    const used = this.interpreters.used();
    const onlyKinds = used.length > 0 && used.every(({ log, times }) => log?.kind !== undefined && !times.remark);
    const learnt = columns.hasHeader || order.known || decimals.marks.length > 0 || decimals.remark;
    const described = this.file.logs.length + file.logs.length > 0 || file.conventions?.columns !== undefined;
    if (!onlyKinds || learnt || described) return false;
    this.file = file;
    this.reused = true;
    this.rows = 0;
    this.first = undefined;
    this.counts = new RowCounts();
    for (const interpreter of used) interpreter.rows = 0;
    return true;
  }

  get conventions(): Conventions {
    const { columns, order, decimals, neighbour } = this.facts;
    const names = columns.hasHeader ? undefined : this.reused ? [] : columns.candidates.map(({ name }) => name);
    return { columns: names, dates: order.known, decimalMarks: decimals.marks, neighbour };
  }

  /** How the file's times are read, and where its first event is. Undefined before that event. */
  get clock(): (ClockSettings & { readonly line: number }) | undefined {
    const { first } = this;
    const zone =
      first?.maker.options.timezone ?? this.flags.logs?.find(({ settings }) => settings.timezone)?.settings.timezone;
    return first && { ...first.maker.times.settings(first.kind), zone, line: first.line };
  }

  /** How equal times are to be taken, if anybody said. */
  get ties(): ReadOptions["ties"] {
    return this.first?.maker.options.ties;
  }

  /** A value that could be read in two ways. While there is one, rows are only searched for what settles it. */
  get ambiguity(): Ambiguity | undefined {
    return this.facts.order.ambiguity ?? this.facts.decimals.ambiguity;
  }

  /** Whether some rows have given no event, since only a later row can show how they are to be read. */
  get holdsRowsBack(): boolean {
    return this.ambiguity !== undefined || this.interpreters.used().some(({ maker }) => !maker);
  }

  get yearless(): FileReport["yearless"] {
    return this.interpreters.used().find(({ times }) => times.years?.span)?.times.years?.span;
  }

  knows(name: string): boolean {
    const choices = Object.values(this.layout?.fields ?? {}).flat();
    const tested = Object.values(this.layout?.tests ?? {}).flatMap((tests) => tests.flatMap(columnsOf));
    const described = [...choices.flatMap(({ sources }) => sources.flatMap(({ columns }) => columns)), ...tested];
    const names = [...FIELDS.flatMap((field) => namesFor(field, this.flags)), ...described.map(foldName)];
    return names.includes(foldName(name));
  }

  header({ names, line, titleRows, delimiter }: Header): void {
    this.revised ||= this.reused;
    if (this.revised) return;
    this.facts.columns.takeHeader(names);
    this.facts.decimals.commaIsLikely = delimiter === ";";
    if (titleRows > 0) this.note(`took this as the header, and left out ${counted(titleRows, "line")} above it`, line);
  }

  slotOf(column: string): number {
    const { columns } = this.facts;
    if (!this.seeded) for (const name of this.file.conventions?.columns ?? []) columns.slotOf(name);
    this.seeded = true;
    return columns.slotOf(column);
  }

  wantsInside(path: string): ReturnType<FileSink["wantsInside"]> {
    const wanted = this.facts.columns.wantsInside(path);
    // Messages name the columns of a file's first records, which a known kind never needs.
    const listing = this.rows < 100 && this.interpreters.last.log?.kind === undefined;
    return wanted === "nothing" && listing ? "some" : wanted;
  }

  natureOf(values: ReadonlyMap<string, Value>): Nature {
    const trial = new FileEvents({ ...this.file, conventions: undefined }, { ...this.flags, attributes: [] });
    for (;;) {
      const answer = trial.interpreters.natureOf(slotsOf(trial, values));
      if (!trial.facts.columns.refresh()) return answer;
    }
  }

  row(slots: Slots, line: number): "again" | undefined {
    if (this.revised) return undefined;
    const { columns, order, decimals } = this.facts;
    const interpreter = this.interpreters.of(slots);
    this.revised = this.interpreters.revised || (this.reused && interpreter.log?.kind === undefined);
    if (this.revised) return undefined;
    if (interpreter.rows === 0 && this.interpreters.isStray(interpreter, slots)) {
      this.badRow(line, "this record is not of the kind of those before it, nor of another that cbaco knows");
      return undefined;
    }
    interpreter.update();
    if (interpreter.rows === 0 && interpreter.incomplete) columns.sample();
    if (columns.refresh()) return "again";
    if (interpreter.rows++ < 20 && interpreter.incomplete) this.interpreters.takeSamples(slots);
    if (interpreter.rows === 1) interpreter.firstLine = line;
    if (interpreter.rows === 1 && columns.hasHeader) this.interpreters.checkColumns(interpreter, this.file.alone);
    const { maker } = interpreter;
    const event = maker?.make(slots, line, this.rows + 1);
    this.revised = interpreter.revised || order.revised || decimals.revised;
    if (this.revised) return undefined;
    if (event instanceof Unreadable) this.badRow(line, event.cause, event.hint);
    else if (event && maker && !this.ambiguity) this.take(event, maker, slots, line);
    else if (maker && !event) this.skipLine();
    else this.rows++;
    return undefined;
  }

  skipLine(): void {
    this.rows++;
    this.counts.filtered++;
  }

  badRow(line: number, cause: string, hint?: string): void {
    if (this.revised) return;
    if (this.rows === 0 && this.lacksHeader) this.interpreters.checkColumns(this.interpreters.plain, this.file.alone);
    if (!this.options.skipBadRows) {
      const skip = "--skip-bad-rows goes on without such rows";
      throw new CbacoError(`${this.file.name}:${line}: ${cause}`, { hint: hint ? `${hint}; ${skip}` : skip });
    }
    this.rows++;
    this.counts.skip(line, cause);
  }

  note(message: string, line?: number): void {
    this.counts.remarks.push({ message, line });
  }

  /** Throws if rows are being held back for a reason that no row so far has cleared up. */
  checkSettled(): void {
    const used = this.interpreters.used();
    for (const interpreter of used)
      if (!interpreter.maker) this.interpreters.checkColumns(interpreter, this.file.alone);
    const open = this.ambiguity ?? used.find(({ times }) => times.ambiguity)?.times.ambiguity;
    if (open) throw new CbacoError(`${this.file.name}:${open.line}: ${open.cause}`, { hint: open.hint });
  }

  /** Call this at the file's end. It throws if the file as a whole cannot be read. */
  report(): FileReport {
    const { name } = this.file;
    const { skipped, filtered, seen, badRows, ties } = this.counts;
    const used = this.interpreters.used();
    const { plain } = this.interpreters;
    if (used.length === 0 && this.facts.columns.hasHeader && (this.file.alone || this.lacksHeader))
      this.interpreters.checkColumns(plain, this.file.alone);
    const kinds = [...new Set(used.flatMap(({ log }) => log?.kind ?? []))];
    const notes = [
      ...kinds.map((kind) => `read as a log of the kind ${quoted(kind)}`),
      ...used.map((each) => this.interpreters.checkColumns(each, this.file.alone)),
    ];
    this.checkSettled();
    if (used.length === 0) notes.push(filtered > 0 ? "no line of it fits a `line`" : "it has no events");
    for (const field of ["subject", "resource"] as const) {
      if (this.first && !seen[field] && !this.options.unusedFields?.includes(field))
        notes.push(`no event has a ${field}, so none gets a decision`);
    }
    const remarks = [
      ...notes.map((message) => (message === undefined ? undefined : { message })),
      ...used.map(({ times }) => times.remark),
      this.facts.decimals.remark,
    ];
    const namesOf = (field: Field): readonly string[] => plain.columnsOf(field);
    return {
      name,
      rows: this.rows,
      skipped,
      filtered,
      ties: this.ties === undefined ? ties : 0,
      remarks: [...this.counts.remarks, ...remarks.filter((remark) => remark !== undefined)],
      badRows,
      namedColumns: used.flatMap((interpreter) => interpreter.namedColumns()),
      columns: [...this.facts.columns.names].slice(0, MOST_REPORTED_COLUMNS),
      conventions: this.conventions,
      yearless: this.yearless,
      kinds,
      fields:
        plain.rows === 0
          ? undefined
          : {
              subject: namesOf("subject"),
              action: namesOf("action"),
              resource: namesOf("resource"),
              time: namesOf("time"),
            },
    };
  }

  /** What was taken for the header is an event itself, by its looks: it names no field, and holds a time or a number. */
  private get lacksHeader(): boolean {
    const names = this.facts.columns.hasHeader ? [...this.facts.columns.names] : [];
    return names.some((name) => /\d[:/-]\d\d|^[\d.]+$/.test(name)) && !names.some((name) => this.knows(name));
  }

  private take(event: ReadEvent, maker: EventMaker, slots: Slots, line: number): void {
    const { kind } = maker.times;
    this.first ??= { maker, kind, line };
    if (kind !== this.first.kind) {
      const { cause, hint } = mixedTimes(`the time ${quoted(maker.writtenTime(slots))}`, kind);
      this.badRow(line, cause, hint);
      return;
    }
    this.counts.add(event);
    this.rows++;
    this.events.push(event);
  }
}

/** Why a time of this kind cannot follow those of the other kind. */
export function mixedTimes(time: string, kind: Clock["kind"]): Unreadable {
  const [is, are] = kind === "date" ? ["a date", "numbers"] : ["a number", "dates"];
  const hint = "if the numbers are seconds since 1970, give --time-format epoch";
  return new Unreadable(`${time} is ${is}, but those before it are ${are}`, hint);
}
