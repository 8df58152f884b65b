import { nfc } from "../../source/normal-form.js";
import { type Capture, Outline } from "./json-outline.js";
import { literalValue } from "./json-value.js";
import type { RecordSink, Slots } from "./records.js";

// Learning costs as much as reading hundreds of records slowly, which a small file would never win back.
const FIRST_LESSON = 1000;
const LONGEST_LESSON = 20_000;
// After this many misses, records are likely to have ever new keys, and only a sample is learnt from.
const EAGER_MISSES = 2000;
const SAMPLE = 32;
const LONGEST_WAIT = 1024;

/**
 * The fast path for records that are like those before them. One regular expression checks a whole record and cuts
 * out the wanted values, in a fraction of the time that `JSON.parse` takes.
 */
export class Shape {
  readonly slots: Slots = [];
  /** Whether some record has had a line end inside it. */
  spansLines = false;
  private spaced = false;
  private escapes = false;
  private outline = this.newOutline();
  private pattern = /(?!)/y;
  private captures: readonly Capture[] = [];
  /** What the pattern was made from. */
  private compiled = "";
  private misses: number;
  private nextCompile = 0;

  constructor(
    private readonly sink: RecordSink,
    firstLesson: number = FIRST_LESSON,
  ) {
    this.misses = -firstLesson;
  }

  /** Fills `slots` and returns where the record ends, or 0 if it needs the slow path. `normal` text is all in NFC. */
  read(text: string, start: number, normal: boolean): number {
    const { pattern, captures, slots, escapes } = this;
    if (this.compiled === "") return 0;
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (match === null) return 0;
    for (let index = 0; index < captures.length; index++) slots[(captures[index] as Capture).slot] = undefined;
    for (let index = 0; index < captures.length; index++) {
      const value = match[index + 1];
      if (value === undefined) continue;
      const { slot, literal } = captures[index] as Capture;
      if (slots[slot] !== undefined) return 0;
      if (literal) slots[slot] = literalValue(value);
      else if (escapes && value.includes("\\")) slots[slot] = nfc(JSON.parse(`"${value}"`));
      else slots[slot] = normal ? value : nfc(value);
    }
    return pattern.lastIndex;
  }

  /** Asks the sink anew about every column. */
  forget(): void {
    this.outline = this.newOutline();
    this.compiled = "";
    this.slots.length = 0;
    this.nextCompile = 0;
  }

  private newOutline(): Outline {
    return new Outline((column) => this.sink.wantsInside(column) === "nothing");
  }

  /** Takes in a valid record that `read` missed. */
  learn(record: string): void {
    if (++this.misses <= 0) return;
    this.spansLines ||= /[\r\n]/.test(record);
    if (record.length > LONGEST_LESSON || (this.misses > EAGER_MISSES && this.misses % SAMPLE !== 0)) return;
    this.spaced ||= /[,:{[][ \t]/.test(record);
    this.escapes ||= record.includes("\\");
    this.outline.learn(JSON.parse(record));
    const space = this.spansLines ? "[ \\t\\r\\n]" : "[ \\t]";
    const blank = this.spansLines || this.spaced ? `${space}*(?!${space})` : "";
    const knowledge = [this.outline.version, blank, this.escapes].join();
    if (knowledge === this.compiled || this.misses < this.nextCompile) return;
    const { source, captures } = this.outline.pattern({ blank, escapes: this.escapes }, (name) =>
      this.sink.slotOf(name),
    );
    this.pattern = new RegExp(source, "y");
    this.captures = captures;
    this.compiled = knowledge;
    // Compiling costs as much as reading hundreds of records slowly, so it waits for ever more misses.
    this.nextCompile = this.misses + Math.min(this.misses, LONGEST_WAIT);
  }
}
