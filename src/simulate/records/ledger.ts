import type { Decision } from "../../analysis/decision.js";
import { shown } from "../../compile/name-table.js";
import type { Obligation, Policy } from "../../compile/policy.js";
import type { Duty, DutyState, Occurrence, Permitted } from "../duty.js";
import { Rows } from "./rows.js";

export interface EventRecord {
  readonly number: number;
  readonly time: number;
  readonly subject: string | undefined;
  readonly action: string;
  readonly resource: string | undefined;
  readonly decision: Decision | undefined;
}

export interface DutyRecord {
  readonly obligation: Obligation;
  readonly holder: string | undefined;
  readonly except: string | undefined;
  /** Patterns have their `*`. */
  readonly action: string;
  readonly resource: string;
  readonly state: DutyState;
  /** None if it opened at the start. */
  readonly openedBy: EventRecord | undefined;
  /** None if it is pending, or its deadline passed. */
  readonly settledBy: EventRecord | undefined;
  readonly deadline: number | undefined;
  readonly permitted: Permitted;
  /** The number of the event that last took the permission away, if one did. */
  readonly permissionLostBy: number | undefined;
}

type Always = "always" | "not always";

const DECISIONS = ["grant", "deny", "undetermined"] as const;
const STATES = ["pending", "fulfilled", "violated"] as const;
const PERMITTED = ["always", "sometimes", "never"] as const;

const EVENT = { number: 0, time: 1, subject: 2, action: 3, resource: 4, decision: 5 } as const;
const DUTY = {
  obligation: 0,
  holder: 1,
  except: 2,
  resource: 3,
  state: 4,
  openedBy: 5,
  settledBy: 6,
  deadline: 7,
  permitted: 8,
  lostBy: 9,
} as const;

/** Every duty, and every event that opened or settled one or was not granted, in the order of the history. */
export class Ledger {
  private readonly events = new Rows(Object.keys(EVENT).length);
  private readonly dutyRows = new Rows(Object.keys(DUTY).length);
  private lastKept: Occurrence | undefined;

  constructor(private readonly policy: Policy) {}

  /** The row of the current event, which is added the first time. */
  keep(occurrence: Occurrence): number {
    const { events } = this;
    if (this.lastKept === occurrence) return events.size - 1;
    this.lastKept = occurrence;
    const { event, decision } = occurrence;
    const row = events.add();
    events.set(row, EVENT.number, event.number);
    events.set(row, EVENT.time, event.time);
    events.setText(row, EVENT.subject, event.subject);
    events.setText(row, EVENT.action, event.action);
    events.setText(row, EVENT.resource, event.resource);
    events.set(row, EVENT.decision, decision && DECISIONS.indexOf(decision));
    return row;
  }

  open(duty: Duty, by: Occurrence | undefined): void {
    const rows = this.dutyRows;
    const row = rows.add();
    duty.row = row;
    rows.set(row, DUTY.obligation, duty.obligation.index);
    rows.setText(row, DUTY.holder, duty.holder);
    rows.setText(row, DUTY.except, duty.except);
    rows.setText(row, DUTY.resource, duty.resource);
    rows.set(row, DUTY.state, STATES.indexOf("pending"));
    rows.set(row, DUTY.openedBy, by && this.keep(by));
    if (duty.deadline !== Infinity) rows.set(row, DUTY.deadline, duty.deadline);
  }

  reschedule({ row, deadline }: Duty): void {
    this.dutyRows.set(row, DUTY.deadline, deadline === Infinity ? undefined : deadline);
  }

  settle(duty: Duty, state: DutyState, by: Occurrence | undefined): void {
    this.dutyRows.set(duty.row, DUTY.state, STATES.indexOf(state));
    this.dutyRows.set(duty.row, DUTY.settledBy, by && this.keep(by));
  }

  /** Notes what is known so far of whether the holder is permitted. */
  account(duty: Duty): void {
    this.dutyRows.set(duty.row, DUTY.permitted, PERMITTED.indexOf(duty.permitted));
    this.dutyRows.set(duty.row, DUTY.lostBy, duty.lostBy);
  }

  duty(row: number): DutyRecord {
    const rows = this.dutyRows;
    const obligation = this.policy.obligations[rows.get(row, DUTY.obligation) as number] as Obligation;
    const event = (column: number): EventRecord | undefined => {
      const at = rows.get(row, column);
      return at === undefined ? undefined : this.event(at);
    };
    return {
      obligation,
      holder: rows.getText(row, DUTY.holder),
      except: rows.getText(row, DUTY.except),
      action: this.policy.names.action.name(obligation.action),
      resource: shown({ text: rows.getText(row, DUTY.resource) as string, pattern: obligation.resource.pattern }),
      state: STATES[rows.get(row, DUTY.state) as number] as DutyState,
      openedBy: event(DUTY.openedBy),
      settledBy: event(DUTY.settledBy),
      deadline: rows.get(row, DUTY.deadline),
      permitted: PERMITTED[rows.get(row, DUTY.permitted) as number] as Permitted,
      permissionLostBy: rows.get(row, DUTY.lostBy),
    };
  }

  /** All duties, or those in one state, or of those the ones whose holder was or was not always permitted. */
  *duties(state?: DutyState, permitted?: Always): Generator<DutyRecord> {
    for (let row = 0; row < this.dutyRows.size; row++) if (this.is(row, state, permitted)) yield this.duty(row);
  }

  count(state: DutyState, permitted: Always): number {
    let count = 0;
    for (let row = 0; row < this.dutyRows.size; row++) if (this.is(row, state, permitted)) count++;
    return count;
  }

  /** The events that were not granted, or those with one answer. */
  *accesses(answer?: Exclude<Decision, "grant">): Generator<EventRecord> {
    for (let row = 0; row < this.events.size; row++) {
      const decision = DECISIONS[this.events.get(row, EVENT.decision) ?? 0];
      if (answer ? decision === answer : decision !== "grant") yield this.event(row);
    }
  }

  private is(row: number, state: DutyState | undefined, permitted: Always | undefined): boolean {
    const rows = this.dutyRows;
    if (state && STATES[rows.get(row, DUTY.state) as number] !== state) return false;
    return !permitted || (PERMITTED[rows.get(row, DUTY.permitted) as number] === "always") === (permitted === "always");
  }

  private event(row: number): EventRecord {
    const { events } = this;
    const decision = events.get(row, EVENT.decision);
    return {
      number: events.get(row, EVENT.number) as number,
      time: events.get(row, EVENT.time) as number,
      subject: events.getText(row, EVENT.subject),
      action: events.getText(row, EVENT.action) as string,
      resource: events.getText(row, EVENT.resource),
      decision: decision === undefined ? undefined : DECISIONS[decision],
    };
  }
}
