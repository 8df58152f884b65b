import { CbacoError } from "../source/error.js";
import { DEEPEST_NESTING } from "../source/nesting.js";

/** In bytes, for a file that is held whole. */
export const LARGEST_FILE = 256 << 20;
/** In characters, for one event or one row of a table. */
export const LARGEST_ROW = 1 << 20;
/** In characters, for text that holds no row. Only a decompression bomb has more. */
export const LARGEST_GAP = 64 << 20;

export function tooLarge(path: string): CbacoError {
  return new CbacoError(`cannot read ${path}: it is larger than the limit of 256 MB`);
}

export function rowTooLarge(path: string, line: number, hint?: string): CbacoError {
  return new CbacoError(`${path}:${line}: one event or row is larger than the limit of 1 MB`, { hint });
}

export function gapTooLarge(path: string): CbacoError {
  return new CbacoError(`cannot read ${path}: it goes on for more than the limit of 64 MB with no event or row`);
}

export function tooDeep(path: string, line: number): CbacoError {
  return new CbacoError(`${path}:${line}: nested deeper than the limit of ${DEEPEST_NESTING} levels`);
}
