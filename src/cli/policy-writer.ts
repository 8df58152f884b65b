// `--format cbaco`: writes a policy graph as a policy, laid out as a person would.

import { NO_FILES, policyOf } from "../analysis/graph/graph-policy.js";
import type { GraphStatement } from "../analysis/graph/statements.js";
import { graphFindings } from "../analysis/graph/well-formed.js";
import { compile } from "../compile/compile.js";
import type { Policy } from "../compile/policy.js";
import { commaList, oneOrList, statement } from "../import/layout.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { CbacoError } from "../source/error.js";
import { entry } from "../source/multimap.js";
import { Source } from "../source/source.js";
import { counted } from "../source/wording.js";
import { tell } from "./streams.js";

/** `rest` gives what a graph does not hold, and `output` is the file that the text is for. */
export function policyText(graph: PortGraph, rest: Policy | undefined, output: string | undefined): string {
  const [fault, ...others] = graphFindings(graph).filter(({ code }) => code === "ill-typed");
  if (fault) {
    const more = others.length > 0 ? ` (and ${counted(others.length, "more fault")})` : "";
    throw new CbacoError(`this graph is no policy: ${fault.message}${more}`, {
      hint: "write it with `--format json`, and `cbaco check --graph FILE` shows each fault",
    });
  }
  const path = output ?? "the new policy";
  const { stated, carried, warnings } = policyOf(graph, rest, path);
  const text = paragraphs([...joined(stated), ...carried.map((each) => each.text)]);
  for (const message of warnings) tell({ severity: "warning", message });
  if (!rest)
    tell({ severity: "note", message: "a graph holds no reactions, assertions, tests, families or `log` statements" });
  const [error] = compile(new Source(path, text), NO_FILES).diagnostics;
  if (error) tell({ ...error, severity: "warning", message: `the new policy does not compile: ${error.message}` });
  return text;
}

/** Makes lists of the statements that differ in one name, and leaves out a declaration that another one repeats. */
function joined(stated: readonly GraphStatement[]): string[] {
  const heads = new Set(stated.map(({ head }) => head));
  const lists = new Map<string, { head: string; items: string[]; tail: string | undefined }>();
  for (const { head, item, tail } of stated) {
    const declared = item === undefined ? head : `${head} ${item}`;
    if (heads.has(`${declared} in`) || heads.has(`${declared} with`)) continue;
    const assigned = head.endsWith(" with") ? lists.get(`${head.slice(0, -"with".length)}in\n`) : undefined;
    if (assigned) {
      assigned.tail = assigned.tail === undefined ? `with ${item}` : `${assigned.tail}, ${item}`;
      continue;
    }
    const { items } = entry(lists, `${head}\n${tail ?? ""}`, () => ({ head, items: [] as string[], tail }));
    if (item !== undefined) items.push(item);
  }
  return [...lists.values()].map(({ head, items, tail }) => {
    const list = /^(?:permit|ban|forbid|obligation) /.test(head) ? oneOrList(items) : commaList(items);
    return statement([head, ...list]) + (tail === undefined ? "" : ` ${tail}`);
  });
}

/** A blank line parts statements of different kinds, and follows one that takes several lines. */
function paragraphs(statements: readonly string[]): string {
  const kindOf = (text: string): string => text.replace(/\s.*/s, "").replace(/^(?:ban|forbid)$/, "permit");
  const parted = statements.map((text, i) => {
    const before = statements[i - 1];
    return before !== undefined && (kindOf(before) !== kindOf(text) || before.includes("\n"))
      ? `\n${text}\n`
      : `${text}\n`;
  });
  return parted.join("");
}
