import { CbacoError } from "../source/error.js";
import { nfc } from "../source/normal-form.js";
import { whereIs } from "../source/source.js";

/** A name from a caller, who may not have had a type checker. */
export function nameFrom(value: unknown, what: string): string {
  if (typeof value !== "string") throw new CbacoError(`the ${what} must be a string`);
  return nfc(value);
}

/** The command line shows places as snippets; a caller has only the message, so they go into it. */
export function withPlaces<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CbacoError)) throw error;
    const { span, message, hint } = error.diagnostics[0] ?? error;
    if (!span) throw error;
    throw new CbacoError(`${whereIs(span)}: ${message}`, { hint, diagnostics: error.diagnostics });
  }
}
