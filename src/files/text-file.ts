import { readFileSync } from "node:fs";
import { Source } from "../source/source.js";
import { fileError } from "./system-error.js";

/** Reads a policy, a strategy or another file that is held whole. */
export function readSource(path: string): Source {
  try {
    return new Source(path, readFileSync(path, "utf8"));
  } catch (error) {
    throw fileError(error, "read", path);
  }
}
