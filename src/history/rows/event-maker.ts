// Makes an event of a row, by a `log` statement where there is one, and otherwise by the mapping of the columns.
import { foldName } from "../../files/table/rows.js";
import { isDate } from "../../source/comparison.js";
import type { Attempt, Value, WantedAttribute } from "../../source/event.js";
import { quoted } from "../../source/wording.js";
import { Unreadable } from "../conventions.js";
import { isUnfinished } from "../lifecycle.js";
import { type EventOptions, FIELDS, type Field } from "../options.js";
import { NO_VALUES, ReadEvent } from "../read-event.js";
import { LIST_MARK, type Slots, UNWANTED } from "../readers/records.js";
import type { TimeReader } from "../times/time-reader.js";
import { insteadOf } from "./column-errors.js";
import { type Column, type Columns, itemsOf, type Lookup } from "./columns.js";
import type { Decimals } from "./decimals.js";
import { columnsOf, type DescribedRows, type Getter, type Test } from "./described.js";
import type { Mapping } from "./mapping.js";

/** What is known of the file that the rows come from. */
export interface FileFacts {
  readonly columns: Columns;
  readonly decimals: Decimals;
  /** How dates in attributes are rewritten, so that the history's clock reads them as this file means them. */
  readonly portable: "never" | "order" | "order and zone";
}

export class EventMaker {
  private readonly fields: Readonly<Record<Field, Getter>>;
  private readonly attributes: readonly Getter[];
  /** For each attribute, its items if it is a list. */
  private readonly lists: readonly Lookup[];
  private readonly attempts: readonly { readonly passes: Test; readonly attempt: Attempt }[];
  private readonly skips: Test | undefined;
  /** Each adds what one more line of the `log` says. */
  private readonly extras: ((event: ReadEvent, slots: Slots) => void)[] = [];

  /** @param options The flags, with the settings of the `log`. */
  constructor(
    readonly mapping: Mapping | undefined,
    private readonly rows: DescribedRows | undefined,
    readonly times: TimeReader,
    readonly options: EventOptions,
    private readonly file: FileFacts,
  ) {
    const getter = (field: Field): Getter => {
      const choices = this.choicesFor(field);
      return choices && rows ? rows.first(choices) : joined(mapping?.fields[field] ?? [], field === "time" ? " " : "/");
    };
    this.fields = {
      subject: getter("subject"),
      action: getter("action"),
      resource: getter("resource"),
      time: getter("time"),
    };
    this.attributes = options.attributes.map(({ name }, index) => this.attribute(name, mapping?.attributes[index]));
    this.lists = options.attributes.map(({ name }) => file.columns.find((rows?.prefix ?? "") + itemsOf(name)));
    this.attempts = options.attempts === "keep" ? [] : this.attemptTests();
    this.skips = rows?.where("skip");
    if (rows) this.addExtras(rows);
  }

  /** Undefined for a row that the `log` skips. */
  make(slots: Slots, line: number, number: number): ReadEvent | Unreadable | undefined {
    const { fields } = this;
    if (this.isSkipped(slots)) return undefined;
    const written = fields.time(slots);
    const action = textOf(fields.action(slots));
    if (written === undefined || written === "") return this.missing(slots, "time");
    if (action === undefined) return this.missing(slots, "action");
    const subject = textOf(fields.subject(slots));
    const resource = textOf(fields.resource(slots));
    if (subject === undefined && this.isNested(slots, "subject")) return this.missing(slots, "subject");
    if (resource === undefined && this.isNested(slots, "resource")) return this.missing(slots, "resource");
    const time = this.times.read(written, line);
    if (typeof time !== "number") return time;
    const values = this.attributes.length === 0 ? NO_VALUES : this.values(slots, line);
    const event = new ReadEvent(number, time, subject, action, resource, values);
    if (this.options.keepFields) event.fields = this.allAttributes(slots);
    if (this.lists.some(mayBeList)) this.addLists(event, slots);
    for (const { passes, attempt } of this.attempts) {
      if (!passes(slots)) continue;
      event.attempt = event.attempt ? { ...attempt, marks: [...event.attempt.marks, ...attempt.marks] } : attempt;
    }
    for (const add of this.extras) add(event, slots);
    return event;
  }

  isSkipped(slots: Slots): boolean {
    this.rows?.enter(slots);
    return this.skips?.(slots) ?? false;
  }

  hasActionAndTime(slots: Slots): boolean {
    this.rows?.enter(slots);
    return this.fields.action(slots) !== undefined && this.fields.time(slots) !== undefined;
  }

  writtenTime(slots: Slots): string {
    return String(this.fields.time(slots));
  }

  private choicesFor(field: Field): DescribedRows["log"]["fields"][Field] {
    return this.options.map?.[field] === undefined ? this.rows?.log.fields[field] : undefined;
  }

  private attribute(name: string, mapped: Column | Field | undefined): Getter {
    const field = FIELDS.find((each) => each === foldName(name));
    if (this.rows && field !== name) {
      const column = this.rows.column(name);
      return field ? (slots) => column(slots) ?? this.fields[field](slots) : column;
    }
    const source = mapped ?? field;
    if (typeof source === "string") return this.fields[source];
    return source ? (slots) => slots[source.slot] : () => undefined;
  }

  private attemptTests(): EventMaker["attempts"] {
    const { rows, options } = this;
    const markedBy = (columns: readonly string[]): Attempt => {
      const folded = columns.map(foldName);
      const spellings = options.attributes.map(({ name }) => name).filter((name) => folded.includes(foldName(name)));
      return { marks: [...new Set([...columns, ...spellings])], skipped: options.attempts === "skip" };
    };
    const lines = rows?.log.tests.attempt ?? [];
    const tests = lines.map((test) => ({
      passes: (rows as DescribedRows).test(test),
      attempt: markedBy(columnsOf(test)),
    }));
    const lifecycle = this.mapping?.lifecycle;
    const ofAction = this.choicesFor("action")?.flatMap(({ sources }) => sources.flatMap(({ columns }) => columns));
    if (!lifecycle || ofAction?.some((name) => foldName(name) === lifecycle.folded)) return tests;
    const passes: Test = (slots) => isUnfinished(slots[lifecycle.slot]);
    return [...tests, { passes, attempt: markedBy([lifecycle.name]) }];
  }

  private addExtras(rows: DescribedRows): void {
    const { fields } = rows.log;
    const groups = fields.groups && rows.all(fields.groups);
    const [allowed, refused] = [rows.where("allowed"), rows.where("refused")];
    const [preliminary, continued] = [rows.where("preliminary"), rows.where("continued")];
    const id = fields.id && (preliminary || continued || this.options.keepIds) && rows.first(fields.id);
    if (groups) {
      this.extras.push((event, slots) => {
        event.groups = groups(slots);
      });
    }
    if (allowed || refused) {
      this.extras.push((event, slots) => {
        event.allowed = refused?.(slots) ? false : allowed?.(slots) ? true : undefined;
      });
    }
    if (!id) return;
    const { attempts } = this.options;
    const marks = rows.log.tests.preliminary?.flatMap(columnsOf) ?? [];
    const unanswered = attempts === "keep" ? undefined : { marks, skipped: attempts === "skip" };
    this.extras.push((event, slots) => {
      const text = textOf(id(slots));
      const stage = preliminary?.(slots) ? "preliminary" : continued?.(slots) ? "continued" : "last";
      if (text !== undefined) event.request = { id: text, stage };
      // A preliminary line is an event only if no other follows it.
      if (stage === "preliminary") event.attempt ??= unanswered;
    });
  }

  private values(slots: Slots, line: number): (Value | undefined)[] {
    const { attributes, times } = this;
    const { decimals, portable } = this.file;
    const values = new Array<Value | undefined>(attributes.length);
    for (let index = 0; index < attributes.length; index++) {
      const getter = attributes[index] as Getter;
      let value = getter(slots);
      const { name, numeric, time } = this.options.attributes[index] as WantedAttribute;
      if (typeof value === "string" && (numeric || time)) {
        const isOwnTime = getter === this.fields.time;
        const dated = !isOwnTime && numeric && isDate(value);
        if (!dated) value = numeric && !isOwnTime ? decimals.quantity(value, name, line) : decimals.plain(value, line);
        if (time || dated) {
          const ordered = times.learnFrom(value, line);
          const rewritten = portable === "order and zone" || (portable === "order" && ordered);
          if (rewritten) value = times.portable(value, portable === "order and zone");
        }
      }
      values[index] = value;
    }
    return values;
  }

  private addLists(event: ReadEvent, slots: Slots): void {
    const lists = this.lists.map(
      (list) => list.itemsIn(slots)?.filter(Boolean) ?? (slots[list.mark] === undefined ? undefined : []),
    );
    if (lists.some(Boolean)) event.lists = lists;
  }

  private allAttributes(slots: Slots): Map<string, Value> {
    const attributes = new Map<string, Value>();
    const prefix = this.rows?.prefix ?? "";
    // By keys, since records with ever new columns leave nearly all slots empty.
    for (const slot of Object.keys(slots).map(Number)) {
      const name = this.file.columns.wanted[slot];
      const value = slots[slot];
      if (name?.startsWith(prefix) && value !== undefined && !name.endsWith(LIST_MARK))
        attributes.set(name.slice(prefix.length), value);
    }
    for (const [name, value] of this.rows?.madeColumns() ?? []) attributes.set(name, value);
    for (const field of FIELDS) {
      if (this.rows) attributes.delete(field);
      for (const { name } of this.mapping?.fields[field] ?? []) attributes.delete(name);
    }
    return attributes;
  }

  /** Whether this record has an object or a list where others have the field's value. */
  private isNested(slots: Slots, field: Field): boolean {
    const { nested } = this.file.columns;
    const column = this.mapping?.fields[field][0];
    return nested.size > 0 && !!column && !!nested.get(column.folded)?.some((slot) => slots[slot] !== undefined);
  }

  private missing(slots: Slots, field: Field): Unreadable {
    const { rows } = this;
    const columns = this.choicesFor(field)?.[0]?.sources[0]?.columns ?? [];
    const unseen = columns.find((name) => rows && !rows.isMade(name) && !rows.lookup(name).found);
    if (unseen !== undefined) {
      const cause = `this event has no ${field}, since there is no column ${quoted(unseen)}`;
      return new Unreadable(cause, insteadOf(unseen, this.file.columns.names));
    }
    const name = this.mapping?.fields[field][0]?.name ?? field;
    if (!this.isNested(slots, field)) return new Unreadable(`this event has no ${field}`);
    const hint = `--map reaches inside, as in ${quoted(`--map ${field}=${name}.name`)}`;
    return new Unreadable(`${quoted(name)} holds an object or a list, not the ${field}`, hint);
  }
}

function mayBeList({ found, mark }: Lookup): boolean {
  return found || mark !== UNWANTED;
}

function joined(columns: readonly Column[], separator: string): Getter {
  const [{ slot } = { slot: 0 }] = columns;
  if (columns.length === 1) return (slots) => (slots[slot] === "" ? undefined : slots[slot]);
  return (slots) => {
    const parts = columns.map((column) => slots[column.slot] ?? "").filter((part) => part !== "");
    return parts.length === 0 ? undefined : parts.join(separator);
  };
}

function textOf(value: Value | undefined): string | undefined {
  return typeof value === "string" ? value || undefined : value === undefined ? value : String(value);
}
