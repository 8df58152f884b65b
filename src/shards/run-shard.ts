// `cbaco simulate --partial`: runs the whole policy over one shard's events, but holds only that shard's duties and
// judges only its breaches. What an event adds to a count is taken from one shard, or else listed by the event's number.
import type { Values } from "../compile/form.js";
import type { Never, Obligation, Scheme } from "../compile/policy.js";
import { childrenOf } from "../compile/scheme-stages.js";
import { TimeOrder } from "../history/order/time-order.js";
import { mapped } from "../report/json.js";
import { termsOf } from "../simulate/duties.js";
import type { Duty } from "../simulate/duty.js";
import { noTotals } from "../simulate/duty-states.js";
import type { EngineMaker } from "../simulate/engine.js";
import type { WarningEntry } from "../simulate/records/warnings.js";
import type { Share } from "../simulate/share.js";
import { Simulation } from "../simulate/simulation.js";
import { detached } from "../source/detached.js";
import { CbacoError } from "../source/error.js";
import type { Clock, HistoryEvent } from "../source/event.js";
import { listed } from "../source/wording.js";
import { type EventCount, type PartialHead, type PartialWarning, SpanWriter, writePartial } from "./partial-file.js";
import { breachRow, type DutyOrder, dutyRow, eventRow } from "./partial-rows.js";
import { EVERY_SHARD, hasLookBacks, type Plan, planFor, type Route, shardOfKey } from "./plan.js";
import { partFilesIn, roleOf, ShardReader } from "./shard-file.js";
import { type LinkedPolicy, policyDigest } from "./split.js";
import { type Moment, WholeHistory } from "./whole-history.js";

export interface ShardRequest extends LinkedPolicy {
  readonly policyPath: string;
  readonly engine: EngineMaker;
  readonly folder: string;
  readonly output: string;
  readonly hasRows: boolean;
  nowOn(clock: Clock): number | undefined;
}

/** Every shard that has an event comes to the same for these, so its home counts it. */
export const HOME_COUNTS = ["events", "denied", "undetermined", "undecided", "undeterminedAttempts", "drift"] as const;
/** These depend on the rules that a shard has. */
export const RULE_COUNTS = ["incomplete", "unreadable", "attempts"] as const;
/** The tables that only the rest of the history would need. */
const NOT_REPORTED = ["duties", "past", "losses", "graph", "assignmentEnds", "unknownSubjects"];

/** Returns which shard it was, and of how many. */
export function runShard(request: ShardRequest): { shard: number; shards: number } {
  const readers = readersOf(request);
  const [{ shard, info }] = readers as [ShardReader];
  const history = new WholeHistory(readers.map((reader) => reader.info));
  const run = new ShardRun(request, history, planFor(request.policy, info.shards), shard);
  const order = new TimeOrder((event) => run.take(event), !history.isInOrder);
  try {
    readers.forEach((reader, at) => {
      for (const { events, reversed } of reader.batches(history.offsets[at] as number)) order.add(events, reversed);
    });
    order.end();
  } finally {
    order.close();
  }
  run.write();
  return { shard, shards: info.shards };
}

/** One for each part, in their order. */
function readersOf(request: ShardRequest): ShardReader[] {
  const { folder, policyPath } = request;
  const readers = partFilesIn(folder)
    .map((path) => new ShardReader(path))
    .sort((a, b) => a.info.part - b.info.part);
  const [first] = readers;
  if (!first)
    throw new CbacoError(`${folder} is not a shard`, {
      hint: "name one of the numbered folders that `cbaco split` wrote, such as shards/0",
    });
  const { parts, shards } = first.info;
  const stray = readers.find(
    ({ shard, info }, at) =>
      info.parts !== parts ||
      info.shards !== shards ||
      shard !== first.shard ||
      info.part === readers[at - 1]?.info.part,
  );
  if (stray)
    throw new CbacoError(`${first.path} and ${stray.path} are from different splits`, {
      hint: "split into an empty folder",
    });
  const lowest = Math.min(1, first.info.part);
  if (readers.at(-1)?.info.part === lowest + parts) {
    throw new CbacoError(`${folder} has both part 0 and part ${parts} of ${parts}`, {
      hint: "count the parts from 0 or from 1, and split into an empty folder",
    });
  }
  if (readers.length < parts) {
    const missing = Array.from({ length: parts }, (_, at) => at + lowest).filter(
      (part) => !readers.some(({ info }) => info.part === part),
    );
    throw new CbacoError(`${folder} lacks part ${listed(missing.map(String))} of ${parts}`, {
      hint: `run \`cbaco split --part ${missing[0]}/${parts}\` first`,
    });
  }
  const digest = policyDigest(request);
  const other = readers.find(({ info }) => info.policy !== digest);
  if (other)
    throw new CbacoError(`${other.path} was split for another policy than ${policyPath}`, {
      hint: "which events a shard needs depends on the policy, so split again",
    });
  return readers;
}

/** A running count, less what events that are on other shards too have added to it. */
class Counter {
  private before = 0;
  private elsewhere = 0;
  private readonly shared: number[] = [];

  /** @param byHome Every shard counts the same for an event. */
  constructor(
    private readonly read: () => number,
    private readonly byHome: boolean,
  ) {}

  beforeShared(): void {
    this.before = this.read();
  }

  afterShared(event: number, isHome: boolean): void {
    const added = this.read() - this.before;
    if (added === 0 || (this.byHome && isHome)) return;
    this.elsewhere += added;
    if (!this.byHome) this.shared.push(event);
  }

  result(): EventCount {
    return { sole: this.read() - this.elsewhere, shared: this.shared };
  }
}

class ShardRun implements Share {
  private readonly simulation: Simulation;
  private readonly now: number | undefined;
  private readonly attributes: number;
  private readonly counters = new Map<string, Counter>();
  private readonly warnings = new Map<WarningEntry, { moment: Required<Moment>; counter: Counter }>();
  private readonly allCounters: Counter[] = [];
  private readonly unknownSubjects: [string, Moment][] = [];
  private readonly dutyOrders = new Map<number, DutyOrder>();
  /** The schemes that one event can be several instances of. */
  private readonly general: ReadonlySet<number>;

  constructor(
    private readonly request: ShardRequest,
    private readonly history: WholeHistory,
    private readonly plan: Plan,
    private readonly shard: number,
  ) {
    const { policy, engine, hasRows } = request;
    const { clock } = history;
    const children = childrenOf(policy.schemes);
    this.general = new Set(policy.schemes.flatMap(({ index }) => (children[index]?.length ? index : [])));
    this.attributes = policy.eventAttributes.length;
    this.now = request.nowOn(clock);
    const simulation = new Simulation(policy, {
      clock,
      engine,
      keeps: hasRows ? "all" : "totals",
      now: this.now ?? history.latest,
      share: this,
    });
    this.simulation = simulation;
    const { counts, progress } = simulation.store;
    const count = (name: string, byHome: boolean, read: () => number): void => {
      this.counters.set(name, this.counter(read, byHome));
    };
    for (const name of HOME_COUNTS) count(name, true, () => counts[name]);
    for (const name of RULE_COUNTS) count(name, false, () => counts[name]);
    count("leftOut", true, () => simulation.leftOut);
    count("subjectlessFulfilments", false, () => progress.subjectlessFulfilments);
    const needingPast = new Set(policy.schemes.filter(hasLookBacks).map(({ index }) => index));
    for (const index of needingPast)
      for (const { scheme } of policy.schemes[index]?.parents ?? []) needingPast.add(scheme);
    simulation.schemeTotals.forEach((totals, index) => {
      count(`scheme ${index}`, !needingPast.has(index), () => totals.events);
    });
  }

  takes(rule: Obligation | Never, values: Readonly<Values>): boolean {
    const route = this.routeOf(rule);
    if (typeof route === "number") return route === EVERY_SHARD || route === this.shard;
    return shardOfKey(values[route.slot] as string, this.plan.shards) === this.shard;
  }

  tries({ index }: Scheme, event: HistoryEvent): boolean {
    return roleOf(event, this.attributes).tried.includes(index);
  }

  opened(duty: Duty, instant: number | undefined): void {
    const isOneOfSeveral = this.general.has(duty.obligation.after?.scheme ?? -1);
    if (instant === undefined && !isOneOfSeveral) return;
    const deadline = duty.deadline === Infinity ? null : duty.deadline;
    this.dutyOrders.set(
      duty.details?.ledgerRow ?? -1,
      isOneOfSeveral ? { terms: [deadline, ...termsOf(duty)] } : { instant },
    );
  }

  take(event: HistoryEvent): void {
    const { simulation, allCounters, unknownSubjects } = this;
    const { isShared, isHome } = roleOf(event, this.attributes);
    if (isShared) for (const counter of allCounters) counter.beforeShared();
    simulation.feed(event);
    const { time, number } = event;
    if (simulation.warnings.size > this.warnings.size) this.noteNewWarnings({ time, number });
    if (isShared) for (const counter of allCounters) counter.afterShared(number, isHome);
    if (simulation.store.unknownSubjects.size > unknownSubjects.length)
      unknownSubjects.push([detached(event.subject as string), { time, number }]);
  }

  write(): void {
    const { simulation, shard, request } = this;
    const { policy, records, ledger } = simulation;
    simulation.finish();
    // What every shard works out alike is reported by the first.
    const isFirst = shard === 0;
    const reports = (obligation: Obligation): boolean => isFirst || this.routeOf(obligation) !== EVERY_SHARD;
    const spans = new SpanWriter(policy.files.map(({ source }) => source));
    const common = (rows: readonly unknown[]): unknown[] => (isFirst ? rows.map((row) => spans.saved(row)) : []);
    const [assertions, conflicts, changes] = [records.assertions, records.conflicts, records.changes].map(common) as [
      unknown[],
      unknown[],
      unknown[],
    ];
    const warnings = spans.saved(this.reportedWarnings(reports)) as PartialWarning[];
    const head: PartialHead = {
      shard,
      parts: this.history.parts,
      policyPath: request.policyPath,
      sources: spans.sources.map(({ path, text }) => ({ path, text })),
      policyFiles: policy.files.length,
      now: this.now,
      hasRows: request.hasRows,
      counts: Object.fromEntries([...this.counters].map(([name, counter]) => [name, counter.result()])),
      totals: simulation.duties.totals.map((totals, at) =>
        reports(policy.obligations[at] as Obligation) ? totals : noTotals(),
      ),
      neverTotals: simulation.neverTotals,
      warnings,
      unknownSubjects: this.unknownSubjects,
      store: simulation.store.dump(policy, isFirst ? NOT_REPORTED : [...NOT_REPORTED, "policyChanges", "joinOrder"]),
    };
    writePartial(request.output, head, {
      duties: this.dutyRows(reports),
      accesses: mapped(ledger?.accesses() ?? [], eventRow),
      drifts: records.drifts.map(({ event, allowed }) => [eventRow(event), allowed]),
      breaches: mapped(records.breaches, breachRow),
      assertions,
      conflicts,
      changes,
    });
  }

  private *dutyRows(reports: (obligation: Obligation) => boolean): Generator<unknown> {
    let row = 0;
    for (const duty of this.simulation.ledger?.duties() ?? []) {
      if (reports(duty.obligation)) yield dutyRow(duty, this.dutyOrders.get(row));
      row++;
    }
  }

  /** A warning about an effect or a `by` time counts each time that it happens, and any other counts events. */
  private reportedWarnings(reports: (obligation: Obligation) => boolean): PartialWarning[] {
    const { policy, warnings } = this.simulation;
    const effects = new Set(
      [...policy.reactions, ...policy.sanctions].flatMap(({ effects }) => effects.map(({ span }) => span)),
    );
    return warnings.entries().flatMap((entry) => {
      const { cause, first, count, event } = entry;
      const obligation = policy.obligations.find(({ statement }) => statement.by && statement.by === first.span);
      const isOfEffect = first.span !== undefined && effects.has(first.span);
      if (isOfEffect ? this.shard > 0 : obligation && !reports(obligation)) return [];
      const noted = this.warnings.get(entry);
      const counted = isOfEffect || obligation || !noted ? { sole: count, shared: [] } : noted.counter.result();
      return { cause, first, moment: event === undefined ? undefined : noted?.moment, count: counted };
    });
  }

  private noteNewWarnings(moment: Required<Moment>): void {
    for (const entry of this.simulation.warnings.entries()) {
      if (!this.warnings.has(entry))
        this.warnings.set(entry, { moment, counter: this.counter(() => entry.count, false) });
    }
  }

  private counter(read: () => number, byHome: boolean): Counter {
    const counter = new Counter(read, byHome);
    this.allCounters.push(counter);
    return counter;
  }

  private routeOf(rule: Obligation | Never): Route {
    return this.plan.rules.get(rule)?.route as Route;
  }
}
