import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { readSource } from "./text-file.js";

/** Sources as they are on disk. */
export const DISK = {
  read: readSource,
  identity(path: string): string {
    try {
      return realpathSync(path);
    } catch {
      // Reading it will say what is wrong.
      return resolve(path);
    }
  },
};
