// Makes a policy of a well-typed policy graph. A graph holds no reactions, assertions, tests or families,
// so those are carried over from a policy, if there is one.

import { dirname, isAbsolute, relative } from "node:path";
import { compile } from "../../compile/compile.js";
import { importedPath, type SourceFiles } from "../../compile/includes.js";
import type { Policy } from "../../compile/policy.js";
import { Edge, type Element } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { CbacoError } from "../../source/error.js";
import { Source, type Span, textOf } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import type { CategoryDeclaration, Statement } from "../../syntax/policy/ast.js";
import { parsePolicy } from "../../syntax/policy/parse.js";
import { spellName } from "../../syntax/policy/spelling.js";
import { PolicyState } from "../state/policy-state.js";
import { PolicyGraph } from "./policy-graph.js";
import { type GraphStatement, listIn, statementsOf, statementText } from "./statements.js";
import { along, edgeWords, endsOf, nodeWords } from "./typing.js";
import { entityName } from "./vocabulary.js";

export interface GraphPolicy {
  readonly stated: readonly GraphStatement[];
  readonly carried: readonly { readonly text: string; readonly span: Span }[];
  /** Where the policy says more or less than the graph. */
  readonly warnings: readonly string[];
}

const RULE_KINDS = ["event", "obligation", "never", "calendar"];

/** The text of a graph's policy includes nothing. */
export const NO_FILES: SourceFiles = {
  identity: (path) => path,
  read(path) {
    throw new CbacoError(`a policy graph cannot include ${path}`);
  },
};

/** `path` is where the new policy is taken to be, for the paths of `use`. */
export function policyOf(graph: PortGraph, rest: Policy | undefined, path: string): GraphPolicy {
  const warnings: string[] = [];
  const drawn = statementsOf(graph, (node, message) => warnings.push(`${nodeWords(node)} ${message}`));
  const categories = rest ? [] : [...whenStatements(graph), ...familyDeclarations(graph)];
  for (const statement of drawn) {
    if (/^(?:[GON]|GG|CO)$/.test(statement.element.type)) refuseSeveral(statement, RULE_KINDS);
  }
  for (const statement of categories) refuseSeveral(statement, ["category"]);
  const carried = (rest?.files ?? []).flatMap(({ statements }) =>
    statements.flatMap((span) => carriedOver(span, path).map((text) => ({ text, span }))),
  );
  const seen = new Set(carried.map(({ text }) => text));
  const stated = drawn.concat(categories).filter((each) => seen.size < seen.add(statementText(each)).size);
  const hasRules = categories.length + (rest ? rest.families.length + rest.whens.length : 0) > 0;
  const mayImply = hasRules || drawn[0]?.head.startsWith("names ") || graph.find("P", "pattern", true).length > 0;

  // Whatever a family, a `when`, a pattern or the parts of a name give by itself is not said again.
  const isDerivable = ({ element }: GraphStatement): boolean =>
    ["CC", "CPr", "AA", "RR"].includes(element.type) || (element.type === "PC" && isDerived(element as Edge, rest));
  const derived = mayImply && graphOf({ stated: stated.filter((each) => !isDerivable(each)), carried }, path);
  if (!derived) return { stated, carried, warnings };
  const given = statementsOf(derived, () => {});
  const implied = new Set(given.map(statementText));
  const extra = given.filter((each) => each.element instanceof Edge && !seen.has(statementText(each)));
  const [bound, boundAfter] = [bindings(graph), bindings(derived)];
  warnings.push(
    ...difference("a pattern, a `when` or a family gives back what the graph lacks", [
      ...extra.map(statementText),
      ...[...boundAfter].filter((binding) => !bound.has(binding)),
    ]),
    ...difference(
      "no family gives what the graph has",
      [...bound].filter((binding) => !boundAfter.has(binding)),
    ),
  );
  return {
    stated: stated.filter((each) => !isDerivable(each) || !implied.has(statementText(each))),
    carried,
    warnings,
  };
}

/** None if the statements do not compile. */
function graphOf(statements: Omit<GraphPolicy, "warnings">, path: string): PortGraph | undefined {
  const { policy, diagnostics } = compile(sourceOf(statements, path), NO_FILES);
  return diagnostics.length === 0 ? new PolicyGraph(new PolicyState(policy)).graph : undefined;
}

/** Each obligation with each of its categories. Those of a family have no statement to compare. */
function bindings(graph: PortGraph): Set<string> {
  const pairs = Array.from(graph.index("O").nodes).flatMap((obligation) =>
    along(obligation, "CO", "down").map((category) => `obligation ${obligation.get("ent")}: ${category.get("ent")}`),
  );
  return new Set(pairs);
}

function difference(kind: string, [first, ...others]: readonly string[]): string[] {
  const more = others.length > 0 ? `, and ${counted(others.length, "more edge")}` : "";
  return first === undefined ? [] : [`${kind}: ${quoted(first)}${more}`];
}

/** Some attributes hold source text. It must not bring in statements that the graph does not show. */
function refuseSeveral(statement: GraphStatement, kinds: readonly string[]): void {
  const { statements } = parsePolicy(new Source("", statementText(statement))).file;
  if (statements.length <= 1 && statements.every(({ kind }) => kinds.includes(kind))) return;
  const { element } = statement;
  const owner = element instanceof Edge ? edgeWords(element) : nodeWords(element);
  throw new CbacoError(`an attribute at ${owner} holds a statement of its own`);
}

/** Where nothing says why a pattern is in a category, that must be stated, and so holds for the names under it too. */
function isDerived(assignment: Edge, rest: Policy | undefined): boolean {
  const [principal, category] = endsOf(assignment, "PC");
  const hasReason = rest !== undefined || principal.get("pattern") !== true || category.attributes.has("when");
  return assignment.get("own") === false && hasReason;
}

function whenStatements(graph: PortGraph): GraphStatement[] {
  return Array.from(graph.index("C").nodes).flatMap((element) =>
    listIn(element, "when").map((text) => ({
      head: `category ${spellName(entityName(element).text)} when ${text}`,
      element,
    })),
  );
}

/** The families that obligations bind. */
function familyDeclarations(graph: PortGraph): GraphStatement[] {
  return Array.from(graph.index("O").nodes).flatMap((element) =>
    listIn(element, "families").flatMap((item) => (item.startsWith('"') ? { head: "category", item, element } : [])),
  );
}

/** What a statement says that its policy's graph does not. */
function carriedOver(statement: Statement, path: string): string[] {
  switch (statement.kind) {
    case "include":
    case "action":
    case "resource":
    case "principal":
    case "event":
    case "obligation":
    case "never":
    case "names":
      return [];
    case "category":
      return statement.names.flatMap((name) => categoryText(name, statement));
    case "permit":
    case "ban":
    case "forbid": {
      const onFamilies = statement.categories.items.filter(({ kind }) => kind !== "name");
      const request = `${textOf(statement.actions)} ${textOf(statement.resources)}`;
      return onFamilies.map((family) => `${statement.kind} ${textOf(family)} to ${request}`);
    }
    case "use": {
      const { text } = statement.path;
      return [`use ${JSON.stringify(isAbsolute(text) ? text : relative(dirname(path), importedPath(statement)))}`];
    }
    default:
      return [textOf(statement)];
  }
}

function categoryText(
  name: CategoryDeclaration["names"][number],
  { parents, only, when }: CategoryDeclaration,
): string[] {
  const condition = when ? ` when ${textOf(when)}` : "";
  if (name.kind === "name") return when ? [`category ${spellName(name.text)}${condition}`] : [];
  const broader = parents.length > 0 ? ` in ${parents.map(textOf).join(", ")}` : "";
  return [`category ${textOf(name)}${broader}${only ? ` for ${only}` : ""}${condition}`];
}

/** The policy with a statement for each node and edge. Messages about it point to where `spanOf` says that one is. */
export function sourceOf(
  { stated, carried }: Omit<GraphPolicy, "warnings">,
  path: string,
  spanOf?: (element: Element) => Span,
): Source {
  const texts = [...stated.map(statementText), ...carried.map(({ text }) => text)];
  const starts: number[] = [];
  let length = 0;
  for (const text of texts) {
    starts.push(length);
    length += text.length + 1;
  }
  const origin = ({ start }: Span): Span => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] as number) <= start) low = middle;
      else high = middle - 1;
    }
    const statement = stated[low];
    return statement && spanOf ? spanOf(statement.element) : (carried[low - stated.length] as { span: Span }).span;
  };
  return new Source(path, `${texts.join("\n")}\n`, spanOf && origin);
}
