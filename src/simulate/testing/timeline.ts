// Reads the times of a test's steps.
import { plainClock } from "../../history/time.js";
import { CbacoError } from "../../source/error.js";
import type { Clock } from "../../source/event.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { AtLine, TestStatement } from "../../syntax/policy/ast.js";
import { DURATION, readDuration } from "../../syntax/policy/numbers.js";

/** Where a test with no date starts, if its policy needs one. It is a Monday. */
const USUAL_START = Date.UTC(2001, 0, 1) * 1000;

/** When each step of a test happens. If the first is a date, that date is the start; otherwise no step may be one. */
export class Timeline {
  /** Reads a `by` time as the steps' times are read: a date or seconds, or else a duration from the start. */
  readonly clock: Clock;
  readonly start: number;
  private readonly startsWithDate: boolean;
  private readonly times = new Map<AtLine, number>();

  /** Throws a `CbacoError` at a time that cannot be read, or goes back. */
  constructor({ lines }: TestStatement, needsDates: boolean) {
    const steps = lines.filter((line) => line.kind === "at");
    const [first] = steps;
    this.startsWithDate = first?.time.kind === "literal";
    const plain = plainClock(this.startsWithDate || needsDates ? "date" : "seconds");
    this.clock = {
      kind: plain.kind,
      read: (text, as) =>
        as !== "date" && DURATION.test(text) ? this.start + readDuration(text) : plain.read(text, as),
    };
    this.start = first && this.startsWithDate ? this.read(first) : needsDates ? USUAL_START : 0;
    steps.forEach((step, at) => {
      const [time, earlier] = [this.read(step), steps[at - 1]];
      if (earlier && time < this.timeOf(earlier)) {
        throw new CbacoError(`time goes back, from ${quoted(textOf(earlier.time))} to ${quoted(textOf(step.time))}`, {
          span: step.time,
          hint: "a duration counts from the start of the test, not from the step before",
        });
      }
      this.times.set(step, time);
    });
  }

  timeOf(step: AtLine): number {
    return this.times.get(step) as number;
  }

  private read({ time }: AtLine): number {
    if (time.kind === "duration") return this.start + time.microseconds;
    const date = plainClock("date").read(String(time.value));
    if (date === undefined) {
      throw new CbacoError(`cannot read ${quoted(String(time.value))} as a date`, {
        span: time,
        hint: 'write a date as in `at "2026-03-01T09:00:00Z"`, and a duration without quotes',
      });
    }
    if (this.startsWithDate) return date;
    throw new CbacoError("this test starts with a duration, so there is no telling how much later a date is", {
      span: time,
      hint: "start the test with a date; durations then count from it",
    });
  }
}
