// Gives times to the steps of a path, so that each timer ends where the path has it end.
import type { Fact, Timer } from "./search/formula.js";
import type { Path } from "./search/search.js";

const MOST_ROUNDS = 200;

/**
 * The earliest time of each step, if there are such times. A step of the clock is `unit` after the instant that it is about.
 * @param earliest For each step. Events are `unit` apart too, unless that is one microsecond.
 */
export function schedule(path: Path<unknown>, earliest: readonly number[], unit: number): number[] | undefined {
  const times = [...earliest];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const moved = putLater(path, times, unit);
    if (moved !== true) return moved === false ? times : undefined;
  }
  return undefined;
}

/** Moves each step that is too early. Returns whether there was one, or undefined if that cannot help. */
function putLater({ steps, running: atFirst }: Path<unknown>, times: number[], unit: number): boolean | undefined {
  const startedAt = new Map<Fact, number>();
  let moved = false;
  const timeOf = (step: number): number => times[step] as number;
  const notBefore = (step: number, time: number): void => {
    moved ||= timeOf(step) < time;
    times[step] = Math.max(timeOf(step), time);
  };
  const endOf = (fact: Fact): number => {
    const step = startedAt.get(fact);
    return (fact.timer as Timer).end(step === undefined ? 0 : timeOf(step) - (steps[step]?.move.event ? 0 : unit));
  };
  /** A timer that would end too soon must start later, which one from before the start cannot. */
  const lasts = (fact: Fact, time: number): boolean => {
    const [step, shortfall] = [startedAt.get(fact), time - endOf(fact)];
    if (shortfall > 0 && step !== undefined) notBefore(step, timeOf(step) + shortfall);
    return shortfall <= 0 || step !== undefined;
  };
  let running = atFirst;
  for (const [at, step] of steps.entries()) {
    const { event, expires } = step.move;
    if (at > 0) notBefore(at, timeOf(at - 1) + (event && steps[at - 1]?.move.event && unit > 1 ? unit : 0));
    if (expires) notBefore(at, endOf(expires) + unit);
    const mayTie = (fact: Fact): boolean => !event && (fact.timer as Timer).rank >= (expires?.timer?.rank ?? -Infinity);
    if (!running.every((fact) => lasts(fact, timeOf(at) - (mayTie(fact) ? unit : 0)))) return undefined;
    for (const fact of step.started) startedAt.set(fact, at);
    running = step.running;
  }
  return running.every((fact) => lasts(fact, timeOf(steps.length - 1))) ? moved : undefined;
}
