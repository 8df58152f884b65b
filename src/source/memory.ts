// Stops a job with an error that says what to do, before Node would abort because its heap is full.
// Code that keeps an amount of data which the input decides calls `checkMemory` as that data grows.
import { createRequire } from "node:module";
import { CbacoError } from "./error.js";
import type { Span } from "./source.js";
import { figure } from "./wording.js";

const MEGABYTE = 1 << 20;
const ITEMS_BETWEEN_LOOKS = 4096;
/** Below this no heap is at risk, so a small job never loads `node:v8`. */
const SURELY_SAFE = 24 * MEGABYTE;
/** The part of V8's limit that is set aside for new objects, and holds nothing for long. */
const YOUNG_GENERATION = 48 * MEGABYTE;
/** Shares of the heap. Garbage is collected above the first, and the job stops if more than the second is left. */
const COLLECT_ABOVE = 0.8;
const USABLE = 0.7;

let itemsSinceLook = 0;
let small = false;
let collector: (() => void) | undefined;

/** Ends the whole job, also where another `CbacoError` would only fail one test or become a finding. */
export class OutOfMemory extends CbacoError {}

interface Advice {
  /** A way to need less, such as "split the history". */
  readonly instead?: string;
  readonly span?: Span;
}

/**
 * Call this for each item that is kept. It is as cheap as counting, since it looks at the heap only now and then.
 * @param what Ends the sentence "there is not enough memory for".
 * @param items How many items of up to a kilobyte were added.
 */
export function checkMemory(what: string, items: number = 1, advice?: Advice): void {
  itemsSinceLook += items;
  if (itemsSinceLook < ITEMS_BETWEEN_LOOKS) return;
  itemsSinceLook = 0;
  if (isMemoryFull()) throw notEnoughMemory(what, advice);
}

export function notEnoughMemory(what: string, { instead, span }: Advice = {}): OutOfMemory {
  const megabytes = Math.round(heapLimit() / MEGABYTE);
  const more = `give Node more than its ${figure(megabytes)} MB, as with NODE_OPTIONS=--max-old-space-size=${2 * megabytes}`;
  return new OutOfMemory(`there is not enough memory for ${what}`, {
    hint: instead ? `${instead}, or ${more}` : more,
    span,
  });
}

/** Whether the job should stop. Garbage does not count. */
export function isMemoryFull(): boolean {
  const used = heapInUse();
  if (used < SURELY_SAFE || used < COLLECT_ABOVE * heapLimit()) return false;
  collectGarbage();
  return heapInUse() > USABLE * heapLimit();
}

/** In bytes, with garbage that is not yet collected. */
export function heapInUse(): number {
  return process.memoryUsage().heapUsed;
}

/** In bytes: what `--max-old-space-size` sets. */
export function heapLimit(): number {
  return v8().getHeapStatistics().heap_size_limit - YOUNG_GENERATION;
}

/**
 * A long job that keeps little calls this now and then. Left alone, V8 lets its space for new objects grow to 32 MB and
 * the rest to four times what is in use, so such a job's memory would be mostly garbage.
 */
export function keepHeapSmall(): void {
  if (small) return;
  const young = v8()
    .getHeapSpaceStatistics()
    .find(({ space_name }) => space_name === "new_space");
  if ((young?.space_size ?? 0) < 16 * MEGABYTE) return;
  v8().setFlagsFromString("--semi-space-growth-factor=1");
  v8().setFlagsFromString("--heap-growing-percent=30");
  small = true;
}

/** V8 hands out its collector only to contexts that are made while a flag is set. */
function collectGarbage(): void {
  if (!collector) {
    const { runInNewContext } = createRequire(import.meta.url)("node:vm") as typeof import("node:vm");
    v8().setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
  }
  collector();
}

function v8(): typeof import("node:v8") {
  return createRequire(import.meta.url)("node:v8");
}
