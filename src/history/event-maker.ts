import type { HistoryEvent, Value, WantedAttribute } from "../source/event.js";
import { quoted } from "../source/wording.js";
import type { Columns } from "./columns.js";
import { Unreadable } from "./convention.js";
import type { Decimals } from "./decimals.js";
import type { Column, Mapping } from "./mapping.js";
import { FIELDS, type Field, type ReplayOptions } from "./options.js";
import type { Slots } from "./readers/records.js";
import type { TimeReader } from "./times/time-reader.js";

const NO_VALUES: readonly Value[] = [];

/** What is known of the file that the rows come from. */
interface FileFacts {
  readonly columns: Columns;
  readonly times: TimeReader;
  readonly decimals: Decimals;
  readonly options: ReplayOptions;
  /** It is the history's only file, so the history's clock reads dates as this file writes them. */
  readonly alone: boolean;
}

/** Makes events of a file's rows, under one mapping. */
export class EventMaker {
  constructor(
    readonly mapping: Mapping,
    private readonly file: FileFacts,
    private readonly present: boolean[],
  ) {}

  make(slots: Slots, line: number, number: number): HistoryEvent | Unreadable {
    const { fields } = this.mapping;
    const written = fieldValue(slots, fields.time, " ");
    const action = fieldText(slots, fields.action);
    if (written === undefined) return this.missing(slots, "time");
    if (action === undefined) return this.missing(slots, "action");
    const subject = fieldText(slots, fields.subject);
    const resource = fieldText(slots, fields.resource);
    if (subject === undefined && this.isNested(slots, "subject")) return this.missing(slots, "subject");
    if (resource === undefined && this.isNested(slots, "resource")) return this.missing(slots, "resource");
    const time = this.file.times.read(written, line);
    if (typeof time !== "number") return time;
    const values = this.present.length === 0 ? NO_VALUES : this.values(slots, line);
    if (!this.file.options.keepFields) return { number, time, subject, action, resource, values };
    return { number, time, subject, action, resource, values, fields: this.attributes(slots) };
  }

  writtenTime(slots: Slots): string {
    return String(fieldValue(slots, this.mapping.fields.time, " "));
  }

  private values(slots: Slots, line: number): (Value | undefined)[] {
    const { attributes, fields } = this.mapping;
    const { options, decimals, times, alone } = this.file;
    const values = new Array<Value | undefined>(attributes.length);
    for (let index = 0; index < attributes.length; index++) {
      const source = attributes[index];
      let value =
        typeof source === "string"
          ? fieldValue(slots, fields[source], source === "time" ? " " : "/")
          : source && slots[source.slot];
      if (typeof value === "string") {
        const { name, numeric, time } = options.attributes[index] as WantedAttribute;
        if (numeric) value = decimals.quantity(value, name, line);
        else if (time) value = decimals.plain(value, line);
        const deadline = time ? times.deadline(value, line) : undefined;
        if (deadline !== undefined && !alone) value = deadline;
      }
      if (value !== undefined) this.present[index] = true;
      values[index] = value;
    }
    return values;
  }

  private attributes(slots: Slots): Map<string, Value> {
    const attributes = new Map<string, Value>();
    // By keys, since records with ever new columns leave nearly all slots empty.
    for (const slot of Object.keys(slots).map(Number)) {
      const name = this.file.columns.wanted[slot];
      const value = slots[slot];
      if (name !== undefined && value !== undefined) attributes.set(name, value);
    }
    for (const field of FIELDS) for (const { name } of this.mapping.fields[field]) attributes.delete(name);
    return attributes;
  }

  /** Whether this record has an object or a list where others have the field's value. */
  private isNested(slots: Slots, field: Field): boolean {
    const { nested } = this.file.columns;
    const column = this.mapping.fields[field][0];
    return nested.size > 0 && !!column && !!nested.get(column.folded)?.some((slot) => slots[slot] !== undefined);
  }

  private missing(slots: Slots, field: Field): Unreadable {
    const name = this.mapping.fields[field][0]?.name ?? field;
    if (!this.isNested(slots, field)) return new Unreadable(`this event has no ${field}`);
    const hint = `--map reaches inside, as in ${quoted(`--map ${field}=${name}.name`)}`;
    return new Unreadable(`${quoted(name)} holds an object or a list, not the ${field}`, hint);
  }
}

function fieldValue(slots: Slots, columns: readonly Column[], separator: string): Value | undefined {
  const value = columns.length === 1 ? slots[(columns[0] as Column).slot] : joined(slots, columns, separator);
  return value === "" ? undefined : value;
}

function joined(slots: Slots, columns: readonly Column[], separator: string): string {
  return columns
    .map(({ slot }) => slots[slot] ?? "")
    .filter((part) => part !== "")
    .join(separator);
}

function fieldText(slots: Slots, columns: readonly Column[]): string | undefined {
  const value = fieldValue(slots, columns, "/");
  return typeof value === "string" || value === undefined ? value : String(value);
}
