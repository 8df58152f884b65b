// `cbaco split`: reads a history once, and writes each event to the shards that need it. It does not sort: each shard
// sorts its own events.
import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type { Policy } from "../compile/policy.js";
import { fileError } from "../files/system-error.js";
import type { ReplayOptions } from "../history/options.js";
import { History } from "../history/read-history.js";
import { requireDates } from "../simulate/periods/deadlines.js";
import { partsIn } from "../simulate/rewriting/sees-history.js";
import type { HistoryEvent } from "../source/event.js";
import type { Strategy } from "../syntax/strategy/script.js";
import type { Plan } from "./plan.js";
import { Router } from "./router.js";
import { type PartInfo, partPath, ShardWriter } from "./shard-file.js";

export interface LinkedPolicy {
  readonly policy: Policy;
  /** What its `run` effects name. */
  readonly strategies: ReadonlyMap<string, Strategy>;
}

export interface SplitRequest extends LinkedPolicy {
  readonly plan: Plan;
  readonly paths: readonly string[];
  readonly reading: ReplayOptions;
  readonly folder: string;
  readonly part: number;
  readonly parts: number;
}

export interface SplitResult {
  readonly info: PartInfo;
  /** How many events each shard got, copies included. */
  readonly sizes: readonly number[];
}

/** Tells a policy from any other, wherever its files are and however their lines end. */
export function policyDigest({ policy, strategies }: LinkedPolicy): string {
  const used = Array.from(strategies.values(), ({ span }) => span);
  const own = [...policy.files, ...used].map(({ source }) => source);
  const called = [...strategies.values()]
    .flatMap(partsIn)
    .flatMap((part) => (part.kind === "rule" ? part.rule.span.source : "span" in part ? part.span.source : []));
  const imported = new Set(called.filter((source) => !own.includes(source)));
  const texts = [...own, ...imported].map(({ text }) => text.replaceAll("\r\n", "\n"));
  return createHash("sha256").update(JSON.stringify(texts)).digest("hex");
}

export async function split(request: SplitRequest): Promise<SplitResult> {
  const history = await History.open(request.paths, request.reading);
  try {
    for (;;) {
      const result = await splitOnce(history, request);
      if (result) return result;
    }
  } finally {
    history.close();
  }
}

/** Gives nothing if a late row showed that earlier ones were misread. */
async function splitOnce(history: History, request: SplitRequest): Promise<SplitResult | undefined> {
  const { policy, plan, folder, part, parts } = request;
  const router = new Router(policy, plan, request.strategies.size > 0);
  const order = new OrderSeen();
  const sizes = Array.from({ length: plan.shards }, () => 0);
  const writers: ShardWriter[] = [];
  const pass = history.pass();
  try {
    for (const shard of sizes.keys()) writers.push(writerAt(partPath(folder, shard, part, parts)));
    for await (const { events, reversed } of pass.read()) {
      for (const event of events) {
        order.note(event, reversed);
        router.route(event);
        const { shards, tried } = router;
        if (shards.length === 0) shards.push(event.number % plan.shards);
        const home = shards[event.number % shards.length];
        for (const shard of shards) {
          const role = { isShared: shards.length > 1, isHome: shard === home, tried: tried[shard] as number[] };
          (writers[shard] as ShardWriter).add(event, reversed, role);
          (sizes[shard] as number)++;
        }
      }
      request.reading.onProgress?.(pass.events, pass.fraction);
    }
    if (pass.revised) return undefined;
    if (pass.clock) requireDates(policy, pass.clock);
    const { tally } = pass;
    const info: PartInfo = {
      policy: policyDigest(request),
      shards: plan.shards,
      part,
      parts,
      paths: request.paths,
      rows: tally.rows,
      counts: { events: pass.events, skipped: tally.skipped, filtered: tally.filtered, ties: tally.ties },
      clock: pass.clock?.settings,
      ...order.result(),
      notes: tally.notes(),
      warnings: [...tally.warnings(), ...(await pass.copies.warnings())],
      digests: writers.map((writer) => writer.digest()),
    };
    for (const [shard, writer] of writers.entries()) writer.commit(info, shard);
    return { info, sizes };
  } finally {
    for (const writer of writers) writer.discard();
  }
}

function writerAt(path: string): ShardWriter {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw fileError(error, "write", dirname(path));
  }
  return new ShardWriter(path);
}

/** What shards and `merge` need to know of the order of a part's events. */
class OrderSeen {
  private earliest = Infinity;
  private latest = -Infinity;
  private rank = -Infinity;
  private isInOrder = true;
  private wasReversed = false;
  private readonly reversed: [number, number][] = [];

  note({ time, number }: HistoryEvent, reversed: boolean): void {
    const rank = reversed ? -number : number;
    if (time < this.latest || (time === this.latest && rank < this.rank)) this.isInOrder = false;
    this.rank = rank;
    if (time < this.earliest) this.earliest = time;
    if (time > this.latest) this.latest = time;
    if (reversed && this.wasReversed) (this.reversed.at(-1) as [number, number])[1] = number;
    else if (reversed) this.reversed.push([number, number]);
    this.wasReversed = reversed;
  }

  result(): Pick<PartInfo, "earliest" | "latest" | "isInOrder" | "reversed"> {
    const { earliest, latest, isInOrder, reversed } = this;
    return earliest === Infinity ? { isInOrder, reversed } : { earliest, latest, isInOrder, reversed };
  }
}
