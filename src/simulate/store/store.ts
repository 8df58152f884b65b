// All that a run knows, and that its future depends on. The policy's state, the indexes of the engines and the port
// graph are derived from the compiled policy and these tables, so saving a run is a dump of them.
import type { Policy } from "../../compile/policy.js";
import type { Loss } from "../accountability/losses.js";
import type { Duty } from "../duty.js";
import type { Totals } from "../duty-states.js";
import type { PastRow } from "../look-backs/past-group.js";
import type { NeverTotals } from "../nevers.js";
import type { AssignmentEnd } from "../reactions/assignment-ends.js";
import type { SchemeTotals } from "../schemes/scheme-usage.js";
import type { PolicyChange } from "./policy-changes.js";
import { RisingKeys } from "./rising-keys.js";
import { policyChangeCodec } from "./saved-changes.js";
import { dutyCodec } from "./saved-duties.js";
import { type Codec, Journal, type Keyed, type SavedTable, Table } from "./table.js";

/** The counts of the summary that are not sums over some table. */
const COUNTS = [
  "events",
  "denied",
  "undetermined",
  "undecided",
  "unprocessed",
  "incomplete",
  "assertions",
  "conflicts",
  "changes",
  "ungrantedChanges",
  "unreadable",
  "attempts",
  "undeterminedAttempts",
  "drift",
  "outOfOrder",
  "skipped",
  "filtered",
  "ties",
] as const;

export type Counts = Record<(typeof COUNTS)[number], number>;

export interface Progress {
  /** Of the first event, and how far the clock has moved. In microseconds. */
  firstTime: number | undefined;
  time: number | undefined;
  /** Numbers the rows whose order matters. */
  nextOrder: number;
  /** Whether the policy knew the subject of some event. */
  metKnownSubject: boolean;
  /** The events that would have fulfilled a duty, but for having no subject. */
  subjectlessFulfilments: number;
}

/** A store as data that JSON can hold. It names rules and entities, and holds none of the compiled policy's numbers. */
export interface Dump {
  readonly counts: Partial<Counts>;
  readonly progress: Partial<Progress>;
  readonly tables: Readonly<Record<string, SavedTable>>;
  /** The policy's text has not changed since, so what was worked out from it need not be worked out again. */
  readonly isOfSamePolicy?: boolean;
}

interface Registered {
  readonly table: Table<string | number, unknown>;
  /** None if the rows are plain data already. */
  readonly codec: ((policy: Policy) => Codec<string | number, unknown>) | undefined;
}

export class Store {
  readonly journal = new Journal();
  /** As in the dump that it was loaded from. */
  isOfSamePolicy = false;
  private readonly registered = new Map<string, Registered>();

  readonly counts = Object.fromEntries(COUNTS.map((name) => [name, 0])) as Counts;
  readonly progress: Progress = {
    firstTime: undefined,
    time: undefined,
    nextOrder: 0,
    metKnownSubject: false,
    subjectlessFulfilments: 0,
  };

  /** How the assignments, grants, attributes and names differ from the policy as written. */
  readonly policyChanges = this.table<string, PolicyChange>("policyChanges", policyChangeCodec);
  /** When each assignment that was made `for` a period ends. */
  readonly assignmentEnds = this.table<string, AssignmentEnd>("assignmentEnds");
  /** The pending and the overdue duties, by `order`. */
  readonly duties = this.table<number, Duty>("duties", dutyCodec, new RisingKeys());
  /** What the look-backs have seen, by `order`. */
  readonly past = this.table<number, PastRow>("past", undefined, new RisingKeys());
  /** By a look-back's signature: how far the clock had moved when it was added to the policy, if at all. */
  readonly lookBackStarts = this.table<string, { readonly time?: number }>("lookBackStarts");
  /** By the name of the obligation, the `never` and the scheme. */
  readonly totals = this.table<string, Totals>("totals");
  readonly neverTotals = this.table<string, NeverTotals>("neverTotals");
  readonly schemeTotals = this.table<string, SchemeTotals>("schemeTotals");
  /** Those that the policy tests, and that some event has had. */
  readonly seenAttributes = this.table<string, true>("seenAttributes");
  /** Who has had the one duty of an obligation with no `after`. The key is `[obligation, holder]` as JSON. */
  readonly issued = this.table<string, true>("issued");
  /** The latest permits that events took away. */
  readonly losses = this.table<string, readonly Loss[]>("losses");
  /** The assertions that do not hold, and the pairs of statements that have been in conflict, by their text. */
  readonly brokenAssertions = this.table<string, true>("brokenAssertions");
  readonly knownConflicts = this.table<string, true>("knownConflicts");
  /** In which order members joined the category of an `at most`, since the last one is named when it breaks. */
  readonly joinOrder = this.table<string, number>("joinOrder");
  /** The subjects that the policy did not know when they acted, each with its order. */
  readonly unknownSubjects = this.table<string, number>("unknownSubjects");
  /** What an engine with a port graph knows besides the other tables. It is written before each dump and mark. */
  readonly graph = this.table<string, unknown>("graph");

  /** A row is left out if its rule is not in the policy. */
  static load(policy: Policy, dump: Dump): Store {
    const store = new Store();
    store.isOfSamePolicy = dump.isOfSamePolicy === true;
    Object.assign(store.counts, dump.counts);
    Object.assign(store.progress, dump.progress);
    for (const [name, { table, codec }] of store.registered) {
      const rows = dump.tables[name] ?? [];
      if (codec) codec(policy).load(rows, table);
      else for (const [key, row] of rows) table.set(key, copyOf(row));
    }
    return store;
  }

  dump(policy: Policy, leftOut: readonly string[] = []): Dump {
    const wanted = [...this.registered].filter(([name]) => !leftOut.includes(name));
    const tables = wanted.map(([name, { table, codec }]) => {
      const rows = codec?.(policy).save(table);
      return [name, rows ?? Array.from(table.entries(), ([key, row]) => [key, copyOf(row)] as const)] as const;
    });
    return { counts: { ...this.counts }, progress: { ...this.progress }, tables: Object.fromEntries(tables) };
  }

  /** Call this before each step of the run, which may change the counts and the progress. */
  beginStep(): void {
    this.journal.willChange(this.counts);
    this.journal.willChange(this.progress);
  }

  private table<Key extends string | number, Row>(
    name: string,
    codec?: (policy: Policy) => Codec<Key, Row>,
    byKey?: Keyed<Key, Row>,
  ): Table<Key, Row> {
    const table = new Table<Key, Row>(this.journal, byKey);
    this.registered.set(name, { table, codec } as Registered);
    return table;
  }
}

/** Rows change in place only at their top level, so a dump and a store can share whatever lies deeper. */
function copyOf(row: unknown): unknown {
  return typeof row === "object" && !Array.isArray(row) ? { ...row } : row;
}
