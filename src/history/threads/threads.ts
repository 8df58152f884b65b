// Has other threads read a history's files, and gives their events here in the order of the files.
import { on } from "node:events";
import { Worker } from "node:worker_threads";
import { packageFile } from "../../files/package.js";
import { systemCode } from "../../files/system-error.js";
import { CbacoError } from "../../source/error.js";
import { notEnoughMemory } from "../../source/memory.js";
import type { EventOptions } from "../options.js";
import { Unpacker } from "../order/packing.js";
import type { ReadEvent } from "../read-event.js";
import type { FilePart } from "../read-file.js";
import type { Job, Message } from "./messages.js";

/** How far one thread may run ahead, in packed bytes: a little, or, if it must wait its turn, a file's worth. */
const AHEAD = { alone: 2 << 20, amongOthers: 16 << 20 };

/** Files are dealt to the threads in turn. Nothing outlives the generator. */
export async function* partsFromThreads(
  files: Job["files"],
  options: EventOptions,
  count: number,
): AsyncGenerator<FilePart> {
  const threads = Array.from({ length: count }, (_, place) => {
    const inFlight = new Int32Array(new SharedArrayBuffer(4));
    const mostInFlight = count === 1 ? AHEAD.alone : AHEAD.amongOthers;
    const job: Job = { files: files.filter((_, at) => at % count === place), options, inFlight, mostInFlight };
    const worker = new Worker(packageFile("dist", "cli", "reader.cjs"), {
      workerData: job,
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    });
    // Listening starts now, so that what comes before this thread's turn is kept.
    const messages = on(worker, "message") as AsyncIterable<[Message]>;
    return { worker, parts: partsIn(messages, job) };
  });
  try {
    for (let at = 0; at < files.length; ) {
      const { value: part } = await (threads[at % count] as (typeof threads)[number]).parts.next();
      yield part;
      if (part.kind === "end") at++;
    }
  } catch (error) {
    throw systemCode(error) === "ERR_WORKER_OUT_OF_MEMORY" ? notEnoughMemory("reading the history") : error;
  } finally {
    // A thread that fails after this has nothing more to tell.
    for (const { worker } of threads) void worker.on("error", () => {}).terminate();
  }
}

async function* partsIn(
  messages: AsyncIterable<[Message]>,
  { inFlight, mostInFlight }: Job,
): AsyncGenerator<FilePart, never> {
  for await (const [{ bytes, parts, error }] of messages) {
    // Waking a thread is slow, so it sleeps until it has room for many messages.
    const before = Atomics.sub(inFlight, 0, bytes.byteLength);
    if (before > mostInFlight / 2 && before - bytes.byteLength <= mostInFlight / 2) Atomics.notify(inFlight, 0);
    const unpacker = new Unpacker(Buffer.from(bytes));
    for (const part of parts)
      yield part.kind === "events" ? { ...part, events: eventsUpTo(part.events, unpacker) } : part;
    if (error) throw new CbacoError(error.message, error);
  }
  throw new Error("a reading thread stopped early");
}

function eventsUpTo(end: number, unpacker: Unpacker): ReadEvent[] {
  const events: ReadEvent[] = [];
  while (unpacker.at < end) events.push(unpacker.unpack() as ReadEvent);
  return events;
}
