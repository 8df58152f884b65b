// Chooses how a log is followed, by what its path names.
import { constants, openSync, type Stats, statSync } from "node:fs";
import { Socket } from "node:net";
import { fileError, systemCode } from "../../files/system-error.js";
import { CbacoError } from "../../source/error.js";
import { FileFollower } from "./follow-file.js";
import { followPipe } from "./follow-pipe.js";
import type { LiveHistory, Pace } from "./live-history.js";

/**
 * Gives a log's events to the history, and pauses after each piece and whenever there is no more. It ends with a pipe.
 * @param wake Called when there may be more. For a file that cannot be relied on, so go on now and then without it.
 */
export function followLog(path: string, history: LiveHistory, wake: () => void): AsyncGenerator<Pace> {
  if (path === "-" || path === "/dev/stdin") return followPipe("standard input", process.stdin, history, wake);
  let status: Stats | undefined;
  try {
    status = statSync(path);
    // A read that blocks could not be given up on a signal.
    const descriptor = status.isFIFO() ? openSync(path, constants.O_RDONLY | constants.O_NONBLOCK) : undefined;
    if (descriptor !== undefined)
      return followPipe(path, new Socket({ fd: descriptor, writable: false }), history, wake);
  } catch (error) {
    // A log that was followed before may be between two files.
    if (systemCode(error) !== "ENOENT" || !history.following.rotated) throw fileError(error, "read", path);
  }
  if (status?.isDirectory()) {
    throw new CbacoError(`cannot follow ${path}: it is a folder`, {
      hint: "name one file, or run `cbaco simulate --state` on the folder every few minutes",
    });
  }
  if (status && !status.isFile()) throw new CbacoError(`cannot follow ${path}: it is neither a file nor a pipe`);
  return new FileFollower(path, history).follow(wake);
}
