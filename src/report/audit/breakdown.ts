// Counts each rule's outcomes over the whole log: in all, by period, by group, and by distance from the deadline.
import type { Never, Obligation } from "../../compile/policy.js";
import type { DutyRecord, Ledger } from "../../simulate/records/ledger.js";
import { entry } from "../../source/multimap.js";
import { numberIn } from "../../source/number.js";
import type { Audit } from "./audit.js";
import { OUTCOME_NAMES, type Outcome, outcomeOf } from "./outcomes.js";
import { type Periods, periodsOf } from "./periods.js";
import type { Times } from "./times.js";

export type Counts = Record<Outcome, number>;

/** A person, a category, or a value of the attribute at that place of `--by`. */
export interface Group {
  readonly number: number;
  readonly by: "person" | "category" | number;
  /** None for those that have none. */
  readonly label: string | null;
  /** The lower end, if it is a range of numbers. */
  readonly from?: number;
}

export interface RuleCounts {
  readonly rule: Obligation | Never;
  readonly all: Counts;
  readonly byPeriod: Map<number, Counts>;
  readonly byGroup: Map<Group, Counts>;
  /** For each duty that had a deadline and was done, how long after it. That is 0 or less if it was done in time. */
  readonly margins: number[];
}

/** An attribute with more different numbers than this is cut into ranges. */
const MOST_NUMBERS = 12;
const RANGES = 8;
const NO_COUNTS = Object.fromEntries(OUTCOME_NAMES.map((name) => [name, 0])) as Counts;

export function noCounts(): Counts {
  return { ...NO_COUNTS };
}

export function sumOf(counts: Counts, outcomes: readonly Outcome[] = OUTCOME_NAMES): number {
  return outcomes.reduce((sum, name) => sum + counts[name], 0);
}

export function marginOf({ state, deadline, settledBy, lateEvent }: DutyRecord, times: Times): number | undefined {
  const done = state === "fulfilled" ? settledBy : lateEvent;
  return done && deadline !== undefined ? times.between(deadline, done.time) : undefined;
}

export class Breakdown {
  readonly periods: Periods;
  readonly obligations: readonly RuleCounts[];
  readonly nevers: readonly RuleCounts[];
  /** By the number of a set of traits. */
  readonly groupsOf: readonly (readonly Group[])[];

  constructor({ simulation, recorder }: Audit) {
    const { policy, firstTime = 0 } = simulation;
    const { times, dutyTraits, judgements } = recorder;
    const start = (rule: Obligation | Never): RuleCounts => ({
      rule,
      all: noCounts(),
      byPeriod: new Map(),
      byGroup: new Map(),
      margins: [],
    });
    this.periods = periodsOf(times, firstTime, recorder.lastTime ?? firstTime);
    this.obligations = policy.obligations.map(start);
    this.nevers = policy.nevers.map(start);
    this.groupsOf = groupsOfTraits(recorder);
    let at = 0;
    for (const duty of (simulation.ledger as Ledger).duties()) {
      const counts = this.obligations[duty.obligation.index] as RuleCounts;
      this.count(counts, outcomeOf(duty), recorder.openingOf(duty, at)?.time ?? firstTime, dutyTraits[at++] as number);
      const margin = marginOf(duty, times);
      if (margin !== undefined) counts.margins.push(margin);
    }
    judgements.rules.forEach((rule, at) => {
      const outcome = judgements.areBreaches[at] ? "breach" : "kept";
      this.count(
        this.nevers[rule] as RuleCounts,
        outcome,
        judgements.times[at] as number,
        judgements.traits[at] as number,
      );
    });
  }

  private count({ all, byPeriod, byGroup }: RuleCounts, outcome: Outcome, time: number, traits: number): void {
    all[outcome]++;
    entry(byPeriod, this.periods.of(time), noCounts)[outcome]++;
    for (const group of this.groupsOf[traits] as Group[]) entry(byGroup, group, noCounts)[outcome]++;
  }
}

function groupsOfTraits({ traits, dutyTraits, judgements }: Audit["recorder"]): Group[][] {
  const groups = new Map<string, Group>();
  const group = (by: Group["by"], label: string | null, from?: number): Group =>
    entry(groups, `${by} ${JSON.stringify(label)}`, () => ({ number: groups.size, by, label, from }));
  const ranges = traits.attributes.map((_, which) =>
    rangesOf([...dutyTraits, ...judgements.traits].flatMap((each) => traits.all[each]?.attributes[which] ?? [])),
  );
  return traits.all.map(({ person, categories, attributes }) => [
    group("person", person),
    ...(categories.length > 0 ? categories : [null]).map((name) => group("category", name)),
    ...attributes.map((value, which) => {
      const range = value === null ? undefined : ranges[which]?.findLast(([from]) => from <= Number(value));
      return range ? group(which, range[1], range[0]) : group(which, value);
    }),
  ]);
}

/** If the values are many different numbers: ranges that hold about as many each. */
function rangesOf(values: readonly string[]): (readonly [from: number, label: string])[] {
  const different = [...new Set(values)];
  if (different.length <= MOST_NUMBERS || different.some((value) => numberIn(value) === undefined)) return [];
  const sorted = Float64Array.from(values, Number).sort();
  const starts = [
    ...new Set(Array.from({ length: RANGES }, (_, at) => sorted[Math.floor((at * sorted.length) / RANGES)] as number)),
  ];
  return starts.map((from, at) => {
    const to = sorted.findLast((value) => value < (starts[at + 1] ?? Infinity));
    return [from, to === from ? String(from) : `${from} to ${to}`];
  });
}
