import type { DutyState } from "../../simulate/duty.js";
import type { DutyRecord, EventRecord, Ledger } from "../../simulate/records/ledger.js";
import type { ChangeRecord, Simulation } from "../../simulate/simulation.js";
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
  const ledger = simulation.book.ledger as Ledger;
  const duties = selectDuties(simulation, ledger, most);
  const accesses = firstOf(most, ledger.accesses("deny"), ledger.accesses("undetermined"));
  const changes = firstOf(
    most,
    simulation.changes.filter(isUngranted),
    simulation.changes.filter((each) => !isUngranted(each)),
  );
  const { assertions, conflicts } = simulation.guard;
  const breaches = firstOf(most, assertions, conflicts).flatMap(({ event }) => event ?? []);
  const events = new Map<number, EventRecord>();
  const keep = (event: EventRecord | undefined): void => {
    if (event) events.set(event.number, event);
  };
  for (const list of [recorder.first, accesses, recorder.evolution.events]) list.forEach(keep);
  for (const event of breaches) keep(recorder.changers.get(event));
  for (const { event } of changes) keep(recorder.changers.get(event));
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

function selectDuties({ book: { totals } }: Simulation, ledger: Ledger, most: number): DutyRecord[] {
  let room = most;
  const take = (sizes: number[]): number[] => {
    const shares = shareOut(sizes, room);
    for (const share of shares) room -= share;
    return shares;
  };
  const quotas: Record<DutyState, number[]> = {
    violated: take(totals.map(({ violated }) => violated)),
    pending: take(totals.map(({ duties, fulfilled, violated }) => duties - fulfilled - violated)),
    fulfilled: take(totals.map(({ fulfilled }) => fulfilled)),
  };
  const kept: DutyRecord[] = [];
  for (const duty of ledger.duties()) {
    if (kept.length === most) break;
    if ((quotas[duty.state][duty.obligation.index] as number)-- > 0) kept.push(duty);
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
