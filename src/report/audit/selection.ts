import type { EventRecord } from "../../simulate/duty.js";
import { STATES_BY_URGENCY } from "../../simulate/duty-states.js";
import type { DutyRecord, Ledger } from "../../simulate/records/ledger.js";
import type { ChangeRecord } from "../../simulate/records/records.js";
import type { Simulation } from "../../simulate/simulation.js";
import { shareOut } from "./quota.js";
import type { Recorder } from "./recorder.js";

/** The rows that the page holds. Each list but the events has at most `recorder.most`, the gravest first to be kept. */
export interface Selection {
  /** In the order of opening. */
  readonly duties: readonly DutyRecord[];
  readonly accesses: readonly EventRecord[];
  readonly changes: readonly ChangeRecord[];
  /** The numbers of the events that broke an assertion or made a conflict. */
  readonly breaches: readonly number[];
  /** The first events and all that another row names, in the order of the history. */
  readonly events: readonly EventRecord[];
}

export function select(simulation: Simulation, recorder: Recorder): Selection {
  const { most } = recorder;
  const ledger = simulation.ledger as Ledger;
  const duties = selectDuties(simulation, ledger, most);
  const accesses = firstOf(most, ledger.accesses("deny"), ledger.accesses("undetermined"));
  const changes = firstOf(
    most,
    simulation.records.changes.filter(isUngranted),
    simulation.records.changes.filter((each) => !isUngranted(each)),
  );
  const { assertions, conflicts } = simulation.records;
  const breaches = firstOf(most, assertions, conflicts).flatMap(({ event }) => event ?? []);
  const events = new Map<number, EventRecord>();
  const keep = (event: EventRecord | undefined): void => {
    if (event) events.set(event.number, event);
  };
  for (const list of [recorder.first, accesses, recorder.evolution.events]) list.forEach(keep);
  for (const event of breaches) keep(recorder.changers.get(event));
  for (const { event } of changes) if (event !== undefined) keep(recorder.changers.get(event));
  for (const { openedBy, settledBy, permissionLostBy } of duties) {
    keep(openedBy);
    keep(settledBy);
    if (permissionLostBy !== undefined) keep(recorder.changers.get(permissionLostBy));
  }
  return { duties, accesses, changes, breaches, events: [...events.values()].sort(inHistoryOrder) };
}

export function inHistoryOrder(
  a: Pick<EventRecord, "time" | "number">,
  b: Pick<EventRecord, "time" | "number">,
): number {
  return a.time - b.time || a.number - b.number;
}

export function isUngranted({ decision }: ChangeRecord): boolean {
  return decision !== undefined && decision !== "grant";
}

function selectDuties({ duties: { totals } }: Simulation, ledger: Ledger, most: number): DutyRecord[] {
  let room = most;
  const take = (sizes: number[]): number[] => {
    const shares = shareOut(sizes, room);
    for (const share of shares) room -= share;
    return shares;
  };
  const quotas = new Map(STATES_BY_URGENCY.map((state) => [state, take(totals.map((each) => each[state]))]));
  const kept: DutyRecord[] = [];
  for (const duty of ledger.duties()) {
    if (kept.length === most) break;
    if (((quotas.get(duty.state) as number[])[duty.obligation.index] as number)-- > 0) kept.push(duty);
  }
  return kept;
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
