import { statSync } from "node:fs";
import { CbacoError } from "../source/error.js";

/** Refuses an output file that is one of the inputs. */
export function keepInputs(inputs: readonly (string | undefined)[], output: string | undefined): void {
  const target = identity(output);
  if (target !== undefined && inputs.some((input) => identity(input) === target)) {
    throw new CbacoError(`${output} is also an input, and would be lost`, { hint: "write to a new file" });
  }
}

/** The same for all paths to one file. A path that cannot be examined is reported by whatever opens it. */
function identity(path: string | undefined): string | undefined {
  try {
    const file = path === undefined ? undefined : statSync(path, { bigint: true });
    return file?.isFile() ? `${file.dev}:${file.ino}` : undefined;
  } catch {
    return undefined;
  }
}
