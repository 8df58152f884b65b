import { LARGEST_ROW, rowTooLarge } from "../../files/limits.js";
import type { TextParser } from "../../files/text-stream.js";
import { type XmlAttributes, type XmlHandler, XmlStream } from "../../files/xml-stream.js";
import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";
import { type RecordSink, type Slots, UNWANTED } from "./records.js";

// A trace may state an attribute after its events, so they wait for its end, up to this many characters.
const LONGEST_HELD_TRACE = 4 << 20;

interface Scope {
  readonly slots: Slots;
  readonly line: number;
  readonly start: number;
}

export function xesReader(path: string, sink: RecordSink): TextParser {
  return new XesHandler(path, sink).xml;
}

/** Streams the events of an XES log. The defaults under `global` are placeholders, and are not applied. */
class XesHandler implements XmlHandler {
  readonly xml: XmlStream;
  /** For each open element, what its attributes' names start with; undefined where they are of no interest. */
  private readonly prefixes: (string | undefined)[] = [];
  private trace: Scope | undefined;
  private event: Scope | undefined;
  private eventDepth = 0;
  private held: Scope[] = [];
  private traceStreams = false;

  constructor(
    private readonly path: string,
    private readonly sink: RecordSink,
  ) {
    this.xml = new XmlStream(path, this);
  }

  open(element: string, attributes: XmlAttributes): void {
    const depth = this.prefixes.length;
    if (this.event && this.xml.position - this.event.start > LARGEST_ROW) throw rowTooLarge(this.path, this.event.line);
    if (depth === 0 && element !== "log") {
      throw this.error(`this is XML, but not an XES log: it starts with ${quoted(element)}, not \`log\``);
    }
    if (element === "trace" || element === "event") {
      if (depth !== (element === "event" && this.trace ? 2 : 1)) throw this.error(`this \`${element}\` is misplaced`);
      const scope = { slots: [], line: this.xml.line, start: this.xml.position };
      if (element === "trace") this.trace = scope;
      else this.event = scope;
      this.eventDepth = depth;
      this.prefixes.push(element === "trace" ? "case:" : "");
    } else this.prefixes.push(this.attribute(this.prefixes[depth - 1], attributes));
  }

  close(): void {
    this.prefixes.pop();
    const depth = this.prefixes.length;
    if (this.event && depth === this.eventDepth) {
      this.held.push(this.event);
      this.event = undefined;
      this.traceStreams ||= this.trace !== undefined && this.xml.position - this.trace.start > LONGEST_HELD_TRACE;
      if (!this.trace || this.traceStreams) this.release();
    } else if (this.trace && depth === 1) {
      this.release();
      this.trace = undefined;
      this.traceStreams = false;
    }
  }

  /** Returns the prefix for attributes nested in this one. */
  private attribute(prefix: string | undefined, { key, value }: XmlAttributes): string | undefined {
    const scope = this.event ?? this.trace;
    if (prefix === undefined || key === undefined || !scope) return prefix;
    const name = prefix + nfc(key);
    const slot = value === undefined ? UNWANTED : this.sink.slotOf(name);
    if (slot !== UNWANTED) {
      if (!this.event && this.traceStreams) throw this.error(`${quoted(key)} comes too late in a very long trace`);
      scope.slots[slot] = nfc(value as string).trim() || undefined;
    }
    return name.length > 1000 ? undefined : `${name}.`;
  }

  private release(): void {
    for (const { slots, line } of this.held) {
      this.trace?.slots.forEach((value, slot) => {
        slots[slot] ??= value;
      });
      this.sink.row(slots, line);
    }
    this.held = [];
  }

  private error(cause: string): CbacoError {
    return new CbacoError(`${this.path}:${this.xml.line}: ${cause}`);
  }
}
