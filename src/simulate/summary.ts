// The counts of a run, and the verdict that follows from them.
import type { Totals } from "./duty-states.js";
import type { Counts } from "./store/store.js";

/** The names are those of the JSON report. docs/simulate.md says what each counts. */
export interface Summary extends Readonly<Counts>, Readonly<Totals> {
  readonly strangers: number;
  readonly neverOpened: number;
  readonly breaches: number;
  readonly unseenAttributes: number;
  readonly misspelt: number;
  readonly unmatched: number;
  readonly newLookBacks: number;
}

export type Count = keyof Summary;

/** Every count, in the order of the report. */
export const COUNT_NAMES = [
  ...["events", "duties", "fulfilled", "pending", "violated", "denied", "undetermined", "invalid", "unprocessed"],
  ...["skipped", "strangers", "incomplete", "neverOpened", "undecided", "assertions", "conflicts", "changes"],
  ...["ungrantedChanges", "cancelled", "late", "breaches", "unreadable", "unseenAttributes", "misspelt", "attempts"],
  ...["ties", "unmatched", "drift", "outOfOrder", "newLookBacks", "undeterminedAttempts", "filtered"],
] as const satisfies readonly Count[];

type Words = readonly [one: string, many: string];

/** What was done wrong. */
export const FAULTS = {
  violated: ["duty violated", "duties violated"],
  breaches: ["breach", "breaches"],
  denied: ["access denied", "accesses denied"],
  assertions: ["assertion broken", "assertions broken"],
  conflicts: ["conflict", "conflicts"],
} as const satisfies Partial<Record<Count, Words>>;

/** Reasons to doubt that the policy saw what happened. A wrong mapping would otherwise look like a clean audit. */
export const DOUBTS = {
  undetermined: ["event that nothing permits", "events that nothing permits"],
  undecided: ["event with no subject or no resource", "events with no subject or no resource"],
  invalid: ["duty not issued because of its `by` time", "duties not issued because of their `by` time"],
  unprocessed: ["event that the strategy never made `now`", "events that the strategy never made `now`"],
  skipped: ["bad row", "bad rows"],
  strangers: ["subject that the policy does not know", "subjects that the policy does not know"],
  incomplete: ["event that lacks a value which a rule binds", "events that lack a value which a rule binds"],
  unreadable: ["event with a value that could not be compared", "events with a value that could not be compared"],
  unseenAttributes: ["tested attribute that no event has", "tested attributes that no event has"],
  misspelt: ["scheme whose action the log spells otherwise", "schemes whose action the log spells otherwise"],
  unmatched: ["event, and it matched no scheme", "events, and none matched any scheme"],
  neverOpened: ["obligation that issued no duty", "obligations that issued no duty"],
  attempts: ["attempt that had an effect", "attempts that had an effect"],
  ties: ["event whose order is in doubt", "events whose order is in doubt"],
  drift: ["event that the system decided otherwise", "events that the system decided otherwise"],
  outOfOrder: ["event that came after later ones were judged", "events that came after later ones were judged"],
  newLookBacks: ["look-back that lacks part of its past", "look-backs that lack part of their past"],
} as const satisfies Partial<Record<Count, Words>>;

export type Fault = keyof typeof FAULTS;
export type Doubt = keyof typeof DOUBTS;
export type Verdict = "clean" | "inconclusive" | "breached";

/** What a verdict is made from. */
export interface Tally {
  readonly summary: Summary;
  /** The summary before this run, if it goes on from a saved state. The verdict is then on what has come since. */
  readonly earlier?: Summary;
  /** The counts that the user expects, and that are therefore no doubt. */
  readonly accepted?: readonly Doubt[];
}

/** These say how things stand, so they are every run's own for as long as they last. */
const STANDING: readonly Count[] = [
  "pending",
  "neverOpened",
  "unseenAttributes",
  "misspelt",
  "unmatched",
  "newLookBacks",
];

/** What this run has added to the summary. */
export function ownCounts({ summary, earlier }: Tally): Summary {
  if (!earlier) return summary;
  const added = COUNT_NAMES.filter((name) => !STANDING.includes(name));
  return { ...summary, ...Object.fromEntries(added.map((name) => [name, Math.max(0, summary[name] - earlier[name])])) };
}

export function faultsOf(tally: Tally): Fault[] {
  const counts = ownCounts(tally);
  return (Object.keys(FAULTS) as Fault[]).filter((name) => counts[name] > 0);
}

/** How much of a count is in doubt. An attempt that nothing permits is not, since it did not happen. */
export function doubted(tally: Tally, name: Doubt): number {
  if (tally.accepted?.includes(name)) return 0;
  const counts = ownCounts(tally);
  return name === "undetermined" ? counts.undetermined - counts.undeterminedAttempts : counts[name];
}

export function doubtsOf(tally: Tally): Doubt[] {
  return (Object.keys(DOUBTS) as Doubt[]).filter((name) => doubted(tally, name) > 0);
}

/** Some events may be expected to lack a subject or a resource, but if all do, no access was audited. */
export function decidedNothing({ summary }: Tally): boolean {
  return summary.undecided === summary.events;
}

export function verdictOf(tally: Tally): Verdict {
  if (faultsOf(tally).length > 0) return "breached";
  return decidedNothing(tally) || doubtsOf(tally).length > 0 ? "inconclusive" : "clean";
}
