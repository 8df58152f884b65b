import type { MultiDirectedGraph } from "graphology";

/** The path of a `.cbaco` file, or a policy's text. `include` and `use` are relative to `path`. */
export type PolicySource = string | { text: string; path?: string };

export type Decision = "grant" | "deny" | "undetermined";

/** Seconds, or a date as a `Date` or in ISO form. One history keeps to one kind. */
export type Time = number | string | Date;

export interface Finding {
  code: string;
  severity: "error" | "warning" | "note";
  message: string;
  file: string;
  line: number;
  column: number;
}

export interface Reason {
  file: string;
  line: number;
  /** The line as it is written, and what it adds to the answer. */
  text: string;
  fact: string;
}

/** The questions that a policy answers, and a monitor for the policy as its events have changed it. */
export interface Questions {
  /** Names are plain text, never patterns. One that the policy does not know gives "undetermined". */
  decide(principal: string, action: string, resource: string): Decision;
  explain(principal: string, action: string, resource: string): { decision: Decision; because: Reason[] };
  /** In these two, a final `*` makes a pattern, and a name that the policy neither declares nor covers throws. */
  whoCan(action: string, resource: string): { principals: string[]; partly: string[]; uncovered?: string[] };
  whatCan(principal: string): { action: string; resource: string }[];
  /** Judges every history that starts here. Throws if there is nothing to verify. */
  verify(options?: VerifyOptions): VerifiedProperty[];
  /** The rows of `cbaco relations`, one at a time. */
  relation(
    name: "PCA" | "SUB" | "OSUB" | "ARCA" | "BARCA" | "FORBID" | "PAR" | "BAR" | "UNDET" | "OCA" | "OPA",
  ): Iterable<readonly string[]>;
}

export interface VerifyOptions {
  /** The most events in a history. */
  depth?: number;
  /** In milliseconds, for all properties together. */
  timeout?: number;
  /** Makes every event a move, granted or not. */
  anyEvent?: boolean;
}

/** As in the JSON of `cbaco verify`. */
export interface VerifiedProperty {
  kind: "assertion" | "conflict" | "accountability";
  name: string;
  file: string;
  line: number;
  result: "broken" | "proved" | "bounded";
  /** Empty unless it is broken. */
  history: {
    time: string | number;
    subject?: string;
    action: string;
    resource?: string;
    [attribute: string]: unknown;
  }[];
  /** If time must pass after the last event. */
  now?: string | number;
  /** If it is broken: whether a shorter history was ruled out. */
  shortest?: boolean;
  message?: string;
  /** If it is bounded: no history of up to `depth` events breaks it, and `limit` ended the search. */
  depth?: number;
  limit?: "depth" | "time" | "memory" | "model";
  /** What a proof leaves out, or what stood in the way of one. */
  caveats: { file: string; line: number; message: string }[];
}

export interface MonitorOptions {
  /** What a monitor's `save` gave, or the content of a `--state` file. */
  state?: string | Uint8Array;
  /** Rules whose part of `state` is forgotten, if an edit to the policy has made it meaningless. */
  drop?: readonly string[];
  /** With "open", a duty is forgotten once no event can affect it, so that memory does not grow with the history. */
  keep?: "all" | "open";
  /** As `--timezone`: the zone of dates that name none, and of the days that periods count. UTC by default. */
  timezone?: string;
}

export interface Policy extends Questions {
  /** Starts a history, or goes on with one. Each monitor has a state of its own, and none changes the policy. */
  monitor(options?: MonitorOptions): Monitor;
  /** A new copy of the policy's port graph. A node's key is its type and its name, such as `P:ann`. */
  graph(): MultiDirectedGraph<Record<string, string | number | boolean>, Record<string, string | number | boolean>>;
}

/** Further fields are attributes. */
export interface PolicyEvent {
  time: Time;
  subject?: string | null;
  action: string;
  resource?: string | null;
  [attribute: string]: string | number | boolean | Date | null | undefined | readonly (string | number | boolean)[];
}

export interface FeedOptions {
  /** The event did not complete. By default its `lifecycle:transition` says, if it has one. */
  attempt?: boolean;
  /** As `--attempts`. */
  attempts?: "skip" | "keep";
}

/** As in the JSON of `cbaco simulate`. Events are numbered from 1, as they are fed. */
export interface Duty {
  obligation: string;
  /** Null for `any` and `anyone`. */
  holder: string | null;
  action: string;
  resource: string;
  /** Only if one of those two is a name that ends in a star, and no pattern: both, with that star as `\*`. */
  exact?: { action: string; resource: string };
  state: "pending" | "fulfilled" | "violated" | "cancelled";
  openedBy: number | null;
  settledBy: number | null;
  deadline: string | number | null;
  /** Null for `anyone`. */
  permitted: "always" | "sometimes" | "never" | null;
  /** The event that did it after its deadline, and by how many seconds. */
  lateEvent: number | null;
  lateBy: number | null;
}

/** What one event did. */
export interface Outcome {
  /** Null for an event with no subject or no resource. */
  decision: Decision | null;
  /** The duties that it opened or settled, and those whose deadline passed before it. */
  duties: Duty[];
  /** The overdue duties that it did. */
  late: Duty[];
  /** The `never` rules that it breached, with the values of their variables and a sentence for each look-back. */
  breaches: { rule: string; event: number; values: Record<string, string>; reasons: string[] }[];
  /** The assertions that it broke, and those that the clock has since the last event. */
  assertions: { file: string; line: number; message: string }[];
}

export interface Monitor extends Questions {
  /** Events must come in time order. */
  feed(event: PolicyEvent, options?: FeedOptions): Outcome;
  /** Moves only the clock, and returns the duties whose deadline has thereby passed. */
  advance(time: Time): Duty[];
  /**
   * The duties, or those in one state. After a restore they are those that were pending or have changed since, and with
   * `keep: "open"` those that are pending or overdue.
   */
  duties(state?: Duty["state"]): Duty[];
  /** The counts in the summary of `cbaco simulate`, by their names there. */
  summary(): Record<string, number>;
  /** All that the monitor's future depends on, as the text of a `--state` file. */
  save(): string;
}
