// `cbaco check` on a policy graph: the paper's conditions on the graph, and then the checks of the policy that it is.

import { checkPolicy } from "../analysis/checks/check.js";
import type { Checked } from "../analysis/checks/check-files.js";
import type { Diagnostic } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import { bySpan, originOf } from "../source/source.js";
import { readAsPolicy } from "./graph-file.js";
import { type GraphOptions, graphChoice } from "./policy-options.js";
import { tell } from "./streams.js";

export async function checkGraph(
  given: readonly string[],
  options: GraphOptions & { fix?: boolean },
): Promise<Checked> {
  const [graph, other] = [...given, ...(options.graph === undefined ? [] : [options.graph])];
  const chosen = other === undefined ? await graphChoice({ graph, policy: options.policy }) : undefined;
  if (!chosen) throw new CbacoError("a policy graph is checked by itself", { hint: "run `cbaco check` once for each" });
  if (options.fix) {
    throw new CbacoError("--fix mends a policy's text, not a graph", {
      hint: "make a policy of it first, with `cbaco graph --graph FILE --format cbaco`",
    });
  }
  const { path, rest } = chosen;
  const { source, findings, compiled } = await readAsPolicy(path, rest);
  if (!rest) tell({ severity: "note", message: "a graph holds no assertions or reactions; -p FILE adds a policy's" });
  const sources = [source, ...(rest?.files.map((file) => file.source) ?? [])];
  const diagnostics = [...findings, ...(compiled ? checkPolicy(compiled).map(atItsElement) : [])];
  return { files: sources.map((each) => each.path), diagnostics: diagnostics.sort(bySpan(sources)) };
}

function atItsElement({ code, message, span, related, hint }: Diagnostic): Diagnostic {
  return {
    code,
    message,
    span: originOf(span),
    related: related?.map((other) => ({ ...other, span: originOf(other.span) })),
    hint: code === "redundant" ? "delete the edge, or set its `aux` to true" : hint,
  };
}
