import { detached } from "../../source/detached.js";
import type { Value } from "../../source/event.js";
import { DEEPEST_NESTING } from "../../source/nesting.js";
import { nfc } from "../../source/normal-form.js";
import { readNumber } from "../../source/number.js";
import { quoted } from "../../source/wording.js";
import { LIST_MARK, type RecordSink, type Slots, UNWANTED } from "./records.js";

export const NUMBER = "-?(?:0|[1-9]\\d*)(?:\\.\\d+)?(?:[eE][+-]?\\d+)?";
/** The inside of a string, up to its first escape. */
export const PLAIN_TEXT = '[^"\\\\\\x00-\\x1f]*';

export const ANY_TEXT = `${PLAIN_TEXT}(?:\\\\(?:["\\\\/bfnrt]|u[\\da-fA-F]{4})${PLAIN_TEXT}){0,200}`;
/** How deep `anyContainer` reaches. Each level doubles its size. */
const PATTERN_DEPTH = 3;

/** A pattern for an object or a list that is not deep. It matches only valid JSON. */
export function anyContainer(blank: string, text: string, depth: number = PATTERN_DEPTH): string {
  const inner = depth > 1 ? `|${anyContainer(blank, text, depth - 1)}` : "";
  const value = `(?:"${text}"|${NUMBER}|true|false|null${inner})${blank}`;
  const object = `\\{${blank}(?:"${PLAIN_TEXT}"${blank}:${blank}${value}(?:,${blank}(?=")|(?=\\}))){0,200}\\}`;
  return `${object}|\\[${blank}(?:${value}(?:,${blank}(?!\\])|(?=\\]))){0,200}\\]`;
}

const COMPACT_CONTAINER = new RegExp(anyContainer("", ANY_TEXT), "y");
const LITERAL = new RegExp(`${NUMBER}|true|false|null`, "y");
const TEXT = new RegExp(PLAIN_TEXT, "y");
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LIST_OF_OBJECTS = /\[\s*\{/y;
const WORD_TO_END = /[\w.+\\-]*$/y;
const MOST_CACHED_COLUMNS = 20_000;
const LONGEST_COLUMN = 1000;
/** Later items of a list are checked, but are columns only if the whole list is wanted. */
const MOST_ITEMS = 1000;

/** Why a value could not be read. It is thrown for most chunks of a file, so it carries no stack. */
export class JsonFault {
  constructor(
    readonly kind: "unfinished" | "deep" | "syntax",
    readonly at: number,
    readonly cause: string = "",
  ) {}
}

/** A path into records, such as `user.name` or `groups.0`. */
interface Column {
  readonly name: string;
  slot: number | undefined;
  inside: ReturnType<RecordSink["wantsInside"]> | undefined;
  children: Map<string, Column> | undefined;
}

function newColumn(name: string): Column {
  return { name, slot: undefined, inside: undefined, children: undefined };
}

/** The value of a literal other than a string. Unlike `JSON.parse`, it keeps every digit of a large id. */
export function literalValue(text: string): Value | undefined {
  if (text.charCodeAt(0) > 57) return text === "null" ? undefined : text === "true";
  return readNumber(text);
}

/** Reads one JSON value of any shape, and puts what is wanted of it in slots. */
export class JsonValueReader {
  slots: Slots = [];
  /** A wanted column that the record has twice, with different values. */
  repeated: string | undefined;
  /** The keys under which the record itself has a list of objects. */
  lists: string[] | undefined;
  private text = "";
  private at = 0;
  private root = newColumn("");
  private cached = 0;

  constructor(private readonly sink: RecordSink) {}

  /** Returns where the value ends, or throws a `JsonFault`. Only a `record` makes its columns known. */
  read(text: string, start: number, record: boolean): number {
    this.text = text;
    this.at = start;
    this.slots = [];
    this.repeated = undefined;
    this.lists = undefined;
    this.value(record ? this.root : undefined, 0);
    return this.at;
  }

  /** Asks the sink anew about every column. */
  forget(): void {
    this.root = newColumn("");
    this.cached = 0;
  }

  private value(column: Column | undefined, depth: number): void {
    const code = this.next();
    if (code === 123 || code === 91) {
      if (depth === DEEPEST_NESTING) throw new JsonFault("deep", this.at);
      if (column && depth > 0) column.inside ??= this.sink.wantsInside(column.name);
      if (column && depth === 1 && code === 91) this.noteList(column.name);
      const wanted = column?.inside === "nothing" ? undefined : column;
      if (wanted || !this.passOver(depth)) this.members(wanted, depth + 1, code === 123);
      return;
    }
    const start = this.at;
    const escaped = code === 34 ? this.string() : this.literal();
    if (!column) return;
    column.slot ??= this.sink.slotOf(column.name);
    const { slot } = column;
    if (slot === UNWANTED) return;
    const value = code === 34 ? nfc(this.decoded(start, escaped)) : literalValue(this.text.slice(start, this.at));
    if (slot in this.slots && this.slots[slot] !== value) this.repeated = column.name;
    this.slots[slot] = value;
  }

  private members(parent: Column | undefined, depth: number, named: boolean): void {
    const closer = named ? 125 : 93;
    this.at++;
    let code = this.next();
    if (code === 93 && parent?.inside === "every item") {
      const slot = this.sink.slotOf(parent.name + LIST_MARK);
      if (slot !== UNWANTED) this.slots[slot] = "";
    }
    for (let index = 0; code !== closer; index++) {
      if (index > 0) this.expect(44, named ? "`,` or `}`" : "`,` or `]`");
      const counted = index < MOST_ITEMS || parent?.inside === "every item";
      const key = named ? this.key(parent !== undefined) : parent && counted ? String(index) : undefined;
      this.value(parent && key !== undefined ? this.child(parent, key) : undefined, depth);
      code = this.next();
    }
    this.at++;
  }

  /** Moves past an object or a list in one step, if it is simple enough. */
  private passOver(depth: number): boolean {
    COMPACT_CONTAINER.lastIndex = this.at;
    // A first look at a file's first record is not worth compiling the pattern.
    if (this.cached === 0 || depth + PATTERN_DEPTH > DEEPEST_NESTING || !COMPACT_CONTAINER.test(this.text))
      return false;
    this.at = COMPACT_CONTAINER.lastIndex;
    return true;
  }

  private noteList(name: string): void {
    LIST_OF_OBJECTS.lastIndex = this.at;
    if (LIST_OF_OBJECTS.test(this.text)) this.lists = [...(this.lists ?? []), name];
  }

  private key(wanted: boolean): string | undefined {
    if (this.next() !== 34) throw this.unexpected("a name in double quotes");
    const start = this.at;
    const escaped = this.string();
    const key = wanted ? this.decoded(start, escaped) : undefined;
    this.expect(58, "`:`");
    return key;
  }

  private child(parent: Column, key: string): Column | undefined {
    let child = parent.children?.get(key);
    if (!child) {
      // Every value under a key repeats that key in its name, which for a huge one would take quadratic time.
      if (parent.name.length > LONGEST_COLUMN) return undefined;
      const name = nfc(parent === this.root ? key : `${parent.name}.${key}`);
      child = newColumn(detached(name));
      // Keys can be ids, new in every record.
      if (key.length < LONGEST_COLUMN && this.cached++ < MOST_CACHED_COLUMNS) {
        parent.children ??= new Map();
        parent.children.set(detached(key), child);
      }
    }
    return child;
  }

  /** Moves past a string, and says whether it has escapes. */
  private string(): boolean {
    const { text } = this;
    this.at++;
    for (let escaped = false; ; escaped = true) {
      TEXT.lastIndex = this.at;
      TEXT.test(text);
      this.at = TEXT.lastIndex;
      if (text.charCodeAt(this.at) === 34) {
        this.at++;
        return escaped;
      }
      ESCAPE.lastIndex = this.at;
      if (!ESCAPE.test(text)) throw this.unexpected(text[this.at] === "\\" ? "a valid escape" : "a closing quote");
      this.at = ESCAPE.lastIndex;
    }
  }

  private decoded(start: number, escaped: boolean): string {
    return escaped ? JSON.parse(this.text.slice(start, this.at)) : this.text.slice(start + 1, this.at - 1);
  }

  private literal(): false {
    LITERAL.lastIndex = this.at;
    if (!LITERAL.test(this.text) || LITERAL.lastIndex === this.text.length) throw this.unexpected("a value");
    this.at = LITERAL.lastIndex;
    return false;
  }

  private expect(code: number, what: string): void {
    if (this.next() !== code) throw this.unexpected(what);
    this.at++;
  }

  /** Moves to the next character that is not blank, and returns its code. */
  private next(): number {
    for (; this.at < this.text.length; this.at++) {
      const code = this.text.charCodeAt(this.at);
      if (code !== 32 && code !== 10 && code !== 13 && code !== 9) return code;
    }
    throw new JsonFault("unfinished", this.at);
  }

  private unexpected(wanted: string): JsonFault {
    // The text may end in the middle of a word that the next chunk makes valid.
    WORD_TO_END.lastIndex = this.at;
    if (WORD_TO_END.test(this.text)) return new JsonFault("unfinished", this.at);
    return new JsonFault("syntax", this.at, `expected ${wanted}, found ${found(this.text, this.at)}`);
  }
}

/** What stands at a place, for a message. */
export function found(text: string, at: number): string {
  const [start = ""] = text.slice(at, at + 20).split(/[\r\n]/, 1);
  return start === "" ? "the end of the line" : quoted(start);
}
