// `misspelt-variable`: a variable that stands once in its statement, and is nearly another. In a condition a new name is
// no error: it takes any value, where the one that was meant would have selected.
import type { Diagnostic } from "../../source/diagnostic.js";
import { listsBy } from "../../source/multimap.js";
import { isMisspelling } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import { nodesIn, variablesIn } from "../../syntax/nodes.js";
import type { Statement, Variable } from "../../syntax/policy/ast.js";
import type { BasicContext } from "./support/context.js";

/** In one statement. Each is compared with all the others. */
const MOST_VARIABLES = 100;

export function misspeltVariable({ policy: { schemes, obligations, nevers } }: BasicContext): Diagnostic[] {
  return [
    ...schemes.flatMap(({ pattern }) => pattern?.statement ?? []),
    ...obligations.map(({ statement }) => statement),
    ...nevers.map(({ statement }) => statement),
  ].flatMap(findingsIn);
}

function findingsIn(statement: Statement): Diagnostic[] {
  const uses = listsBy(variablesIn(statement), ({ name }) => name);
  if (uses.size > MOST_VARIABLES) return [];
  // Two arguments of one scheme are two values, however alike their names.
  const areArguments = (...names: string[]): boolean =>
    nodesIn(statement).some(
      (node) => "arguments" in node && names.every((name) => variablesIn(node).some((each) => each.name === name)),
    );
  return [...uses].flatMap(([name, [span, again]]): Diagnostic[] => {
    if (again || !span) return [];
    // Of two that each stand once, the later is taken for the slip.
    const others = [...uses].filter(([, all]) => all.length > 1 || (all[0] as Variable).start < span.start);
    const meant = others.find(([other]) => isSlipFor(name, other) && !areArguments(name, other))?.[0];
    if (meant === undefined) return [];
    const message = `${quoted(`$${name}`)} is used nowhere else, so it stands for any value`;
    const hint = `did you mean ${quoted(`$${meant}`)}? For any value, write \`_\``;
    return [{ code: "misspelt-variable", message, span, hint }];
  });
}

/** `payer` and `payee` are two parties. */
function isSlipFor(name: string, other: string): boolean {
  return isMisspelling(name, other) && name.replace(/e[erd]$/, "") !== other.replace(/e[erd]$/, "");
}
