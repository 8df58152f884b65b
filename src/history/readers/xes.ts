// Reads XES, the XML format of process mining.
import { LARGEST_ROW, rowTooLarge } from "../../files/limits.js";
import type { TextParser } from "../../files/text-stream.js";
import { type XmlAttributes, type XmlHandler, XmlStream } from "../../files/xml-stream.js";
import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";
import { LIST_MARK, type RecordSink, type Slots, UNWANTED } from "./records.js";
import { attributeValue, PlainElements, plainAttributesAt } from "./xes-plain.js";

// A trace may state an attribute after its events, so they wait for its end, up to this many characters.
const LONGEST_HELD_TRACE = 4 << 20;

interface Scope {
  readonly slots: Slots;
  readonly line: number;
  readonly start: number;
  /** An attribute that it states twice, with different values. */
  repeated?: string;
}

/** An open element, inside which attributes are of interest. */
interface Parent {
  /** What the names of those attributes start with. */
  readonly prefixes: readonly string[];
  /** In a list: how many items it has had. */
  readonly list?: { items: number };
}

const IN_TRACE: Parent = { prefixes: ["case:"] };
const IN_EVENT: Parent = { prefixes: [""] };

export function xesReader(path: string, sink: RecordSink): TextParser {
  return new XesHandler(path, sink).xml;
}

/** Streams the events of an XES log. The defaults under `global` are placeholders, and are not applied. */
class XesHandler implements XmlHandler {
  readonly xml: XmlStream;
  private readonly parents: (Parent | undefined)[] = [];
  private readonly plain: PlainElements;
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
    this.plain = new PlainElements(sink);
  }

  open(element: string, attributes: XmlAttributes): void {
    const depth = this.parents.length;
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
      this.parents.push(element === "trace" ? IN_TRACE : IN_EVENT);
    } else this.parents.push(this.attribute(element, this.parents[depth - 1], attributes));
  }

  close(): void {
    this.parents.pop();
    const depth = this.parents.length;
    if (this.event && depth === this.eventDepth) {
      this.hold(this.event);
      this.event = undefined;
    } else if (this.trace && depth === 1) {
      this.release();
      this.trace = undefined;
      this.traceStreams = false;
    }
  }

  shortcut(text: string, start: number): number {
    const { plain, xml } = this;
    if (!this.event && !this.trace && this.parents.length > 0) {
      // The attributes of the log itself can run to megabytes, and are of no interest.
      const { length, lines } = plainAttributesAt(text, start);
      if (length > 0) {
        xml.passed(length, lines);
        return start + length;
      }
    }
    if (this.event || this.parents.length !== (this.trace ? 2 : 1)) return start;
    for (let at = start; ; ) {
      const found = plain.read(text, at, this.trace && !this.traceStreams ? "case:" : undefined);
      if (!found) return at;
      const { slots, isEvent, length, linesBefore, lines } = found;
      const line = xml.line + linesBefore;
      xml.passed(length, lines);
      at += length;
      if (isEvent) this.hold({ slots, line, start: xml.position });
      else slots.forEach((value, slot) => void this.set(this.trace as Scope, slot, value, "an attribute of its trace"));
    }
  }

  private hold(event: Scope): void {
    this.held.push(event);
    this.traceStreams ||= this.trace !== undefined && this.xml.position - this.trace.start > LONGEST_HELD_TRACE;
    if (!this.trace || this.traceStreams) this.release();
  }

  /** An item of a list has two names: by its place, as `flags.0`, and by its own key. */
  private attribute(element: string, parent: Parent | undefined, { key, value }: XmlAttributes): Parent | undefined {
    const scope = this.event ?? this.trace;
    if (parent?.list && element === "values") return { ...parent, list: { items: 0 } };
    if (!parent || !scope || (key === undefined && !parent.list)) return parent;
    const [first] = parent.prefixes;
    const keyed = key === undefined ? [] : parent.prefixes.slice(0, 2).map((prefix) => prefix + nfc(key));
    const names = parent.list ? [`${first}${parent.list.items++}`, ...keyed] : keyed;
    for (const name of value === undefined ? [] : names) {
      const slot = this.sink.slotOf(name);
      if (slot === UNWANTED) continue;
      if (!this.event && this.traceStreams) throw this.error(`${quoted(name)} comes too late in a very long trace`);
      const outermost = parent === IN_EVENT || parent === IN_TRACE;
      this.set(scope, slot, attributeValue(element, value as string), outermost ? quoted(name) : undefined);
    }
    if (names.some((name) => name.length > 1000)) return undefined;
    const mark = element === "list" ? this.sink.slotOf(names[0] + LIST_MARK) : UNWANTED;
    if (mark !== UNWANTED) this.set(scope, mark, "", undefined);
    return { prefixes: names.map((name) => `${name}.`), list: element === "list" ? { items: 0 } : undefined };
  }

  /** @param name How to call the attribute if it must not be stated twice. */
  private set(scope: Scope, slot: number, value: Slots[number], name: string | undefined): void {
    if ((scope.slots[slot] ?? value) !== value) scope.repeated ??= name;
    scope.slots[slot] = value;
  }

  private release(): void {
    const { sink, trace } = this;
    const inherited = trace?.slots ?? [];
    for (const { slots, line, repeated = trace?.repeated } of this.held) {
      for (let slot = 0; slot < inherited.length; slot++)
        if (inherited[slot] !== undefined) slots[slot] ??= inherited[slot];
      if (repeated !== undefined) sink.badRow(line, `this event has two values for ${repeated}`);
      // Only a known kind of log would want more columns, and none is XES.
      else while (sink.row(slots, line) === "again");
    }
    this.held = [];
  }

  private error(cause: string): CbacoError {
    return new CbacoError(`${this.path}:${this.xml.line}: ${cause}`);
  }
}
