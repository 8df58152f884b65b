import { statSync } from "node:fs";
import { CbacoError } from "../source/error.js";

const inputs = new Set<string>();

/** Every reader calls this, so that no command has to list its inputs. */
export function noteInput(path: string): void {
  inputs.add(path);
}

/** Refuses an output file that was read as an input. */
export function keepInputs(output: string): void {
  const target = identity(output);
  if (target !== undefined && [...inputs].some((input) => identity(input) === target)) {
    throw new CbacoError(`${output} is also an input, and would be lost`, { hint: "write to a new file" });
  }
}

/** The same for all paths to one file. A path that cannot be examined is reported by whatever opens it. */
function identity(path: string): string | undefined {
  try {
    const file = statSync(path, { bigint: true });
    return file.isFile() ? `${file.dev}:${file.ino}` : undefined;
  } catch {
    return undefined;
  }
}
