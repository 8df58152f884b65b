// The limits of one search, and its progress.
import { isMemoryFull } from "../../source/memory.js";

const WORK_BETWEEN_LOOKS = 2048;
const LOOKS_BETWEEN_MEMORY_CHECKS = 4;

/** Thrown to end a search that has met a limit. */
export class LimitReached extends Error {
  constructor(readonly limit: "time" | "memory" | "size") {
    super(`the search ran into its limit of ${limit}`);
  }
}

export class Budget {
  /** How many states were looked at. */
  states = 0;
  /** No history with fewer events breaks the property. */
  cleared = 0;
  /** The work so far, and the most that may be done. */
  spent = 0;
  allowance = Infinity;
  private endOfAttempt = Infinity;
  private work = 0;
  private looks = 0;

  constructor(
    /** As `Date.now` counts. */
    readonly deadline: number,
    private readonly onProgress?: (budget: Budget) => void,
  ) {}

  /** Undefined if the attempt would take more than so many units. */
  attempt<Result>(units: number, run: () => Result): Result | undefined {
    const outer = this.endOfAttempt;
    this.endOfAttempt = Math.min(outer, this.spent + units);
    try {
      return run();
    } catch (error) {
      if (error instanceof LimitReached && error.limit === "size" && this.spent <= Math.min(outer, this.allowance))
        return undefined;
      throw error;
    } finally {
      this.endOfAttempt = outer;
    }
  }

  /** A unit is about a microsecond of work, or up to a kilobyte that is kept. */
  spend(units: number = 1): void {
    this.work += units;
    if (this.work < WORK_BETWEEN_LOOKS) return;
    this.spent += this.work;
    this.work = 0;
    if (this.spent > Math.min(this.allowance, this.endOfAttempt)) throw new LimitReached("size");
    if (Date.now() > this.deadline) throw new LimitReached("time");
    if (++this.looks % LOOKS_BETWEEN_MEMORY_CHECKS === 0 && isMemoryFull()) throw new LimitReached("memory");
    this.onProgress?.(this);
  }
}
