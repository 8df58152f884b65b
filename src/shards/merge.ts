// `cbaco merge`: joins the results of a split's shards into the finished run that a single `simulate` would have been.
import { byText } from "../analysis/listing.js";
import { compileOrRefuse } from "../compile/compile.js";
import type { Policy } from "../compile/policy.js";
import { byTerms } from "../simulate/duties.js";
import { monitorAlone } from "../simulate/engine.js";
import { byRuleAndValues } from "../simulate/nevers.js";
import type { Ledger } from "../simulate/records/ledger.js";
import type { Breach, ChangeRecord, PolicyFault } from "../simulate/records/records.js";
import type { SchemeTotals } from "../simulate/schemes/scheme-usage.js";
import { Simulation } from "../simulate/simulation.js";
import type { Dump } from "../simulate/store/store.js";
import { CbacoError } from "../source/error.js";
import { Heap, type HeapItem } from "../source/heap.js";
import { checkMemory } from "../source/memory.js";
import { listsBy } from "../source/multimap.js";
import { Source } from "../source/source.js";
import { counted, listed } from "../source/wording.js";
import { type EventCount, type PartialFile, type PartialHead, SpanReader } from "./partial-file.js";
import {
  type BreachRow,
  breachFrom,
  type DutyOrder,
  type DutyRow,
  dutyFrom,
  type EventRow,
  eventFrom,
} from "./partial-rows.js";
import { HOME_COUNTS, RULE_COUNTS } from "./run-shard.js";
import { type Moment, WholeHistory } from "./whole-history.js";

const LESS_MEMORY = { instead: "use --summary" };

export interface Merged {
  readonly simulation: Simulation;
  readonly head: PartialHead;
}

/** @param wantsRows Otherwise only the totals are merged. */
export function merge(given: readonly PartialFile[], wantsRows: boolean): Merged {
  const files = completeSet(given);
  const heads = files.map(({ head }) => head);
  const [head] = heads as [PartialHead];
  const history = new WholeHistory(head.parts);
  const policy = policyIn(head);
  const withoutRows = wantsRows ? files.find((file) => !file.head.hasRows) : undefined;
  if (withoutRows) {
    throw new CbacoError(`${withoutRows.path} was made with --summary, and has only totals`, {
      hint: "merge with --summary too",
    });
  }
  const from = mergedStore(policy, heads, history);
  const keeps = wantsRows ? "all" : "totals";
  const simulation = new Simulation(policy, { clock: history.clock, engine: monitorAlone, keeps, from, now: head.now });
  simulation.leftOut = total(heads.map(({ counts }) => counts.leftOut as EventCount));
  for (const { counts } of head.parts) simulation.addCounts(counts);
  mergeWarnings(simulation, heads, history);
  if (wantsRows) mergeRows(simulation, files, history);
  return { simulation, head };
}

/** The files in the order of their shards, unless one is missing, repeated or from another run. */
function completeSet(files: readonly PartialFile[]): PartialFile[] {
  const [first] = files as [PartialFile];
  const differ = (what: string, hint: string, of: (head: PartialHead) => unknown): void => {
    const other = files.find(({ head }) => JSON.stringify(of(head)) !== JSON.stringify(of(first.head)));
    if (other) throw new CbacoError(`${first.path} and ${other.path} ${what}`, { hint });
  };
  differ("are from different policies", "split and run every shard with one policy", ({ parts }) => parts[0]?.policy);
  differ("are from different splits", "give only the results of one split", ({ parts }) => parts);
  differ("were run with different --now", "give every shard the same", ({ now }) => now);
  const byShard = listsBy(files, ({ head }) => head.shard);
  for (const [shard, [one, another]] of byShard) {
    if (another)
      throw new CbacoError(`${one?.path} and ${another.path} are both shard ${shard}`, {
        hint: "give each shard once",
      });
  }
  const shards = Array.from({ length: first.head.parts[0]?.shards ?? 0 }, (_, shard) => shard);
  const missing = shards.filter((shard) => !byShard.has(shard));
  if (missing.length > 0) {
    throw new CbacoError(
      `${missing.length > 1 ? "shards" : "shard"} ${listed(missing.map(String), 10)} of the ${counted(shards.length, "shard")} ${missing.length > 1 ? "are" : "is"} missing`,
      {
        hint: `a verdict needs every shard: run \`cbaco simulate DIR/${missing[0]} --partial FILE\``,
      },
    );
  }
  return shards.flatMap((shard) => byShard.get(shard) ?? []);
}

/** A partial result holds the policy's text, so merging needs no other file. */
function policyIn({ sources, policyFiles }: PartialHead): Policy {
  const files = new Map(sources.slice(0, policyFiles).map(({ path, text }) => [path, new Source(path, text)]));
  // A path that is not here is another name for a file that is, and so is included already.
  const [root] = [...files.values()] as [Source];
  return compileOrRefuse(root, {
    read: (path) => files.get(path) as Source,
    identity: (path) => (files.has(path) ? path : root.path),
  });
}

function total(counts: readonly EventCount[]): number {
  const shared = Float64Array.from(counts.flatMap((count) => count.shared)).sort();
  return (
    counts.reduce((sum, { sole }) => sum + sole, 0) +
    shared.reduce((sum, event, at) => sum + Number(event !== shared[at - 1]), 0)
  );
}

function sumOf<Row extends object>(rows: readonly Row[]): Row {
  const add = (name: string): number => rows.reduce((sum, row) => sum + (row[name as keyof Row] as number), 0);
  return Object.fromEntries(Object.keys(rows[0] as Row).map((name) => [name, add(name)])) as Row;
}

/** The policy's changes are those of the first shard, since all follow them alike. */
function mergedStore(policy: Policy, heads: readonly PartialHead[], history: WholeHistory): Dump {
  const stores = heads.map(({ store }) => store);
  const [first] = stores as [Dump];
  const count = (name: string): number => total(heads.map(({ counts }) => counts[name] as EventCount));
  const union = (table: string): Dump["tables"][string] => stores.flatMap(({ tables }) => tables[table] ?? []);
  const firstTimes = stores.flatMap(({ progress }) => progress.firstTime ?? []);
  const nearMisses = listsBy(union("schemeTotals"), ([name]) => name);
  const nearly = (name: string): string | undefined =>
    nearMisses
      .get(name)
      ?.flatMap(([, row]) => (row as SchemeTotals).nearly ?? [])
      .sort()[0];
  const subjects = heads.flatMap(({ unknownSubjects }) => unknownSubjects).sort((a, b) => history.compare(a[1], b[1]));
  return {
    counts: {
      ...first.counts,
      ...Object.fromEntries([...HOME_COUNTS, ...RULE_COUNTS].map((name) => [name, count(name)])),
    },
    progress: {
      ...first.progress,
      firstTime: firstTimes.length > 0 ? Math.min(...firstTimes) : undefined,
      metKnownSubject: stores.some(({ progress }) => progress.metKnownSubject),
      subjectlessFulfilments: count("subjectlessFulfilments"),
    },
    tables: {
      ...first.tables,
      issued: union("issued"),
      seenAttributes: union("seenAttributes"),
      totals: policy.obligations.map(({ name, index }) => [
        name,
        sumOf(heads.map(({ totals }) => totals[index] as object)),
      ]),
      neverTotals: policy.nevers.map(({ name, index }) => [
        name,
        sumOf(heads.map(({ neverTotals }) => neverTotals[index] as object)),
      ]),
      schemeTotals: policy.schemes.map(({ name, index }) => [
        name,
        { events: count(`scheme ${index}`), nearly: nearly(name) },
      ]),
      unknownSubjects: [...new Set(subjects.map(([subject]) => subject))].map((subject, order) => [subject, order]),
    },
  };
}

function mergeWarnings(simulation: Simulation, heads: readonly PartialHead[], history: WholeHistory): void {
  const files = simulation.policy.files.map(({ source }) => source);
  const spans = new SpanReader(heads[0] as PartialHead, files);
  const all = heads.flatMap(({ warnings }) => warnings);
  for (const alike of listsBy(all, ({ first, cause }) => JSON.stringify([first.span, cause])).values()) {
    alike.sort(
      (a, b) =>
        (a.moment && b.moment ? history.compare(a.moment, b.moment) : 0) || byText(a.first.message, b.first.message),
    );
    const [{ cause, first, moment }] = alike as [(typeof alike)[number]];
    simulation.warnings.put({
      cause,
      first: spans.loaded(first),
      event: moment?.number,
      count: total(alike.map(({ count }) => count)),
    });
  }
}

function mergeRows({ policy, records }: Simulation, files: readonly PartialFile[], history: WholeHistory): void {
  const ledger = records.ledger as Ledger;
  const { compare } = history;
  type MergedDuty = ReturnType<typeof dutyFrom>;
  const opening = ({ openedBy, order }: MergedDuty): Moment => openedBy ?? { time: order?.instant ?? -Infinity };
  const byOpeningTerms = ([a, ...ours]: Terms = [null], [b, ...theirs]: Terms = [null]): number =>
    (a === b ? 0 : (a ?? Infinity) - (b ?? Infinity)) || byTerms(ours, theirs);
  const inLedgerOrder = (a: MergedDuty, b: MergedDuty): number =>
    compare(opening(a), opening(b)) ||
    a.obligation.index - b.obligation.index ||
    byText(a.holder ?? "", b.holder ?? "") ||
    byText(a.resource, b.resource) ||
    byOpeningTerms(a.order?.terms, b.order?.terms);
  for (const duty of section(files, (row: DutyRow) => dutyFrom(policy, row), inLedgerOrder)) ledger.add(duty);
  for (const event of section(files, eventFrom, compare, true)) ledger.addAccess(event);
  const drift = ([event, allowed]: [EventRow, boolean]): (typeof records.drifts)[number] => ({
    event: eventFrom(event),
    allowed,
  });
  for (const each of section(files, drift, (a, b) => compare(a.event, b.event), true)) records.drifts.push(each);
  const inBreachOrder = (a: Breach, b: Breach): number => compare(a.event, b.event) || byRuleAndValues(a, b);
  for (const breach of section(files, (row: BreachRow) => breachFrom(policy, row), inBreachOrder))
    records.breaches.push(breach);
  const spans = new SpanReader(
    (files[0] as PartialFile).head,
    policy.files.map(({ source }) => source),
  );
  for (const list of [records.assertions, records.conflicts, records.changes] as (PolicyFault | ChangeRecord)[][]) {
    for (const row of section(
      files,
      (saved: PolicyFault) => spans.loaded(saved),
      () => 0,
    ))
      list.push(row);
  }
}

type Terms = NonNullable<DutyOrder["terms"]>;

/** The rows of the next section of all files, each of which is in order. */
function* section<Saved, Row>(
  files: readonly PartialFile[],
  load: (saved: Saved) => Row,
  compare: (a: Row, b: Row) => number,
  dropsRepeats: boolean = false,
): Generator<Row> {
  const heap = new Heap<HeapItem & { row: Row; readonly file: PartialFile }>((a, b) => compare(a.row, b.row) < 0);
  for (const file of files) {
    const saved = file.nextRow<Saved>();
    if (saved !== undefined) heap.add({ row: load(saved), file, heapIndex: -1 });
  }
  let last: Row | undefined;
  for (let next = heap.first; next; next = heap.first) {
    if (!dropsRepeats || last === undefined || compare(last, next.row) !== 0) yield next.row;
    last = next.row;
    checkMemory("the rows of all shards", 1, LESS_MEMORY);
    const saved = next.file.nextRow<Saved>();
    if (saved === undefined) heap.delete(next);
    else heap.update(Object.assign(next, { row: load(saved) }));
  }
}
