// What the main thread and a reading thread say to each other.
import type { EventOptions } from "../options.js";
import type { FilePart } from "../read-file.js";
import type { FileToRead } from "../rows/file-events.js";

export interface Job {
  readonly files: readonly { readonly path: string; readonly size: number | undefined; readonly file: FileToRead }[];
  readonly options: EventOptions;
  /** One number: the bytes that have been sent and not yet taken. The reader waits while it is over `mostInFlight`. */
  readonly inFlight: Int32Array;
  readonly mostInFlight: number;
}

export interface Message {
  /** The packed events of all the parts. */
  readonly bytes: ArrayBuffer;
  /** For its events, a batch says where in `bytes` they end. */
  readonly parts: readonly FilePart<number>[];
  /** Why the reading stopped after these parts. */
  readonly error?: { readonly message: string; readonly hint: string | undefined };
}
