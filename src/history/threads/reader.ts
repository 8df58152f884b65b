// The program of a reading thread: it unzips and parses its files in turn, and sends their events packed.
import { setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { Input } from "../../files/input.js";
import { CbacoError } from "../../source/error.js";
import { Packer } from "../order/packing.js";
import { type FilePart, FileReader } from "../read-file.js";
import type { Job, Message } from "./messages.js";

/** Small, since V8 is slow to free the text of a message of over 128 KB. */
const MESSAGE_BYTES = 1 << 15;
/** After so many, the first batch has been collected. */
const FIRST_MESSAGES = 32;

/**
 * A file's first batch is large, and V8 would conclude from it that events live long. It would then make all later ones
 * in the old generation, where they keep the log's text alive and cost a quarter of this thread's time.
 * The setting is the whole process's, so it is put back after that batch.
 */
function learnLifetimes(on: boolean): void {
  setFlagsFromString(`--${on ? "" : "no-"}allocation-site-pretenuring`);
}

async function readAll({ files, options, inFlight, mostInFlight }: Job): Promise<void> {
  const reader = new FileReader(options);
  const packer = new Packer();
  let parts: FilePart<number>[] = [];
  const send = (error?: Message["error"]): void => {
    const bytes = new Uint8Array(packer.bytes.subarray(0, packer.size)).buffer;
    Atomics.add(inFlight, 0, packer.size);
    parentPort?.postMessage({ bytes, parts, error } satisfies Message, [bytes]);
    packer.size = 0;
    parts = [];
    for (let sent = Atomics.load(inFlight, 0); sent > mostInFlight; sent = Atomics.load(inFlight, 0)) {
      Atomics.wait(inFlight, 0, sent);
    }
  };
  let messages = 0;
  learnLifetimes(false);
  try {
    for (const { path, size, file } of files) {
      for await (const part of reader.read(new Input(path, undefined, size), file)) {
        if (part.kind === "events") for (const event of part.events) packer.pack(event);
        parts.push(part.kind === "events" ? { ...part, events: packer.size } : part);
        if (packer.size < MESSAGE_BYTES) continue;
        send();
        if (++messages === FIRST_MESSAGES) learnLifetimes(true);
      }
    }
    send();
  } catch (error) {
    if (!(error instanceof CbacoError)) throw error;
    send({ message: error.message, hint: error.hint });
  } finally {
    learnLifetimes(true);
  }
}

void readAll(workerData as Job);
