import type { Diagnostic } from "./diagnostic.js";
import type { Span } from "./source.js";

interface Details {
  readonly hint?: string;
  readonly span?: Span;
  readonly diagnostics?: readonly Diagnostic[];
}

/** The job cannot be done, for a reason that the user can mend. The command line prints it and exits with 2. */
export class CbacoError extends Error {
  override readonly name = "CbacoError";
  readonly hint: string | undefined;
  /** @internal The place in a policy or strategy that is at fault. */
  readonly span: Span | undefined;
  /** @internal Why a source does not compile. */
  readonly diagnostics: readonly Diagnostic[];

  /** @internal */
  constructor(message: string, details: Details = {}) {
    super(message);
    this.hint = details.hint;
    this.span = details.span;
    this.diagnostics = details.diagnostics ?? [];
  }
}
