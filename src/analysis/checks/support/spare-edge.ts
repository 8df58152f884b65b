import type { Policy } from "../../../compile/policy.js";
import type { Diagnostic, Fix, Related } from "../../../source/diagnostic.js";
import { editsRemoving, type Removal } from "../fix/removal.js";
import { traced } from "./evidence.js";
import { spanOfEdge } from "./spans.js";

/** A `redundant` or `duplicate` finding. */
export interface SpareEdge extends Diagnostic {
  readonly removal: Removal;
}

export function isSpareEdge(diagnostic: Diagnostic): diagnostic is SpareEdge {
  return "removal" in diagnostic;
}

/** Its path and its edits are worked out only if someone looks. */
export function spareEdge(
  policy: Policy,
  code: "redundant" | "duplicate",
  message: string,
  removal: Removal,
  trace: () => readonly Related[],
): SpareEdge {
  const finding: SpareEdge = {
    code,
    message,
    span: spanOfEdge(removal),
    hint: "remove it, or let `cbaco check --fix` do so",
    removal,
    get fix(): Fix {
      const comments = policy.files.find(({ source }) => source === removal.statement.source)?.comments ?? [];
      return { title: `Remove the ${code} edge`, edits: editsRemoving([removal], comments) };
    },
  };
  return traced(finding, trace);
}
