// Streams the records of JSON: objects one after another, arrays of them, and objects that wrap such an array.
import { LARGEST_ROW, rowTooLarge, tooDeep } from "../../files/limits.js";
import type { TextParser } from "../../files/text-stream.js";
import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";
import { Shape } from "./json-shape.js";
import { found, JsonFault, JsonValueReader } from "./json-value.js";
import { LONGEST_EVENT_WITH_EVENTS, type Previous, Wrappers } from "./json-wrappers.js";
import type { RecordSink } from "./records.js";

const WAIT = -1;
const LIST_OF_RECORDS = /\[\s*(?:[{\]]|$)/y;
const LINE_END = /\r\n?|\n/g;

/** What comes next. `lines` is outside any list; the others are places in and after one. */
type State = "lines" | "first" | "item" | "comma" | "wrapper";

/** What is known of the records that a sink has taken, for when it takes those of another file. */
const LEARNT = new WeakMap<RecordSink, { readonly values: JsonValueReader; readonly shape: Shape }>();

export class JsonReader implements TextParser {
  private state: State = "lines";
  private previous: Previous = "nothing";
  /** Whether some record has had a line end inside it. Undefined before the first. */
  private spansLines: boolean | undefined;
  private lastListIsEmpty = false;
  private readonly wrappers: Wrappers;
  private rest = "";
  private line = 1;
  private ended = false;
  private readonly values: JsonValueReader;
  /** Only checks values, so that what `values` holds of a record outlasts a look around it. */
  private readonly checker: JsonValueReader;
  private readonly shape: Shape;

  constructor(
    private readonly path: string,
    private readonly sink: RecordSink,
    firstLesson?: number,
  ) {
    const learnt = LEARNT.get(sink) ?? { values: new JsonValueReader(sink), shape: new Shape(sink, firstLesson) };
    LEARNT.set(sink, learnt);
    this.values = learnt.values;
    this.checker = new JsonValueReader(sink);
    this.shape = learnt.shape;
    this.wrappers = new Wrappers(sink, (text, start) => this.attempt(text, start, false));
  }

  write(more: string): void {
    // `join` gives a flat string, which is faster to index than what `+` gives.
    const text = [this.rest, more].join("");
    const normal = nfc(text) === text;
    let at = 0;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      let next = at + 1;
      if (code === 123 && (this.state === "lines" || this.state === "item")) next = this.record(text, at, normal);
      else if (code === 10) this.line++;
      else if (code === 44 && this.state === "comma") this.state = "item";
      else if (code === 13 && next === text.length && !this.ended) next = WAIT;
      else if (code === 13) this.line += text.charCodeAt(next) === 10 ? 0 : 1;
      else if (code !== 32 && code !== 9 && code !== 0xfeff) next = this.structure(text, at);
      if (next === WAIT) break;
      at = next;
    }
    this.rest = text.slice(at);
    if (this.rest.length > LARGEST_ROW) throw rowTooLarge(this.path, this.line);
  }

  end(): void {
    this.ended = true;
    this.write("");
    if (this.rest !== "" || this.state !== "lines") {
      const where = this.rest === "" ? "before its list is closed" : "in the middle of a value";
      throw this.error(`the file is cut off ${where}`, "export or copy it again");
    }
  }

  /** Each of these steps returns where to go on, or `WAIT` for more text. */
  private record(text: string, start: number, normal: boolean): number {
    const { shape } = this;
    const mayWrap = this.state === "lines" && this.previous !== "record";
    if (mayWrap) return this.wrapper(text, start) ?? this.anyValue(text, start);
    const end = shape.read(text, start, normal);
    if (end === 0 || end - start > LARGEST_ROW) return this.anyValue(text, start);
    if (this.sink.row(shape.slots, this.line) === "again") return this.again(start);
    this.passItem(shape.spansLines ? lineEnds(text.slice(start, end)) : 0);
    return end;
  }

  private anyValue(text: string, start: number): number {
    const { values } = this;
    const object = text[start] === "{";
    const end = this.attempt(text, start, object);
    const long = end instanceof JsonFault && end.kind === "unfinished" && end.at - start > LONGEST_EVENT_WITH_EVENTS;
    if (
      object &&
      this.state === "lines" &&
      this.previous === "record" &&
      (long || this.wrappers.mayWrap(text, start, values.lists))
    ) {
      const list = this.wrapper(text, start);
      if (list !== undefined) return list;
    }
    if (end instanceof JsonFault) return this.recover(text, start, end);
    const lines = lineEnds(text.slice(start, end));
    if (!object) this.sink.badRow(this.line, `expected an event in braces, found ${found(text, start)}`);
    else if (values.repeated) this.sink.badRow(this.line, `this event has two values for ${quoted(values.repeated)}`);
    else if (this.sink.row(values.slots, this.line) === "again") return this.again(start);
    if (object) {
      this.spansLines ||= lines > 0;
      this.shape.learn(text.slice(start, end));
    }
    this.passItem(lines);
    return end;
  }

  private again(start: number): number {
    this.values.forget();
    this.shape.forget();
    return start;
  }

  private passItem(lines: number): void {
    this.line += lines;
    if (this.state === "item") this.state = "comma";
    else this.previous = "record";
  }

  /** Where a value ends, or why it cannot be read. A broken limit is never survived. */
  private attempt(text: string, start: number, record: boolean): number | JsonFault {
    let end: number | JsonFault;
    try {
      end = (record ? this.values : this.checker).read(text, start, record);
    } catch (fault) {
      if (!(fault instanceof JsonFault)) throw fault;
      if (fault.kind === "deep") throw tooDeep(this.path, this.line);
      end = fault;
    }
    const reached = end instanceof JsonFault ? end.at : end;
    if (record && reached - start > LARGEST_ROW) throw rowTooLarge(this.path, this.line);
    return end;
  }

  /** Only in JSON Lines is it certain where the next event starts. */
  private recover(text: string, start: number, fault: JsonFault): number {
    LINE_END.lastIndex = start;
    const lineEnd = LINE_END.exec(text)?.index;
    const indented = this.spansLines ?? /^\{\s*$/.test(text.slice(start, lineEnd));
    const oneLine = this.state === "lines" && !indented;
    if (fault.kind === "unfinished" && !(oneLine && this.ended && lineEnd !== undefined)) return WAIT;
    if (!oneLine) {
      this.line += lineEnds(text.slice(start, fault.at));
      throw this.error(`not valid JSON: ${fault.cause}`);
    }
    if (lineEnd === undefined && !this.ended) return WAIT;
    const cut = lineEnd !== undefined && fault.at > lineEnd;
    this.sink.badRow(this.line, `not valid JSON: ${cut ? "the line ends before its event does" : fault.cause}`);
    return lineEnd ?? text.length;
  }

  private structure(text: string, at: number): number {
    const { state } = this;
    if (state === "lines" && text[at] === "[") {
      LIST_OF_RECORDS.lastIndex = at;
      const list = this.previous === "nothing" || LIST_OF_RECORDS.test(text);
      if (list && this.previous !== "nothing" && LIST_OF_RECORDS.lastIndex === text.length && !/[{\]]$/.test(text))
        return WAIT;
      if (list) return this.openList("array", at + 1);
    }
    if (state === "wrapper") return this.closeWrapper(text, at);
    if (text[at] === "]" && (state === "first" || state === "comma")) {
      this.lastListIsEmpty = state === "first";
      this.state = this.previous === "wrapper" ? "wrapper" : "lines";
      return at + 1;
    }
    if (state === "first") {
      this.state = "item";
      return at;
    }
    if (state === "lines" || state === "item") return this.anyValue(text, at);
    throw this.error(`not valid JSON: expected \`,\` or \`]\`, found ${found(text, at)}`);
  }

  private openList(kind: "array" | "wrapper", next: number): number {
    this.previous = kind;
    this.state = "first";
    return next;
  }

  /** Undefined if the object that starts here wraps no list of events. */
  private wrapper(text: string, start: number): number | undefined {
    const list = this.wrappers.listIn(text, start, this.previous, this.ended);
    if (list === undefined) return undefined;
    if (list === "wait") return WAIT;
    this.line += lineEnds(text.slice(start, list));
    return this.openList("wrapper", list + 1);
  }

  /** What follows the list is read as the rest of an object. */
  private closeWrapper(text: string, at: number): number {
    const opening = '{"":0 ';
    const tail = opening + text.slice(at);
    const end = this.attempt(tail, 0, false);
    if (end instanceof JsonFault) {
      if (end.kind === "unfinished") return WAIT;
      throw this.error(`not valid JSON: ${end.cause}`);
    }
    const rest: object = JSON.parse(tail.slice(0, end));
    const hint = "take out what is to be read, as with `jq`";
    if (this.wrappers.goesOnAsEvent(rest)) {
      // An export may say who made it and when. One of several such objects is more likely an event.
      if (this.lastListIsEmpty || tail.slice(end).trim() !== "")
        throw this.error("this object starts as a list of events, and goes on as an event", hint);
      if (!this.ended) return WAIT;
    }
    if (this.wrappers.hasSecondList(rest)) throw this.error("there is a second list of events", hint);
    this.line += lineEnds(tail.slice(0, end));
    this.state = "lines";
    return at + end - opening.length;
  }

  private error(cause: string, hint?: string): CbacoError {
    return new CbacoError(`${this.path}:${this.line}: ${cause}`, { hint });
  }
}

function lineEnds(text: string): number {
  return text.includes("\n") || text.includes("\r") ? (text.match(LINE_END) as string[]).length : 0;
}
