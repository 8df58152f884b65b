// The program of a reading thread: it unzips and parses its files in turn, and sends their events packed.
import { parentPort, workerData } from "node:worker_threads";
import { Input } from "../../files/input.js";
import { CbacoError } from "../../source/error.js";
import { Packer } from "../order/packing.js";
import { type FilePart, FileReader } from "../read-file.js";
import type { Job, Message } from "./messages.js";

/** Small, since V8 is slow to free the text of a message of over 128 KB. */
const MESSAGE_BYTES = 1 << 15;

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
  try {
    for (const { path, size, file } of files) {
      for await (const part of reader.read(new Input(path, undefined, size), file)) {
        if (part.kind === "events") for (const event of part.events) packer.pack(event);
        parts.push(part.kind === "events" ? { ...part, events: packer.size } : part);
        if (packer.size >= MESSAGE_BYTES) send();
      }
    }
    send();
  } catch (error) {
    if (!(error instanceof CbacoError)) throw error;
    send({ message: error.message, hint: error.hint });
  }
}

void readAll(workerData as Job);
