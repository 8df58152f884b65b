// The limits on one run of a strategy.

import { CbacoError } from "../source/error.js";
import { heapInUse, heapLimit, isMemoryFull } from "../source/memory.js";
import type { Span } from "../source/source.js";
import { counted, figure, quoted } from "../source/wording.js";
import type { Rule } from "../syntax/strategy/script.js";

export const DEFAULT_MAX_STEPS = 10_000_000;

const DEEPEST = 1_000_000;
const WORK_BETWEEN_LOOKS = 1 << 14;
/** The share of the heap that one run may add, so that a run without end stops soon. */
const GROWTH = 0.25;

/** Stops a run that would not end, or that would fill the memory, and says where it was. */
export class Budget {
  /** How many candidates one search for a match may try. */
  readonly tries: number;
  private applications = 0;
  private turns = 0;
  private work = 0;
  private ceiling: number | undefined = undefined;
  /** The loop or recursive call that has gone round most often. */
  private longest: Span | undefined = undefined;
  private longestCount = 0;

  constructor(readonly maxSteps: number) {
    this.tries = 10 * Math.max(maxSteps, DEFAULT_MAX_STEPS);
  }

  reset(): void {
    this.applications = this.turns = this.work = this.longestCount = 0;
    this.longest = this.ceiling = undefined;
  }

  applied(span: Span): void {
    if (++this.applications > this.maxSteps) throw this.exceeded(span);
    this.grew(span);
  }

  /** A loop went round, or a strategy was called. Turns that rewrite nothing have a limit of their own. */
  turned(span: Span, count: number): void {
    if (count > this.longestCount) {
      this.longest = span;
      this.longestCount = count;
    }
    if (++this.turns - this.applications > this.maxSteps) throw this.exceeded(span);
    this.grew(span);
  }

  /** Something was allocated that may be kept. */
  grew(span: Span): void {
    if (++this.work % WORK_BETWEEN_LOOKS === 0) this.checkMemory(span);
  }

  checkMemory(span: Span): void {
    const used = heapInUse();
    // What was there before the run counts thrice, to leave room for garbage that is not yet collected.
    this.ceiling ??= 3 * used + GROWTH * heapLimit();
    if (used < this.ceiling && !isMemoryFull()) return;
    throw new CbacoError(`stopped after ${counted(this.applications, "step")}, as the run takes too much memory`, {
      span: this.longest ?? span,
      hint: "a lower --max-steps stops sooner; if the run should end, NODE_OPTIONS=--max-old-space-size=MB gives it more",
    });
  }

  checkDepth(depth: number, span: Span): void {
    if (depth <= DEEPEST) return;
    throw new CbacoError(`stopped here, with strategies nested more than ${figure(DEEPEST)} deep`, {
      span,
      hint: "this recursion seems never to end, whatever --max-steps allows; `repeat` and `while` do not nest",
    });
  }

  exceeded(span: Span): CbacoError {
    return new CbacoError(`stopped here after ${counted(this.maxSteps, "step")}, the limit of --max-steps`, {
      span: this.longest ?? span,
      hint: "if the run should end, raise --max-steps; a loop takes a bound, as in `repeat(S)(100)`",
    });
  }

  searchedTooLong(rule: Rule): CbacoError {
    return new CbacoError(`stopped looking for a match of ${quoted(rule.name)} after ${figure(this.tries)} tries`, {
      span: rule.span,
      hint: "join the rule's nodes by edges or by equal attributes; a --max-steps above the default allows more tries",
    });
  }
}
