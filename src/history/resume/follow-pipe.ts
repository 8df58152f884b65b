// Reads a log from a pipe until that ends. If it starts with all that the last run read, only the rest is new.
import { ReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { ScratchFile } from "../../files/scratch-file.js";
import { fileError } from "../../files/system-error.js";
import { CbacoError } from "../../source/error.js";
import type { LiveHistory, Pace } from "./live-history.js";
import type { LogStream } from "./log-stream.js";

/** A pipe has no end to catch up with. It counts as caught up once it has been silent for so many milliseconds. */
const SILENCE = 500;
/** So many bytes are kept, in case a row shows that those before it were misread. */
const MOST_KEPT = 64 << 20;
const CHUNK = 1 << 16;

/** @param wake Called when there is more to read. */
export async function* followPipe(
  name: string,
  pipe: Readable,
  history: LiveHistory,
  wake: () => void,
): AsyncGenerator<Pace> {
  const kept = new ScratchFile();
  function* keptChunks(length: number): Generator<Buffer> {
    for (let at = 0; at < length; at += CHUNK) yield kept.read(at, Math.min(CHUNK, length - at));
  }
  let stream: LogStream | undefined;
  async function* open(): AsyncGenerator<Pace> {
    const top = kept.read(0, CHUNK);
    if (top[0] === 0x1f && top[1] === 0x8b) {
      throw new CbacoError(`cannot follow ${name}: it is gzipped`, { hint: "unzip it on its way, with `gzip -d`" });
    }
    const { taken } = await history.consumed.identify(keptChunks(kept.size));
    stream = history.open(name, top, { taken, again: (bytes) => (bytes <= kept.size ? keptChunks(bytes) : undefined) });
    for (const chunk of keptChunks(kept.size)) {
      await stream.push(chunk);
      yield "reading";
    }
  }
  try {
    for await (const chunk of arrivals(name, pipe, wake)) {
      if (typeof chunk === "string") {
        if (chunk === "caught up") stream?.checkSettled();
        yield stream || !mayRepeat(kept, history) ? chunk : "waiting";
        continue;
      }
      if (!stream || kept.size < MOST_KEPT) kept.append(chunk);
      if (stream) await stream.push(chunk);
      else if (history.canOpen(kept.read(0, CHUNK)) && !mayRepeat(kept, history)) yield* open();
      yield "reading";
    }
    if (!stream && kept.size > 0) yield* open();
    await stream?.end();
    history.end();
  } finally {
    kept.close();
    pipe.destroy();
  }
}

/** Whether the bytes so far could be the start of what the last run read, with more rows of that to come. */
function mayRepeat(kept: ScratchFile, { following: { current }, consumed }: LiveHistory): boolean {
  if (!current || kept.size === 0 || kept.size >= (consumed.get(current.digest)?.bytes ?? 0)) return false;
  const start = Buffer.from(current.start, "base64").subarray(0, kept.size);
  return kept.read(0, start.length).equals(start);
}

/** What comes through a pipe. It never waits: when nothing has come, it says whether that has been so for long. */
async function* arrivals(
  name: string,
  pipe: Readable,
  wake: () => void,
): AsyncGenerator<Buffer | "caught up" | "waiting"> {
  let failure: unknown;
  pipe.on("readable", wake).on("end", wake);
  pipe.on("error", (error) => {
    failure = error;
    wake();
  });
  // Standard input may be a file, and then only a slow disk makes it pause.
  const silence = pipe instanceof ReadStream ? Number.POSITIVE_INFINITY : SILENCE;
  for (let heard = Date.now(); ; ) {
    // Node must first look for input, or a process that was held up would take its own pause for the pipe's.
    await setImmediate();
    if (failure) throw fileError(failure, "read", name);
    if (pipe.readableEnded) return;
    const chunk = pipe.read() as Buffer | null;
    yield chunk ?? (Date.now() - heard >= silence ? "caught up" : "waiting");
    if (chunk) heard = Date.now();
  }
}
