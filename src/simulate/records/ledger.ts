import type { Decision } from "../../analysis/decision.js";
import { labelOf, shown } from "../../compile/name-table.js";
import type { Obligation, Policy } from "../../compile/policy.js";
import type { Duty, DutyDetails, EventRecord, Permitted } from "../duty.js";
import { type DutyState, STATE_NAMES } from "../duty-states.js";
import type { Journal } from "../store/table.js";
import { Rows } from "./rows.js";

export interface Task {
  readonly action: string;
  readonly resource: string;
}

export interface DutyRecord {
  readonly obligation: Obligation;
  readonly holder: string | undefined;
  readonly except: string | undefined;
  /** Patterns have their `*`. */
  readonly action: string;
  readonly resource: string;
  /** Only if one of those two is a name that ends in a star: both, with that star as `\*`. */
  readonly exact?: Task;
  readonly state: DutyState;
  /** None if it opened at the start. */
  readonly openedBy: EventRecord | undefined;
  /** None if it is pending, or its deadline passed. */
  readonly settledBy: EventRecord | undefined;
  /** The event that did it after its deadline. */
  readonly lateEvent: EventRecord | undefined;
  /** None if it has none, or is paused. */
  readonly deadline: number | undefined;
  readonly isPaused: boolean;
  /** None for `anyone`. */
  readonly permitted: Permitted | undefined;
  /** The number of the event that last took the permission away, if one did. */
  readonly permissionLostBy: number | undefined;
}

type Always = "always" | "not always";

const DECISIONS = ["grant", "deny", "undetermined"] as const;
const PERMITTED = ["always", "sometimes", "never"] as const;

const EVENT = { number: 0, time: 1, subject: 2, action: 3, resource: 4, decision: 5, isListed: 6 } as const;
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
  lateEvent: 10,
  isPaused: 11,
  order: 12,
} as const;

/** A duty as it is now. It must have details. */
export function dutyRecord(policy: Policy, duty: Duty): DutyRecord {
  const { obligation, holder, except, state, deadline } = duty;
  const { openedBy, settledBy, lateEvent, permitted, lostBy } = duty.details as DutyDetails;
  return {
    obligation,
    holder,
    except,
    ...requestOf(policy, obligation, duty.resource),
    state,
    openedBy,
    settledBy,
    lateEvent,
    deadline: deadline === Infinity ? undefined : deadline,
    isPaused: duty.paused !== undefined,
    permitted: obligation.holders === "anyone" ? undefined : permitted,
    permissionLostBy: lostBy,
  };
}

function requestOf({ names }: Policy, obligation: Obligation, text: string): Task & Pick<DutyRecord, "exact"> {
  const named = { text, pattern: obligation.resource.pattern };
  const plain = { action: names.action.name(obligation.action), resource: shown(named) };
  const exact = {
    action: names.action.label(obligation.action),
    resource: names.resource.parts ? plain.resource : labelOf(named),
  };
  return exact.action === plain.action && exact.resource === plain.resource ? plain : { ...plain, exact };
}

/** Each duty that was pending or changed in this run, and each access that was not granted, in little memory. */
export class Ledger {
  private readonly events: Rows;
  private readonly dutyRows: Rows;
  /** A duty that an earlier run left overdue gets its row only when it is done late. */
  private isInOrder = true;
  private lastKept: EventRecord | undefined;
  private readonly forgetLast = (): void => {
    this.lastKept = undefined;
  };

  constructor(
    private readonly policy: Policy,
    private readonly journal: Journal,
  ) {
    this.events = new Rows(Object.keys(EVENT).length, journal);
    this.dutyRows = new Rows(Object.keys(DUTY).length, journal);
  }

  addAccess(event: EventRecord): void {
    this.events.set(this.keep(event), EVENT.isListed, 1);
  }

  /** Writes a duty as it is now, in a new row if it has none. It must have details. */
  update(duty: Duty): void {
    const rows = this.dutyRows;
    const details = duty.details as DutyDetails;
    if (details.ledgerRow < 0) this.addRow(duty, details);
    const row = details.ledgerRow;
    rows.set(row, DUTY.state, STATE_NAMES.indexOf(duty.state));
    rows.set(row, DUTY.deadline, duty.deadline === Infinity ? undefined : duty.deadline);
    rows.set(row, DUTY.permitted, PERMITTED.indexOf(details.permitted));
    rows.set(row, DUTY.lostBy, details.lostBy);
    if (details.settledBy) rows.set(row, DUTY.settledBy, this.keep(details.settledBy));
    if (details.lateEvent) rows.set(row, DUTY.lateEvent, this.keep(details.lateEvent));
    if (duty.obligation.paused) rows.set(row, DUTY.isPaused, duty.paused ? 1 : undefined);
  }

  /** Adds a duty that another run has reported. A pattern's `resource` is its prefix. */
  add(duty: Omit<DutyRecord, "action">): void {
    const rows = this.dutyRows;
    const row = rows.add();
    rows.set(row, DUTY.obligation, duty.obligation.index);
    for (const name of ["holder", "except", "resource"] as const) rows.setText(row, DUTY[name], duty[name]);
    for (const name of ["openedBy", "settledBy", "lateEvent"] as const) {
      const event = duty[name];
      if (event) rows.set(row, DUTY[name], this.keep(event));
    }
    rows.set(row, DUTY.state, STATE_NAMES.indexOf(duty.state));
    rows.set(row, DUTY.deadline, duty.deadline);
    rows.set(row, DUTY.isPaused, Number(duty.isPaused));
    rows.set(row, DUTY.permitted, PERMITTED.indexOf(duty.permitted ?? "always"));
    rows.set(row, DUTY.lostBy, duty.permissionLostBy);
  }

  private addRow(duty: Duty, details: DutyDetails): void {
    const rows = this.dutyRows;
    const row = rows.add();
    this.journal.willChange(details);
    details.ledgerRow = row;
    if (row > 0 && duty.order < (rows.get(row - 1, DUTY.order) as number)) this.isInOrder = false;
    rows.set(row, DUTY.order, duty.order);
    rows.set(row, DUTY.obligation, duty.obligation.index);
    rows.setText(row, DUTY.holder, duty.holder);
    rows.setText(row, DUTY.except, duty.except);
    rows.setText(row, DUTY.resource, duty.resource);
    rows.set(row, DUTY.openedBy, details.openedBy && this.keep(details.openedBy));
  }

  /** The row of an event. One that is kept several times in a row has one. */
  private keep(event: EventRecord): number {
    const { events } = this;
    if (this.lastKept === event) return events.size - 1;
    this.lastKept = event;
    if (this.journal.isOpen) this.journal.onRollBack(this.forgetLast);
    const row = events.add();
    events.set(row, EVENT.number, event.number);
    events.set(row, EVENT.time, event.time);
    events.setText(row, EVENT.subject, event.subject);
    events.setText(row, EVENT.action, event.action);
    events.setText(row, EVENT.resource, event.resource);
    events.set(row, EVENT.decision, event.decision && DECISIONS.indexOf(event.decision));
    return row;
  }

  private duty(row: number): DutyRecord {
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
      ...requestOf(this.policy, obligation, rows.getText(row, DUTY.resource) as string),
      state: STATE_NAMES[rows.get(row, DUTY.state) as number] as DutyState,
      openedBy: event(DUTY.openedBy),
      settledBy: event(DUTY.settledBy),
      deadline: rows.get(row, DUTY.deadline),
      lateEvent: event(DUTY.lateEvent),
      isPaused: rows.get(row, DUTY.isPaused) === 1,
      permitted: obligation.holders === "anyone" ? undefined : PERMITTED[rows.get(row, DUTY.permitted) as number],
      permissionLostBy: rows.get(row, DUTY.lostBy),
    };
  }

  /** All duties, or those in one state, or of those the ones whose holder was or was not always permitted. */
  *duties(state?: DutyState, permitted?: Always): Generator<DutyRecord> {
    const rows = this.dutyRows;
    const order = (row: number): number => rows.get(row, DUTY.order) as number;
    const sorted = this.isInOrder ? undefined : [...Array(rows.size).keys()].sort((a, b) => order(a) - order(b));
    for (let at = 0; at < rows.size; at++) {
      const row = sorted?.[at] ?? at;
      if (this.is(row, state, permitted)) yield this.duty(row);
    }
  }

  count(state: DutyState, permitted: Always): number {
    let count = 0;
    for (let row = 0; row < this.dutyRows.size; row++) if (this.is(row, state, permitted)) count++;
    return count;
  }

  /** The events that were not granted, or those with one answer. */
  *accesses(answer?: Exclude<Decision, "grant">): Generator<EventRecord> {
    for (let row = 0; row < this.events.size; row++) {
      if (!this.events.get(row, EVENT.isListed)) continue;
      if (!answer || DECISIONS[this.events.get(row, EVENT.decision) as number] === answer) yield this.event(row);
    }
  }

  private is(row: number, state: DutyState | undefined, permitted: Always | undefined): boolean {
    const rows = this.dutyRows;
    if (state && STATE_NAMES[rows.get(row, DUTY.state) as number] !== state) return false;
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
