/** The counts of a run. Their names are those of the JSON report. */
export interface Summary {
  readonly events: number;
  readonly duties: number;
  readonly fulfilled: number;
  readonly pending: number;
  readonly violated: number;
  readonly denied: number;
  readonly undetermined: number;
  readonly invalid: number;
  readonly unprocessed: number;
  readonly skipped: number;
  readonly strangers: number;
  readonly incomplete: number;
  readonly neverOpened: number;
  /** The events that got no decision, for lack of a subject or a resource. */
  readonly undecided: number;
  /** The times that an assertion stopped holding, and that a conflict arose. */
  readonly assertions: number;
  readonly conflicts: number;
  /** The effects that changed the policy, and those of them whose event was not granted. */
  readonly changes: number;
  readonly ungrantedChanges: number;
}

export type Count = keyof Summary;

/** What was done wrong, with the words for one and for several. */
export const FAULTS = {
  violated: ["duty violated", "duties violated"],
  denied: ["access denied", "accesses denied"],
  assertions: ["assertion broken", "assertions broken"],
  conflicts: ["conflict", "conflicts"],
} as const satisfies Partial<Record<Count, readonly [string, string]>>;

/** Reasons to doubt that the policy saw what happened. A wrong mapping would otherwise look like a clean audit. */
export const DOUBTS = {
  undetermined: ["event that nothing permits", "events that nothing permits"],
  invalid: ["duty not issued because of its `by` time", "duties not issued because of their `by` time"],
  unprocessed: ["event that the strategy never made `now`", "events that the strategy never made `now`"],
  skipped: ["bad row", "bad rows"],
  strangers: ["subject that the policy does not know", "subjects that the policy does not know"],
  incomplete: [
    "event that lacks an attribute which a scheme binds",
    "events that lack an attribute which a scheme binds",
  ],
  neverOpened: ["obligation that issued no duty", "obligations that issued no duty"],
} as const satisfies Partial<Record<Count, readonly [string, string]>>;

export type Verdict = "clean" | "inconclusive" | "breached";

/** The counts of a table that are not zero. */
export function raised<Name extends Count>(summary: Summary, table: Readonly<Record<Name, unknown>>): Name[] {
  return (Object.keys(table) as Name[]).filter((name) => summary[name] > 0);
}

/** Some events rightly have no subject, but if all lack a subject or a resource, no access was audited. */
export function decidedNothing({ events, undecided }: Summary): boolean {
  return undecided === events;
}

export function verdictOf(summary: Summary): Verdict {
  if (raised(summary, FAULTS).length > 0) return "breached";
  return decidedNothing(summary) || raised(summary, DOUBTS).length > 0 ? "inconclusive" : "clean";
}
