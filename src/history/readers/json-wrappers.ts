// Tells an object that wraps a list of events, as `{ "items": […] }` does, from one that is an event and has a list.
import { LARGEST_ROW } from "../../files/limits.js";
import type { Value } from "../../source/event.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";
import { JsonFault } from "./json-value.js";
import type { Nature, RecordSink } from "./records.js";

/** In characters. A longer object with a list of events is a wrapper, unless it starts as an event. */
export const LONGEST_EVENT_WITH_EVENTS = 1 << 16;

const MEMBER = /\s*[{,]\s*"((?:[^"\\]|\\.){0,1000})"\s*:\s*/y;
const FIRST_ITEM = /\[\s*(?=[{\]])/y;
const BLANK_TO_END = /\s*$/y;
/** Keys that are taken at their word. */
const EVENTS = /^(?:events|records)$/i;
/** Keys under which an empty list is an empty page of events. */
const PAGE = /^(?:events|records|items|entry|entries|value|data|results|logs)$/i;
const NO_EVENTS = /\{\s*"(?:events|records)"\s*:\s*\[\s*\]\s*\}/iy;
const MOST_KEYS = 1000;
const MOST_LEAVES = 5000;

/** The last value outside any list. */
export type Previous = "nothing" | "record" | "array" | "wrapper";

interface List {
  readonly key: string;
  readonly start: number;
  readonly length: number;
  /** Its first item, if it has one that is all here. */
  readonly item: string | undefined;
}

export class Wrappers {
  /** The keys under which events have had lists of their own. */
  private readonly ownLists = new Set<string>();
  /** The last list was taken by its key alone, with no look at the rest of its object. */
  private trusted = false;
  /** The last list is under a key that says it holds the events, so any other list beside it is something else. */
  private named = false;

  /** @param endOf Where the value that starts at a place ends, or why it cannot be read. */
  constructor(
    private readonly sink: RecordSink,
    private readonly endOf: (text: string, start: number) => number | JsonFault,
  ) {}

  /**
   * Whether an object that follows a record needs a closer look.
   * @param keys Those under which it has a list of objects.
   */
  mayWrap(text: string, start: number, keys: readonly string[] | undefined): boolean {
    NO_EVENTS.lastIndex = start;
    if (NO_EVENTS.test(text)) return true;
    return keys?.some((key) => !this.ownLists.has(key)) === true && this.ownLists.size < MOST_KEYS;
  }

  /**
   * Where the list of events starts, in the object at `start`. Undefined if it is no wrapper.
   * @param previous What comes before it in its file. After a record, it is likelier to be another.
   * @param ended There is no more text to wait for.
   */
  listIn(text: string, start: number, previous: Previous, ended: boolean): number | "wait" | undefined {
    MEMBER.lastIndex = start;
    const followsRecord = previous === "record";
    this.trusted = !followsRecord && EVENTS.test(MEMBER.exec(text)?.[1] ?? "") && text[MEMBER.lastIndex] === "[";
    this.named = this.trusted;
    if (this.trusted) return MEMBER.lastIndex;
    const end = this.endOf(text, start);
    const unfinished = end instanceof JsonFault && end.kind === "unfinished";
    const length = (end instanceof JsonFault ? end.at : end) - start;
    const long = length > LONGEST_EVENT_WITH_EVENTS;
    if (unfinished && !long && !ended) return "wait";
    const lists = this.listsOf(text, start);
    if (lists.length === 0) return undefined;
    const [ofEvents, other] = lists
      .filter(({ item }) => item !== undefined && this.isEvent(JSON.parse(item)))
      .sort((a, b) => Number(EVENTS.test(b.key)) - Number(EVENTS.test(a.key)));
    this.named = EVENTS.test(ofEvents?.key ?? "");
    if (this.named && other && other.start < (ofEvents as List).start) this.noteUnread(other.key);
    let mayBeEvent = false;
    if (ofEvents && (unfinished || !(end instanceof JsonFault))) {
      // Of an object that is not all here, the members before the list must do.
      const head = end instanceof JsonFault ? `${text.slice(start, ofEvents.start)}null}` : text.slice(start, end);
      const nature = this.natureOf(JSON.parse(head));
      if (nature === "recognised") {
        this.ownLists.add(nfc(ofEvents.key));
        return undefined;
      }
      mayBeEvent = nature === "likely" && length <= LARGEST_ROW;
    }
    if (mayBeEvent && unfinished && !ended) return "wait";
    if (ofEvents && ((long && !mayBeEvent) || end instanceof JsonFault)) return ofEvents.start;
    if (end instanceof JsonFault) {
      const named = followsRecord ? undefined : lists.find(({ key }) => EVENTS.test(key));
      return named?.start ?? (unfinished && !ended ? "wait" : undefined);
    }
    const isEvent = this.isEvent(JSON.parse(text.slice(start, end)));
    const likeliest = ofEvents ?? (isEvent ? undefined : likeliestOf(lists));
    if (likeliest && !isEvent && (ofEvents || PAGE.test(likeliest.key))) return likeliest.start;
    BLANK_TO_END.lastIndex = end;
    // What is the file's only value is not one event of many.
    if (likeliest && previous === "nothing" && BLANK_TO_END.test(text)) return ended ? likeliest.start : "wait";
    if (ofEvents)
      this.sink.note(`its records are events, so what they list under ${quoted(ofEvents.key)} was not read as events`);
    if (isEvent) for (const { key } of lists) this.ownLists.add(nfc(key));
    return undefined;
  }

  /** @param rest The members of a wrapper that follow its list. */
  hasSecondList(rest: object): boolean {
    const isList = ([key, value]: [string, unknown]): boolean =>
      Array.isArray(value) && (EVENTS.test(key) || this.isEvent(value[0]));
    const keys = Object.entries(rest).flatMap((member) => (isList(member) ? member[0] : []));
    if (keys.some((key) => !this.named || EVENTS.test(key))) return true;
    for (const key of keys) this.noteUnread(key);
    return false;
  }

  goesOnAsEvent(rest: object): boolean {
    return this.trusted && Object.keys(rest).length > 2 && this.isEvent(rest);
  }

  private noteUnread(key: string): void {
    this.sink.note(`what it lists under ${quoted(key)}, beside its events, was not read`);
  }

  private listsOf(text: string, start: number): List[] {
    const lists: List[] = [];
    for (let at: number | JsonFault = start; typeof at === "number" && lists.length < 20; ) {
      MEMBER.lastIndex = at;
      const key = MEMBER.exec(text)?.[1];
      if (key === undefined) break;
      const from = MEMBER.lastIndex;
      at = this.endOf(text, from);
      FIRST_ITEM.lastIndex = from;
      if (!FIRST_ITEM.test(text)) continue;
      const itemStart = FIRST_ITEM.lastIndex;
      const itemEnd = text[itemStart] === "{" ? this.endOf(text, itemStart) : undefined;
      const item = typeof itemEnd === "number" ? text.slice(itemStart, itemEnd) : undefined;
      lists.push({ key, start: from, length: (typeof at === "number" ? at : at.at) - from, item });
    }
    return lists;
  }

  private isEvent(value: unknown): boolean {
    return this.natureOf(value) !== "no event";
  }

  private natureOf(value: unknown): Nature {
    if (typeof value !== "object" || value === null) return "no event";
    const leaves = new Map<string, Value>();
    const add = (part: unknown, path: string): void => {
      if (typeof part !== "object") leaves.set(nfc(path), part as Value);
      else if (part !== null && path.length < 200 && leaves.size < MOST_LEAVES) {
        for (const [key, inner] of Object.entries(part)) add(inner, `${path}.${key}`);
      }
    };
    for (const [key, part] of Object.entries(value)) add(part, key);
    return this.sink.natureOf(leaves);
  }
}

/** Where no item is an event as it stands, the error should be about the columns of these. */
function likeliestOf(lists: readonly List[]): List | undefined {
  const filled = lists.filter(({ item }) => item !== undefined).sort((a, b) => b.length - a.length);
  return lists.find(({ key }) => PAGE.test(key)) ?? filled[0];
}
