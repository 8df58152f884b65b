// What the records of a JSON file have in common, and the regular expression that reads any such record.
import { nfc } from "../../source/normal-form.js";
import { ANY_TEXT, anyContainer, NUMBER, PLAIN_TEXT } from "./json-value.js";
import { LIST_MARK, UNWANTED } from "./records.js";

const MOST_PLACES = 400;
/** What an opaque place counts for, since its pattern is long. */
const OPAQUE_PLACES = 10;
const DEEPEST = 10;
const LONGEST_PATH = 200;
const LITERAL = `${NUMBER}|true|false|null`;

/** What has been seen at one place in records. */
interface Place {
  readonly key: string;
  readonly column: string;
  text: boolean;
  literal: boolean;
  /** An object or a list in which nothing is wanted, so that its keys do not matter. */
  opaque: boolean;
  /** Each record's keys are a subsequence of these, so a key stands twice if records differ in their order. */
  members: Place[] | undefined;
  items: Place[] | undefined;
}

/** What a group of the pattern holds. */
export interface Capture {
  readonly slot: number;
  readonly literal: boolean;
}

export interface Style {
  /** A pattern for what may stand between tokens. */
  readonly blank: string;
  readonly escapes: boolean;
}

/** The keys and kinds of value that a file's records have had so far, up to a size. */
export class Outline {
  /** Goes up whenever something is learnt. */
  version = 0;
  private places = 0;
  private readonly root = newPlace("", "");

  constructor(private readonly isOpaque: (column: string) => boolean) {}

  learn(value: unknown, place: Place = this.root, depth: number = 0): void {
    if (typeof value !== "object" || value === null) {
      const kind = typeof value === "string" ? "text" : "literal";
      if (!place[kind]) this.version++;
      place[kind] = true;
      return;
    }
    if (place.opaque) return;
    place.opaque = depth > 0 && !place.members && !place.items && this.isOpaque(place.column);
    if (place.opaque) {
      this.version++;
      this.places += OPAQUE_PLACES;
      return;
    }
    const kind = Array.isArray(value) ? "items" : "members";
    if (!place[kind]) this.version++;
    place[kind] ??= [];
    const inside = place[kind];
    let next = 0;
    for (const [key, part] of Object.entries(value)) {
      let at = inside.findIndex((each, index) => index >= next && each.key === key);
      if (at < 0) {
        const column = nfc(depth === 0 ? key : `${place.column}.${key}`);
        if (this.places >= MOST_PLACES || depth === DEEPEST || column.length > LONGEST_PATH) return;
        this.places++;
        at = next;
        inside.splice(at, 0, newPlace(key, column));
      }
      this.learn(part, inside[at] as Place, depth + 1);
      next = at + 1;
    }
  }

  /** A pattern that matches only valid JSON, with only columns that have been seen. It never backtracks far. */
  pattern({ blank, escapes }: Style, slotOf: (column: string) => number): { source: string; captures: Capture[] } {
    const captures: Capture[] = [];
    const leaf = (column: string, literal: boolean): string => {
      const slot = slotOf(column);
      if (slot !== UNWANTED) captures.push({ slot, literal });
      const group = `(${slot === UNWANTED ? "?:" : ""}${literal ? LITERAL : escapes ? ANY_TEXT : PLAIN_TEXT})`;
      return literal ? group : `"${group}"`;
    };
    const ifEmpty = (column: string): string => {
      const slot = slotOf(column + LIST_MARK);
      if (slot === UNWANTED) return "";
      captures.push({ slot, literal: false });
      return "(?:()(?=\\])|(?!\\]))";
    };
    const member = (place: Place): string => {
      const key = JSON.stringify(place.key).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
      return `(?:${key}${blank}:${blank}${value(place)}${blank}(?:,${blank}(?=")|(?=\\}))|(?!${key}))`;
    };
    const item = (place: Place): string => `(?:${value(place)}${blank}(?:,${blank}(?!\\])|(?=\\]))|(?=\\]))`;
    const value = ({ column, text, literal, opaque, members, items }: Place): string => {
      const forms = [
        text && leaf(column, false),
        literal && leaf(column, true),
        opaque && anyContainer(blank, escapes ? ANY_TEXT : PLAIN_TEXT),
        members && `\\{${blank}${members.map(member).join("")}\\}`,
        items && `\\[${blank}${ifEmpty(column)}${items.map(item).join("")}\\]`,
      ];
      return `(?:${forms.filter(Boolean).join("|")})`;
    };
    return { source: value(this.root), captures };
  }
}

function newPlace(key: string, column: string): Place {
  return { key, column, text: false, literal: false, opaque: false, members: undefined, items: undefined };
}
