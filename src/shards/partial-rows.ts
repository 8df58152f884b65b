// The rows of a partial result: what a shard's ledger and records hold, as plain data and back.
import type { Decision } from "../analysis/decision.js";
import type { Values } from "../compile/form.js";
import type { LookBack, Never, Obligation, Policy } from "../compile/policy.js";
import type { EventRecord, Permitted } from "../simulate/duty.js";
import type { DutyState } from "../simulate/duty-states.js";
import type { DutyRecord } from "../simulate/records/ledger.js";
import type { Breach, LookBackResult } from "../simulate/records/records.js";

type Nullable<Tuple> = { [At in keyof Tuple]: Tuple[At] | null };

export type EventRow = readonly [number: number, time: number, action: string, ...Nullable<[string, string, Decision]>];

export function eventRow({ number, time, action, subject, resource, decision }: EventRecord): EventRow {
  return [number, time, action, subject ?? null, resource ?? null, decision ?? null];
}

export function eventFrom([number, time, action, subject, resource, decision]: EventRow): EventRecord {
  return {
    number,
    time,
    subject: subject ?? undefined,
    action,
    resource: resource ?? undefined,
    decision: decision ?? undefined,
  };
}

/** What a single run orders a duty by, besides what its record shows. Few duties need either. */
export interface DutyOrder {
  /** When the clock opened it. */
  readonly instant?: number;
  /** If one event may open several with the same holder and resource: the deadline that it opened with, and its values. */
  readonly terms?: readonly [deadline: number | null, ...texts: string[]];
}

export type DutyRow = readonly [
  obligation: number,
  resource: string,
  state: DutyState,
  ...Nullable<
    [
      holder: string,
      except: string,
      deadline: number,
      isPaused: boolean,
      permitted: Permitted,
      lostBy: number,
      openedBy: EventRow,
      settledBy: EventRow,
      lateEvent: EventRow,
      order: DutyOrder,
    ]
  >,
];

export function dutyRow(duty: DutyRecord, order: DutyOrder | undefined): DutyRow {
  const { obligation, resource, openedBy, settledBy, lateEvent } = duty;
  return [
    obligation.index,
    obligation.resource.pattern ? resource.slice(0, -1) : resource,
    duty.state,
    duty.holder ?? null,
    duty.except ?? null,
    duty.deadline ?? null,
    duty.isPaused || null,
    duty.permitted ?? null,
    duty.permissionLostBy ?? null,
    openedBy ? eventRow(openedBy) : null,
    settledBy ? eventRow(settledBy) : null,
    lateEvent ? eventRow(lateEvent) : null,
    order ?? null,
  ];
}

/** A pattern's `resource` is its prefix. */
export function dutyFrom(
  policy: Policy,
  row: DutyRow,
): Omit<DutyRecord, "action"> & { readonly order: DutyOrder | null } {
  const [index, resource, state, holder, except, deadline, isPaused, permitted, lostBy, opened, settled, late, order] =
    row;
  return {
    obligation: policy.obligations[index] as Obligation,
    holder: holder ?? undefined,
    except: except ?? undefined,
    resource,
    state,
    openedBy: opened ? eventFrom(opened) : undefined,
    settledBy: settled ? eventFrom(settled) : undefined,
    lateEvent: late ? eventFrom(late) : undefined,
    deadline: deadline ?? undefined,
    isPaused: isPaused === true,
    permitted: permitted ?? undefined,
    permissionLostBy: lostBy ?? undefined,
    order,
  };
}

export interface BreachRow {
  readonly rule: number;
  readonly event: EventRow;
  readonly values: readonly string[];
  readonly lookBacks: readonly (Omit<LookBackResult, "lookBack" | "outer"> & {
    readonly lookBack: number;
    readonly outer: readonly (string | null | undefined)[];
  })[];
}

export function breachRow({ rule, event, values, lookBacks }: Breach): BreachRow {
  const results = lookBacks.map((result) => ({ ...result, lookBack: result.lookBack.index }));
  return { rule: rule.index, event: eventRow(event), values, lookBacks: results };
}

export function breachFrom(policy: Policy, { rule, event, values, lookBacks }: BreachRow): Breach {
  return {
    rule: policy.nevers[rule] as Never,
    event: eventFrom(event),
    values,
    lookBacks: lookBacks.map((result) => ({
      ...result,
      lookBack: policy.lookBacks[result.lookBack] as LookBack,
      outer: result.outer.map((value) => value ?? undefined) as Values,
    })),
  };
}
