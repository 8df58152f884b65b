// What each node and edge of a well-typed policy graph says, in the policy language.

import type { Edge, Element, Node } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import type { Value } from "../../portgraph/value.js";
import { spellName } from "../../syntax/policy/spelling.js";
import { along, endsOf, statedEdges } from "./typing.js";
import { durationText, ENTITY_KIND, entityName, grantKindOf, principalAttribute, ROLES } from "./vocabulary.js";

/** Statements that differ only in their `item` may be written as one, with a list. */
export interface GraphStatement {
  readonly head: string;
  readonly item?: string;
  readonly tail?: string;
  readonly element: Element;
}

export function statementText({ head, item, tail }: Omit<GraphStatement, "element">): string {
  return [head, item, tail].filter(Boolean).join(" ");
}

/** The marks of the visualisation rules are no attributes of a principal. */
const VIEW_MARK = /^view(?:Part|Color|Hidden|Mark|Asked)$/;

/** `warn` is told of what cannot be said faithfully. Events and duties say nothing of the policy. */
export function statementsOf(graph: PortGraph, warn: (element: Element, message: string) => void): GraphStatement[] {
  const each = (type: string, say: (node: Node) => GraphStatement[]): GraphStatement[] =>
    graph.index(type).nodes.toArray().flatMap(say);
  const rules = new RuleStatements(warn);
  const [named] = Array.from(graph.index("A").nodes).filter((node) => node.attributes.has("names"));
  return [
    ...(named ? [{ head: `names ${spellName(String(named.get("names")))}`, element: named }] : []),
    ...["A", "R", "C", "P"].flatMap((type) => each(type, declarations)),
    ...each("C", (category) => statedEdges(category, "CPr").map(grant)),
    ...["G", "O", "N"].flatMap((type) =>
      each(type, (node) => listIn(node, "calendars").map((head) => ({ head, element: node }))),
    ),
    ...each("G", (node) => rules.scheme(node)),
    ...each("O", (node) => rules.obligation(node)),
    ...each("N", (node) => rules.never(node)),
  ];
}

function nameOf(node: Node): string {
  const { text, pattern } = entityName(node);
  return spellName(text, pattern);
}

/** The texts in an attribute that holds a JSON list. Anything else is one text, which the parser will judge. */
export function listIn(node: Node, attribute: string): string[] {
  const value = node.get(attribute);
  try {
    return value === undefined ? [] : [JSON.parse(String(value))].flat().map(String);
  } catch {
    return [String(value)];
  }
}

function declarations(node: Node): GraphStatement[] {
  const kind = ENTITY_KIND.get(node.type) as string;
  const head = `${kind} ${nameOf(node)}`;
  const type = node.type === "P" ? "PC" : node.type + node.type;
  const parents = statedEdges(node, type).flatMap((element): GraphStatement | [] => {
    const [child, parent] = endsOf(element, type);
    const wider = entityName(parent);
    // A pattern covers a name without being told to.
    if (child !== node || (wider.pattern && entityName(node).text.startsWith(wider.text))) return [];
    const [auth, obl] = [element.get("auth") === true, element.get("obl") === true];
    const tail = type === "CC" && auth !== obl ? `for ${auth ? "permissions" : "obligations"}` : undefined;
    return { head: `${head} in`, item: nameOf(parent), tail, element };
  });
  const attributes = [...(node.type === "P" ? node.attributes : [])].flatMap(([key, value]): GraphStatement | [] => {
    const name = principalAttribute(key);
    if (name === undefined || VIEW_MARK.test(name)) return [];
    return { head: `${head} with`, item: `${spellName(name)} = ${literal(value)}`, element: node };
  });
  return [{ head: kind, item: nameOf(node), element: node }, ...parents, ...attributes];
}

const literal = (value: Value): string => (typeof value === "string" ? spellName(value) : String(value));

function requestWords(request: Node): [action: string, resource: string] {
  const [action] = along(request, "PrA", "up") as [Node];
  const [resource] = along(request, "PrR", "up");
  if (resource) return [nameOf(action), nameOf(resource)];
  const template = String(request.get("resource"));
  return [nameOf(action), /^\$[^{]*$/.test(template) ? template : `"${template}"`];
}

function grant(element: Edge): GraphStatement {
  const [category, request] = endsOf(element, "CPr");
  const [action, item] = requestWords(request);
  return { head: `${grantKindOf(element.get("auth"))} ${nameOf(category)} to ${action}`, item, element };
}

const parametersOf = (scheme: Node): string[] =>
  String(scheme.get("parameters") ?? "")
    .split(" ")
    .filter(Boolean)
    .map((name) => `$${name}`);

const inBrackets = (list: string): string => list && `(${list})`;

const clause = (word: string, text: Value | undefined): string => (text === undefined ? "" : `\n  ${word} ${text}`);

/** For a graph from release 0.1.0, whose edges have no `arguments`: a variable is taken to be named as its parameter. */
function guessedArguments(edge: Edge, parameters: readonly string[]): string[] {
  const [user, scheme] = endsOf(edge, edge.type);
  if (edge.type === "GG") {
    const own = parametersOf(user);
    return parameters.map((name, i) => (own.includes(name) ? name : (own[i] ?? name)));
  }
  const [opening = scheme] = along(user, edge.type, "up", (each) => each.get("ge") === ROLES.after);
  const subject = user.get("holders") === "self" ? String(opening.get("form")).split(" ")[0] : undefined;
  return parameters.map((name) => (name === subject ? "$self" : parametersOf(opening).includes(name) ? name : "_"));
}

/** The statements of `G`, `O` and `N` nodes. */
class RuleStatements {
  constructor(private readonly warn: (element: Element, message: string) => void) {}

  scheme(node: Node): GraphStatement[] {
    const head = `event ${nameOf(node)}${inBrackets(parametersOf(node).join(", "))}`;
    const form = node.get("form");
    const parents = statedEdges(node, "GG")
      .filter((edge) => endsOf(edge, "GG")[0] === node)
      .map((element) => ({ head: `${head} in`, item: this.reference(element), element }));
    return [{ head: form === undefined ? head : `${head} = ${form}`, element: node }, ...parents];
  }

  obligation(node: Node): GraphStatement[] {
    const holders = node.get("holders");
    const families = listIn(node, "families");
    const named = statedEdges(node, "CO").filter((edge) => families.length === 0 || edge.get("family") !== true);
    const within = node.get("within");
    const [from, until] = [this.role(node, ROLES.from), this.role(node, ROLES.until)];
    const tail = [
      node.get("except") === undefined ? "" : `except ${node.get("except")} `,
      `must ${requestWords(along(node, "OPr", "up")[0] as Node).join(" ")}`,
      clause("where", node.get("condition")),
      ...(["after", "before", "unless"] as const).map((word) => clause(word, this.role(node, ROLES[word]))),
      clause("within", typeof within === "number" ? durationText(within) : (within ?? node.get("period"))),
      clause("by", node.get("by")),
      clause("paused from", (from ?? until) && `${from ?? ""} until ${until ?? ""}`),
    ].join("");
    const head = `obligation ${nameOf(node)}:${holders === "any" ? " any" : ""}`;
    if (holders === "anyone") return [{ head: `${head} anyone ${tail}`, element: node }];
    if (named.length + families.length === 0) this.warn(node, "binds no category, and so is left out");
    return [
      ...named.map((element) => {
        const name = nameOf(endsOf(element, "CO")[0]);
        return { head, item: name === "anyone" ? '"anyone"' : name, tail, element };
      }),
      ...families.map((item) => ({ head, item, tail, element: node })),
    ];
  }

  never(node: Node): GraphStatement[] {
    const conditions = clause("where", node.get("condition")) + clause("unless", node.get("exception"));
    return [{ head: `never ${nameOf(node)}: ${this.role(node, ROLES.after)}${conditions}`, element: node }];
  }

  private role(node: Node, role: string): string | undefined {
    const edge = statedEdges(node, `${node.type}G`).find((each) => each.get("ge") === role);
    return edge && this.reference(edge);
  }

  private reference(edge: Edge): string {
    const [user, scheme] = endsOf(edge, edge.type);
    let written = edge.get("arguments");
    const parameters = parametersOf(scheme);
    if (written === undefined && parameters.length > 0) {
      written = guessedArguments(edge, parameters).join(", ");
      this.warn(user, `has an edge with no \`arguments\`, which is read as \`${nameOf(scheme)}(${written})\``);
    }
    return nameOf(scheme) + inBrackets(String(written ?? ""));
  }
}
