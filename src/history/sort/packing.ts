import type { HistoryEvent, Value } from "../../source/event.js";

// A packed event is its length in 4 bytes, its time and its number in 8 each, and then values that each have a tag.
const LENGTH_BYTES = 4;
const HEAD_BYTES = 20;
const [ABSENT, FALSE, TRUE, NUMBER, WIDE_TEXT] = [0, 1, 2, 3, 4];
/** This tag and those above it are for Latin-1 text, and give its length. */
const SHORT_TEXT = 5;

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Packs events one after another. Unlike objects, bytes cost the collector nothing and keep no other text alive. */
export class Packer {
  bytes: Buffer = Buffer.allocUnsafe(1 << 16);
  size = 0;
  private view = viewOf(this.bytes);

  pack({ time, number, subject, action, resource, values, fields }: HistoryEvent): void {
    const start = this.size;
    this.reserve(HEAD_BYTES);
    this.view.setFloat64(start + LENGTH_BYTES, time, true);
    this.view.setFloat64(start + LENGTH_BYTES + 8, number, true);
    this.size += HEAD_BYTES;
    this.value(subject);
    this.value(action);
    this.value(resource);
    this.value(values.length || undefined);
    for (const value of values) this.value(value);
    this.value(fields?.size);
    fields?.forEach((value, name) => {
      this.value(name);
      this.value(value);
    });
    this.view.setUint32(start, this.size - start, true);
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
  unpack(): HistoryEvent | undefined {
    const length = this.nextLength;
    if (length === 0 || this.at + length > this.bytes.length) return undefined;
    const time = this.view.getFloat64(this.at + LENGTH_BYTES, true);
    const number = this.view.getFloat64(this.at + LENGTH_BYTES + 8, true);
    this.at += HEAD_BYTES;
    const subject = this.value() as string | undefined;
    const action = this.value() as string;
    const resource = this.value() as string | undefined;
    const values: (Value | undefined)[] = [];
    for (let left = (this.value() ?? 0) as number; left > 0; left--) values.push(this.value());
    const size = this.value() as number | undefined;
    if (size === undefined) return { number, time, subject, action, resource, values };
    const fields = new Map<string, Value>();
    for (let left = size; left > 0; left--) fields.set(this.value() as string, this.value() as Value);
    return { number, time, subject, action, resource, values, fields };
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
