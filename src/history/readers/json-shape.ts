import { nfc } from "../../source/normal-form.js";
import { type Leaf, literalValue, NUMBER, PLAIN_TEXT } from "./json-value.js";
import { type Slots, UNWANTED } from "./records.js";

const LONGEST = 20_000;
const MOST_LEAVES = 200;
const LITERAL = `${NUMBER}|true|false|null`;
const ANY_TEXT = `${PLAIN_TEXT}(?:\\\\(?:["\\\\/bfnrt]|u[\\da-fA-F]{4})${PLAIN_TEXT}){0,200}`;

type Capture = "plain" | "escaped" | "literal";

/**
 * Records that differ only in their values. Logs have few shapes, and one regular expression checks a whole record
 * and cuts out the wanted values in a fraction of the time that `JSON.parse` takes.
 */
export class Shape {
  readonly slots: Slots = [];

  private constructor(
    private readonly pattern: RegExp,
    private readonly targets: readonly number[],
    private readonly captures: readonly Capture[],
    /** How many line ends a record holds. */
    readonly lines: number,
  ) {}

  /** The shape of a valid record, unless it is too large to be worth it. */
  static of(text: string, start: number, end: number, leaves: readonly Leaf[], lines: number): Shape | undefined {
    if (end - start > LONGEST || leaves.length > MOST_LEAVES) return undefined;
    const targets: number[] = [];
    const captures: Capture[] = [];
    let source = "";
    let at = start;
    for (const leaf of leaves) {
      const wanted = leaf.slot !== UNWANTED;
      const escaped = text.slice(leaf.start, leaf.end).includes("\\");
      const capture = text[leaf.start] !== '"' ? "literal" : escaped ? "escaped" : "plain";
      const inside = capture === "literal" ? LITERAL : wanted && !escaped ? PLAIN_TEXT : ANY_TEXT;
      const group = wanted ? `(${inside})` : `(?:${inside})`;
      source += verbatim(text.slice(at, leaf.start)) + (capture === "literal" ? group : `"${group}"`);
      at = leaf.end;
      if (!wanted) continue;
      if (targets.includes(leaf.slot)) return undefined;
      targets.push(leaf.slot);
      captures.push(capture);
    }
    return new Shape(new RegExp(source + verbatim(text.slice(at, end)), "y"), targets, captures, lines);
  }

  /** Fills `slots` and returns where the record ends, or 0 if it has another shape. `normal` text is all in NFC. */
  read(text: string, start: number, normal: boolean): number {
    const { pattern, targets, captures, slots } = this;
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (match === null) return 0;
    for (let index = 0; index < targets.length; index++) {
      const value = match[index + 1] as string;
      const capture = captures[index];
      const slot = targets[index] as number;
      if (capture === "plain") slots[slot] = normal ? value : nfc(value);
      else slots[slot] = capture === "literal" ? literalValue(value) : nfc(JSON.parse(`"${value}"`));
    }
    return pattern.lastIndex;
  }
}

function verbatim(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
