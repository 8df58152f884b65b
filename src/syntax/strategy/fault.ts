// How the checks of a script report a mistake.

import type { Code, Diagnostic } from "../../source/diagnostic.js";
import type { Span } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";

/** Abandons the check of one clause or term. With no diagnostic, the cause was reported elsewhere. */
export class Fault {
  constructor(readonly diagnostic?: Diagnostic) {}
}

export function fault(span: Span, message: string, hint?: string, code: Code = "syntax"): Fault {
  return new Fault({ code, message, hint, span: spanOf(span) });
}

/** Only the place of an AST node, so that the node itself is not kept. */
export function spanOf({ source, start, end }: Span): Span {
  return { source, start, end };
}

export function suggestion(word: string, candidates: Iterable<string>): string | undefined {
  const near = nearest(word, candidates);
  return near === undefined ? undefined : `did you mean ${quoted(near)}?`;
}

/** Runs a check; if it finds a fault, notes it and returns nothing. */
export function attempt<T>(diagnostics: Diagnostic[], check: () => T): T | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (error.diagnostic) diagnostics.push(error.diagnostic);
    return undefined;
  }
}
