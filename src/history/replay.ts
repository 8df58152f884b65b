// Joins the three stages of a run over whole files: reading, putting in time order, and a sink such as a simulation.
import type { Clock, EventSink, HistoryEvent } from "../source/event.js";
import type { ReplayOptions } from "./options.js";
import { TimeOrder } from "./order/time-order.js";
import { type Continuation, History, type Pass } from "./read-history.js";
import type { ReadingWarning } from "./tally.js";
import { HistoryClock } from "./times/time-reader.js";

export type { ReplayOptions } from "./options.js";

const EVENTS_BETWEEN_REPORTS = 1 << 14;

export interface Replayed<Sink> {
  readonly sink: Sink;
  readonly clock: Clock;
  readonly events: number;
  /** Bad rows. */
  readonly skipped: number;
  /** Rows that a `log` statement leaves out. */
  readonly filtered: number;
  /** Events whose order cannot be trusted. */
  readonly ties: number;
  /** The first many of the files' columns. */
  readonly columns: ReadonlySet<string>;
  /** Lines for standard error. */
  readonly notes: string[];
  readonly warnings: ReadingWarning[];
}

/**
 * Feeds the events of some files and folders to a sink, in time order. So that an ordinary history needs no space, the
 * sink is fed while the files are read. If a late event then proves to be out of order, or a late row changes what
 * earlier ones meant, `start` is called again for a fresh sink. So a sink must show nothing before the end.
 */
export async function replayHistory<Sink extends EventSink>(
  paths: readonly string[],
  options: ReplayOptions,
  start: (clock: Clock) => Sink,
): Promise<Replayed<Sink>> {
  const history = await History.open(paths, options);
  try {
    return await replayFiles(history, options, start);
  } finally {
    history.close();
  }
}

/** @param continuation Called for each pass, if earlier runs have read the start of the history. */
export async function replayFiles<Sink extends EventSink>(
  history: History,
  options: ReplayOptions,
  start: (clock: Clock) => Sink,
  continuation?: () => Continuation,
): Promise<Replayed<Sink>> {
  for (let unordered: boolean = false; ; ) {
    const outcome: Outcome<Sink> = await replayOnce(history, history.pass(continuation?.()), options, start, unordered);
    if (typeof outcome === "object") return outcome;
    unordered ||= outcome === "unordered";
  }
}

/** A result, or why the files must be read once more. */
type Outcome<Sink> = Replayed<Sink> | "unordered" | "revised";

async function replayOnce<Sink extends EventSink>(
  history: History,
  pass: Pass,
  options: ReplayOptions,
  start: (clock: Clock) => Sink,
  unordered: boolean,
): Promise<Outcome<Sink>> {
  let sink: Sink | undefined;
  let fed = 0;
  const feed = (event: HistoryEvent): void => {
    sink ??= start(pass.clock as Clock);
    sink.feed(event);
    if (++fed % EVENTS_BETWEEN_REPORTS !== 0) return;
    // When sorting, reading was the first half of the work.
    options.onProgress?.(pass.events, order.sorts ? (1 + fed / pass.events) / 2 : pass.fraction);
  };
  const order = new TimeOrder(feed, unordered);
  try {
    for await (const { events, reversed } of pass.read()) {
      if (options.anyOrder) for (const event of events) feed(event);
      else if (!order.add(events, reversed)) return "unordered";
      if (order.sorts) options.onProgress?.(pass.events, pass.fraction && pass.fraction / 2);
    }
    if (pass.revised) return "revised";
    const warnings = [...pass.tally.warnings(), ...(await pass.copies.warnings())];
    order.end();
    const clock = pass.clock ?? new HistoryClock({ kind: "seconds", options });
    const { skipped, filtered, ties, columns } = pass.tally;
    return {
      sink: sink ?? start(clock),
      clock,
      warnings,
      events: pass.events,
      skipped,
      filtered,
      ties,
      columns,
      notes: notesOf(pass, history, order),
    };
  } finally {
    order.close();
  }
}

function notesOf({ tally }: Pass, { files: [first, second] }: History, { sorts }: TimeOrder): string[] {
  const sorted = second ? "merged the files by time" : `${first?.input.name}: not in time order, so it was sorted`;
  return sorts ? [...tally.notes(), sorted] : tally.notes();
}
