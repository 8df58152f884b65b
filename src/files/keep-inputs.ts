// Keeps an output file from replacing a file that the same run reads or writes.
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { CbacoError } from "../source/error.js";

const inputs = new Set<string>();
const outputs = new Set<string>();

/** Every reader calls this, so that no command has to list its inputs. `-` is standard input. */
export function noteInput(path: string): void {
  inputs.add(path);
}

/** Call this just before an output replaces the file at `path`. It throws if that file must not be lost. */
export function claimOutput(path: string): void {
  const target = identity(path);
  const isTarget = (file: string | number): boolean => target !== undefined && identity(file) === target;
  const refusal = (role: string): CbacoError =>
    new CbacoError(`${path} is also ${role}, and would be lost`, { hint: "write to a new file" });
  if ([...inputs].some(isTarget) || isTarget(0)) throw refusal("an input");
  // To name standard output, as /dev/stdout does, is to ask for it.
  const streams = /^\/(?:dev|proc)\//.test(path) ? [] : [1, 2];
  if ([...outputs, ...streams].some(isTarget)) throw refusal("another output");
  outputs.add(path);
}

/** The same for all paths to one file, and for its descriptors. What cannot be examined is reported by what opens it. */
function identity(file: string | number): string | undefined {
  try {
    const status: BigIntStats =
      typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}
