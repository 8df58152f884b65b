import { LARGEST_ROW, rowTooLarge, tooDeep } from "../../files/limits.js";
import type { TextParser } from "../../files/text-stream.js";
import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";
import { Shape } from "./json-shape.js";
import { found, JsonFault, JsonValueReader } from "./json-value.js";
import type { RecordSink } from "./records.js";

const WAIT = -1;
const MEMBER = /\s*[{,]\s*"((?:[^"\\]|\\.){0,1000})"\s*:\s*/y;
const LIST_NAME = /^(?:events|records)$/i;
const EVENT_KEY = /^(?:action|act|verb)$/i;
const LINE_END = /\r\n?|\n/g;

/** What comes next. `lines` is any run of objects; the others are places in and around an array. */
type State = "start" | "lines" | "first" | "item" | "comma" | "wrapper" | "end";

/** Streams the objects of JSON Lines, of an array, or of the array in `{ "events": […] }`. */
export class JsonReader implements TextParser {
  private state: State = "start";
  private wrapped = false;
  private rest = "";
  private line = 1;
  private ended = false;
  private readonly values: JsonValueReader;
  private readonly shape: Shape;

  constructor(
    private readonly path: string,
    private readonly sink: RecordSink,
  ) {
    this.values = new JsonValueReader(sink);
    this.shape = new Shape(sink);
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
    if (this.rest.length > LARGEST_ROW) throw rowTooLarge(this.path, this.line, this.sizeHint());
  }

  end(): void {
    this.ended = true;
    this.write("");
    if (this.rest !== "" || !["start", "lines", "end"].includes(this.state)) {
      const where = this.rest === "" ? "before its list is closed" : "in the middle of a value";
      throw this.error(`the file is cut off ${where}`, "export or copy it again");
    }
  }

  /** Each of these steps returns where to go on, or `WAIT` for more text. */
  private record(text: string, start: number, normal: boolean): number {
    const { shape } = this;
    const end = shape.read(text, start, normal);
    if (end === 0 || end - start > LARGEST_ROW) return this.anyValue(text, start);
    this.sink.row(shape.slots, this.line);
    this.passItem(shape.spansLines ? lineEnds(text.slice(start, end)) : 0);
    return end;
  }

  private anyValue(text: string, start: number): number {
    const { values } = this;
    const object = text[start] === "{";
    const end = this.attempt(text, start, object);
    if (end instanceof JsonFault) return this.recover(text, start, end);
    const lines = lineEnds(text.slice(start, end));
    if (!object) this.sink.badRow(this.line, `expected an event in braces, found ${found(text, start)}`);
    else if (values.repeated) this.sink.badRow(this.line, `this event has two values for ${quoted(values.repeated)}`);
    else this.sink.row(values.slots, this.line);
    if (object) this.shape.learn(text.slice(start, end));
    this.passItem(lines);
    return end;
  }

  private passItem(lines: number): void {
    this.line += lines;
    if (this.state === "item") this.state = "comma";
  }

  /** Where a value ends, or why it cannot be read. A broken limit is never survived. */
  private attempt(text: string, start: number, record: boolean): number | JsonFault {
    let end: number | JsonFault;
    try {
      end = this.values.read(text, start, record);
    } catch (fault) {
      if (!(fault instanceof JsonFault)) throw fault;
      if (fault.kind === "deep") throw tooDeep(this.path, this.line);
      end = fault;
    }
    const reached = end instanceof JsonFault ? end.at : end;
    if (reached - start > LARGEST_ROW) throw rowTooLarge(this.path, this.line, this.sizeHint());
    return end;
  }

  /** Only in JSON Lines is it certain where the next event starts. */
  private recover(text: string, start: number, fault: JsonFault): number {
    LINE_END.lastIndex = start;
    const lineEnd = LINE_END.exec(text)?.index;
    const indented = this.shape.spansLines ?? /^\{\s*$/.test(text.slice(start, lineEnd));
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
    if (state === "start") return this.begin(text, at);
    if (state === "wrapper") return this.closeWrapper(text, at);
    if (text[at] === "]" && (state === "first" || state === "comma")) {
      this.state = this.wrapped ? "wrapper" : "end";
      return at + 1;
    }
    if (state === "first") {
      this.state = "item";
      return at;
    }
    if (state === "lines" || state === "item") return this.anyValue(text, at);
    const wanted = state === "end" ? "nothing after the list of events" : "`,` or `]`";
    throw this.error(`not valid JSON: expected ${wanted}, found ${found(text, at)}`);
  }

  /** Tells an object that wraps the list of events from one that is the first event. */
  private begin(text: string, start: number): number {
    if (text[start] === "[") {
      this.state = "first";
      return start + 1;
    }
    const whole = this.attempt(text.slice(0, start + LARGEST_ROW), start, false);
    for (let at: number | JsonFault = start; typeof at === "number"; at = this.attempt(text, MEMBER.lastIndex, false)) {
      MEMBER.lastIndex = at;
      const key = MEMBER.exec(text)?.[1];
      if (key === undefined || EVENT_KEY.test(key)) break;
      if (LIST_NAME.test(key) && text[MEMBER.lastIndex] === "[") {
        this.line += lineEnds(text.slice(start, MEMBER.lastIndex));
        this.wrapped = true;
        this.state = "first";
        return MEMBER.lastIndex + 1;
      }
    }
    if (whole instanceof JsonFault && whole.kind === "unfinished" && !this.ended) return WAIT;
    this.state = "lines";
    return start;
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
    const members = Object.entries(JSON.parse(tail.slice(0, end)));
    if (members.some(([key, value]) => LIST_NAME.test(key) && Array.isArray(value))) {
      throw this.error("there is a second list of events");
    }
    this.line += lineEnds(tail.slice(0, end));
    this.state = "end";
    return at + end - opening.length;
  }

  private sizeHint(): string | undefined {
    return this.state === "start" ? 'a list of events stands alone, or in { "events": […] }' : undefined;
  }

  private error(cause: string, hint?: string): CbacoError {
    return new CbacoError(`${this.path}:${this.line}: ${cause}`, { hint });
  }
}

function lineEnds(text: string): number {
  return text.match(LINE_END)?.length ?? 0;
}
