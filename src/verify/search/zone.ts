// What is known of the running timers in a state: a bound on each difference among their ends and the present.
// So one state stands for every way to space out the same moves in time.
import type { Fact, Timer } from "./formula.js";

const NOW = 0;

/** Times are whole microseconds. A timer holds up to and including its end, and has run out one microsecond later. */
export class Zone {
  static readonly EMPTY = new Zone([], [[0]]);

  private constructor(
    /** In the order of their ids. Timer `i` is at place `i + 1`. */
    readonly timers: readonly Fact[],
    /** `bounds[i][j]` is the most that place `i` can be later than place `j`. Each is as tight as it can be. */
    private readonly bounds: number[][],
  ) {}

  /** Whether nothing is overdue, so that the state can be looked at. */
  get isSettled(): boolean {
    return this.limited(this.bounds, () => 0) !== undefined;
  }

  /** After a wait for an event. None if a timer must run out first. */
  beforeEvent(): Zone | undefined {
    return this.limited(this.delayed(), () => 0);
  }

  /** After a wait until the clock acts: just past the end of `expires`, or else at any time. None if another timer is first. */
  beforeClock(expires: Fact | undefined): Zone | undefined {
    const bounds = this.delayed();
    if (expires && !tighten(bounds, this.timers.indexOf(expires) + 1, NOW, -1)) return undefined;
    const rank = expires?.timer?.rank ?? -Infinity;
    return this.limited(bounds, (timer) => (timer.rank < rank ? 0 : 1));
  }

  /** With these timers stopped, and those started `ago` microseconds before the present. */
  changed(stopped: readonly Fact[], started: readonly Fact[], ago: number): Zone {
    const kept = this.timers.filter((fact) => !stopped.includes(fact) && !started.includes(fact));
    const timers = [...kept, ...started].sort((a, b) => a.id - b.id);
    // Each place is an old one plus something: a new timer is the present plus its length.
    const places = [
      { old: NOW, least: 0, most: 0 },
      ...timers.map((fact) => {
        const { least, most } = fact.timer as Timer;
        if (started.includes(fact)) return { old: NOW, least: least - ago, most: most - ago };
        return { old: this.timers.indexOf(fact) + 1, least: 0, most: 0 };
      }),
    ];
    const bounds = places.map((a) =>
      places.map((b) => (a === b ? 0 : at(this.bounds, a.old, b.old) + a.most - b.least)),
    );
    return new Zone(timers, bounds);
  }

  /** The other must have the same timers. */
  includes(other: Zone): boolean {
    return this.bounds.every((row, i) => row.every((bound, j) => bound >= at(other.bounds, i, j)));
  }

  private delayed(): number[][] {
    return this.bounds.map((row, i) => (i === NOW ? row.map((_, j) => (j === NOW ? 0 : Infinity)) : row.slice()));
  }

  /** With the present at most `slack` past the end of each timer. */
  private limited(given: readonly number[][], slack: (timer: Timer) => number): Zone | undefined {
    if (this.timers.length === 0) return this;
    const bounds = given.map((row) => row.slice());
    const possible = this.timers.every(({ timer }, i) => tighten(bounds, NOW, i + 1, slack(timer as Timer)));
    return possible ? new Zone(this.timers, bounds) : undefined;
  }
}

function at(bounds: readonly number[][], i: number, j: number): number {
  return (bounds[i] as number[])[j] as number;
}

/** Adds that place `a` is at most `most` later than place `b`. Returns whether that can be. */
function tighten(bounds: number[][], a: number, b: number, most: number): boolean {
  if (most + at(bounds, b, a) < 0) return false;
  if (most >= at(bounds, a, b)) return true;
  for (const row of bounds) {
    const toB = (row[a] as number) + most;
    for (let j = 0; j < row.length; j++) row[j] = Math.min(row[j] as number, toB + at(bounds, b, j));
  }
  return true;
}
