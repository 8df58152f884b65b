// Events as bytes, for sorting on disk and for sending between threads.
// Shard files hold them too, so a change to this layout needs a new version of that format.
import type { Attempt, Value } from "../../source/event.js";
import { NO_VALUES, ReadEvent } from "../read-event.js";

// A packed event is its length in 4 bytes, its time and its number in 8 each, a byte that says which of the optional
// parts it has, and then values that each have a tag.
const LENGTH_BYTES = 4;
const HEAD_BYTES = 21;
const [ABSENT, FALSE, TRUE, NUMBER, WIDE_TEXT] = [0, 1, 2, 3, 4];
/** This tag and those above it are for Latin-1 text, and give its length. */
const SHORT_TEXT = 5;
const [VALUES, FIELDS, LISTS, ATTEMPT, GROUPS, ALLOWED, REQUEST] = [1, 2, 4, 8, 16, 32, 64];

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Packs events one after another. Unlike objects, bytes cost the collector nothing and keep no other text alive. */
export class Packer {
  bytes: Buffer = Buffer.allocUnsafe(1 << 16);
  size = 0;
  private view = viewOf(this.bytes);

  /** @param number Stored in place of the event's own. */
  pack(event: ReadEvent, number: number = event.number): void {
    const start = this.size;
    this.reserve(HEAD_BYTES);
    this.view.setFloat64(start + LENGTH_BYTES, event.time, true);
    this.view.setFloat64(start + LENGTH_BYTES + 8, number, true);
    this.size += HEAD_BYTES;
    this.value(event.subject);
    this.value(event.action);
    this.value(event.resource);
    const parts = this.optionalParts(event);
    this.bytes[start + HEAD_BYTES - 1] = parts;
    this.view.setUint32(start, this.size - start, true);
  }

  private optionalParts({ values, fields, lists, attempt, groups, allowed, request }: ReadEvent): number {
    let parts = 0;
    if (values.length > 0) parts |= this.list(values, VALUES);
    if (fields) parts |= this.list([...fields].flat(), FIELDS);
    if (lists) {
      this.value(lists.length);
      // No item is empty text, so that stands for a list with none.
      for (const items of lists) this.list(items?.length === 0 ? [""] : (items ?? []), LISTS);
      parts |= LISTS;
    }
    if (attempt) parts |= this.list([attempt.skipped, ...attempt.marks], ATTEMPT);
    if (groups) parts |= this.list(groups, GROUPS);
    if (allowed !== undefined) {
      this.value(allowed);
      parts |= ALLOWED;
    }
    if (request) parts |= this.list([request.id, request.stage], REQUEST);
    return parts;
  }

  private list(values: readonly (Value | undefined)[], part: number): number {
    this.value(values.length);
    for (const value of values) this.value(value);
    return part;
  }

  private value(value: Value | undefined): void {
    this.reserve(typeof value === "string" ? 5 + 2 * value.length : 9);
    const { bytes, size } = this;
    if (typeof value === "string") {
      if (value.length <= 255 - SHORT_TEXT && this.shortText(value)) return;
      bytes[size] = WIDE_TEXT;
      this.view.setUint32(size + 1, value.length * 2, true);
      this.size += 5 + bytes.write(value, size + 5, "utf16le");
    } else if (typeof value === "number") {
      bytes[size] = NUMBER;
      this.view.setFloat64(size + 1, value, true);
      this.size += 9;
    } else bytes[this.size++] = value === undefined ? ABSENT : value ? TRUE : FALSE;
  }

  private shortText(text: string): boolean {
    const { bytes, size } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 255) return false;
      bytes[size + 1 + at] = code;
    }
    bytes[size] = SHORT_TEXT + text.length;
    this.size += 1 + text.length;
    return true;
  }

  private reserve(length: number): void {
    if (this.size + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.size + length));
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

/** Unpacks the events in a stretch of bytes, which starts with an event and may end inside one. */
export class Unpacker {
  at = 0;
  private readonly view: DataView;
  private readonly text: string;

  constructor(private readonly bytes: Buffer) {
    this.view = viewOf(bytes);
    this.text = bytes.toString("latin1");
  }

  /** How many bytes the next event takes, or 0 if not even that is here. */
  get nextLength(): number {
    return this.at + LENGTH_BYTES <= this.bytes.length ? this.view.getUint32(this.at, true) : 0;
  }

  /** Undefined if the next event is not all here. */
  unpack(): ReadEvent | undefined {
    const length = this.nextLength;
    if (length === 0 || this.at + length > this.bytes.length) return undefined;
    const time = this.view.getFloat64(this.at + LENGTH_BYTES, true);
    const stored = this.view.getFloat64(this.at + LENGTH_BYTES + 8, true);
    // V8 keeps a small whole number in the event itself, but only if it is made as one.
    const number = (stored | 0) === stored ? stored | 0 : stored;
    this.at += HEAD_BYTES;
    const parts = this.bytes[this.at - 1] as number;
    const subject = this.value() as string | undefined;
    const action = this.value() as string;
    const resource = this.value() as string | undefined;
    const event = new ReadEvent(number, time, subject, action, resource, parts & VALUES ? this.list() : NO_VALUES);
    if (parts > VALUES) this.optionalParts(event, parts);
    return event;
  }

  private optionalParts(event: ReadEvent, parts: number): void {
    if (parts & FIELDS) {
      const fields = new Map<string, Value>();
      for (let left = this.value() as number; left > 0; left -= 2)
        fields.set(this.value() as string, this.value() as Value);
      event.fields = fields;
    }
    if (parts & LISTS) {
      const lists = Array.from({ length: this.value() as number }, () => this.list() as string[]);
      event.lists = lists.map((items) => (items.length > 0 ? items.filter(Boolean) : undefined));
    }
    if (parts & ATTEMPT) {
      const [skipped, ...marks] = this.list();
      event.attempt = { marks, skipped } as Attempt;
    }
    if (parts & GROUPS) event.groups = this.list() as string[];
    if (parts & ALLOWED) event.allowed = this.value() as boolean;
    if (parts & REQUEST) {
      const [id, stage] = this.list();
      event.request = { id, stage } as ReadEvent["request"];
    }
  }

  private list(): (Value | undefined)[] {
    const values = new Array<Value | undefined>(this.value() as number);
    for (let at = 0; at < values.length; at++) values[at] = this.value();
    return values;
  }

  private value(): Value | undefined {
    const tag = this.bytes[this.at++] as number;
    const start = this.at;
    if (tag >= SHORT_TEXT) {
      this.at += tag - SHORT_TEXT;
      return this.text.slice(start, this.at);
    }
    if (tag === WIDE_TEXT) {
      this.at += 4 + this.view.getUint32(start, true);
      return this.bytes.toString("utf16le", start + 4, this.at);
    }
    if (tag !== NUMBER) return tag === ABSENT ? undefined : tag === TRUE;
    this.at += 8;
    return this.view.getFloat64(start, true);
  }
}
