// Chooses the rows that the page holds, when there are more than `--max-rows`.
import type { EventRecord } from "../../simulate/duty.js";
import { STATES_BY_URGENCY } from "../../simulate/duty-states.js";
import type { DutyRecord, Ledger } from "../../simulate/records/ledger.js";
import type { Breach, ChangeRecord, Drift } from "../../simulate/records/records.js";
import type { Audit } from "./audit.js";
import type { Breakdown, RuleCounts } from "./breakdown.js";
import { type Outcome, outcomeOf, outcomesIn } from "./outcomes.js";
import { evenly, shareOut } from "./quota.js";
import type { Moment } from "./steps.js";

/** A record, and its place among all of its kind. */
export type Placed<Item> = readonly [item: Item, at: number];

/** Each list but the events has at most `recorder.most` rows, the gravest first to be kept. */
export interface Selection {
  /** In the order of opening. */
  readonly duties: readonly Placed<DutyRecord>[];
  readonly breaches: readonly Placed<Breach>[];
  readonly accesses: readonly EventRecord[];
  readonly drifts: readonly Drift[];
  readonly changes: readonly ChangeRecord[];
  /** When an assertion broke or a conflict arose. */
  readonly policyFaults: readonly Moment[];
  /** The first events and all that another row names, in the order of the history. */
  readonly events: readonly EventRecord[];
}

export function select({ simulation, recorder }: Audit, breakdown: Breakdown): Selection {
  const { most, changers } = recorder;
  const { records } = simulation;
  const ledger = simulation.ledger as Ledger;
  const takesDuty = quotas(breakdown.obligations, STATES_BY_URGENCY.map(outcomesIn), most);
  const duties = placed(ledger.duties(), (duty) => takesDuty(duty.obligation.index, outcomeOf(duty)));
  const takesBreach = quotas(breakdown.nevers, [["breach"]], most);
  const breaches = placed(records.breaches, ({ rule }) => takesBreach(rule.index, "breach"));
  const accesses = firstOf(most, ledger.accesses("deny"), ledger.accesses("undetermined"));
  const drifts = firstOf(most, ...partition(records.drifts, ({ allowed }) => allowed));
  const changes = firstOf(most, ...partition(records.changes, isUngranted));
  const policyFaults = firstOf(most, records.assertions, records.conflicts).flatMap(({ event, time }): Moment[] => {
    const moment = event === undefined ? time !== undefined && { time } : changers.get(event);
    return moment ? [moment] : [];
  });
  const events = new Map<number, EventRecord>();
  const keep = (event: EventRecord | undefined): void => {
    if (event) events.set(event.number, event);
  };
  const keepChanger = (number: number | undefined): void => keep(changers.get(number ?? 0));
  for (const event of [...recorder.first, ...accesses]) keep(event);
  for (const { number } of [...recorder.evolution.moments, ...policyFaults]) keepChanger(number);
  for (const { event } of changes) keepChanger(event);
  for (const { event } of drifts) keep(event);
  for (const [{ event }] of breaches) keep(event);
  for (const [{ openedBy, settledBy, lateEvent, permissionLostBy }] of duties) {
    [openedBy, settledBy, lateEvent].forEach(keep);
    keepChanger(permissionLostBy);
  }
  const inOrder = [...events.values()].sort(recorder.inHistoryOrder);
  return { duties, breaches, accesses, drifts, changes, policyFaults, events: inOrder };
}

export function isUngranted({ decision }: ChangeRecord): boolean {
  return decision !== undefined && decision !== "grant";
}

/**
 * Gives room to each rank of outcomes in turn, and shares it among the rules. The function that it returns is asked
 * once about each record, and takes those of a rule and outcome evenly, so that the rows span the whole log.
 */
function quotas(
  rules: readonly RuleCounts[],
  ranks: readonly (readonly Outcome[])[],
  most: number,
): (rule: number, outcome: Outcome) => boolean {
  const takers = new Map<Outcome, (() => boolean)[]>();
  let room = most;
  for (const outcomes of ranks) {
    const sizes = outcomes.flatMap((outcome) => rules.map(({ all }) => all[outcome]));
    const shares = shareOut(sizes, room);
    const all = shares.map((share, at) => evenly(share, sizes[at] as number));
    for (const [at, outcome] of outcomes.entries()) takers.set(outcome, all.slice(at * rules.length));
    for (const share of shares) room -= share;
  }
  return (rule, outcome) => takers.get(outcome)?.[rule]?.() ?? false;
}

function placed<Item>(items: Iterable<Item>, takes: (item: Item) => boolean): Placed<Item>[] {
  const taken: Placed<Item>[] = [];
  let at = 0;
  for (const item of items) {
    if (takes(item)) taken.push([item, at]);
    at++;
  }
  return taken;
}

function partition<Row>(rows: readonly Row[], isFirst: (row: Row) => boolean): Row[][] {
  return [rows.filter(isFirst), rows.filter((row) => !isFirst(row))];
}

function firstOf<Row>(most: number, ...lists: Iterable<Row>[]): Row[] {
  const rows: Row[] = [];
  for (const list of lists) {
    for (const row of list) {
      if (rows.length === most) return rows;
      rows.push(row);
    }
  }
  return rows;
}
