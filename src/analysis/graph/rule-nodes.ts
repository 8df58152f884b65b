// Adds a policy's event schemes, obligations and `never` rules to its graph. What a graph cannot draw, such as a
// condition or a calendar, goes in an attribute as it is written, so that the graph can be made a policy again.

import { fixedLength } from "../../compile/period.js";
import type { Condition, LookBack, Never, Obligation, Policy, Reference } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import { attributesOf } from "../../portgraph/value.js";
import { append } from "../../source/multimap.js";
import { type Span, textOf } from "../../source/source.js";
import type { PolicyGraph } from "./policy-graph.js";
import { DIRECTED_PORTS, ROLES } from "./vocabulary.js";

const written = (span: Span | undefined): string | undefined => span && textOf(span);

export function addRuleNodes(view: PolicyGraph): void {
  const { obligations, nevers } = view.state.policy;
  addSchemes(view);
  for (const obligation of obligations) addObligation(view, obligation);
  for (const never of nevers) addNever(view, never);
}

/** The conditions under which each category is assigned, by its name and as they are written. */
export function whenTexts({ files, whens }: Policy): Map<string, string[]> {
  const texts = new Map<string, string[]>();
  for (const statement of whens.length === 0 ? [] : files.flatMap(({ statements }) => statements)) {
    if (statement.kind !== "category" || !statement.when) continue;
    for (const name of statement.names) if (name.kind === "name") append(texts, name.text, textOf(statement.when));
  }
  return texts;
}

function addSchemes(view: PolicyGraph): void {
  const { graph, schemes } = view;
  for (const { index, name, pattern, parameters } of view.state.policy.schemes) {
    const attributes = attributesOf({
      ent: name,
      form: written(pattern?.statement.pattern),
      parameters: parameters.join(" "),
      calendars: calendarsOf(lookBacksIn(view, pattern?.where)),
    });
    const node = graph.addNode("G", attributes, DIRECTED_PORTS);
    view.ids.set(node, index);
    schemes.push(node);
  }
  for (const { index, parents } of view.state.policy.schemes) {
    for (const reference of new Map(parents.map((parent) => [textOf(parent.span), parent])).values()) {
      const parent = schemes[reference.scheme] as Node;
      const attributes = attributesOf({ target: parent.get("ent"), arguments: argumentsOf(reference) });
      graph.addEdge("GG", graph.port(schemes[index] as Node, "Out"), graph.port(parent, "In"), attributes);
    }
  }
}

function addObligation(view: PolicyGraph, obligation: Obligation): void {
  const { graph, state } = view;
  const { index, action, resource, within, families, statement, paused } = obligation;
  const lookBacks = lookBacksIn(view, obligation.where);
  const attributes = attributesOf({
    ent: obligation.name,
    holders: obligation.holders,
    action: state.actions.names.name(action),
    within: fixedLength(within),
    period: fixedLength(within) === undefined ? written(statement.within) : undefined,
    by: written(statement.by),
    except: written(statement.except),
    condition: written(statement.where),
    families: families.length > 0 ? JSON.stringify(families.map(({ span }) => textOf(span))) : undefined,
    calendars: calendarsOf([{ window: within }, ...lookBacks]),
  });
  const node = graph.addNode("O", attributes);
  view.ids.set(node, index);
  view.obligations.push(node);
  const fixed =
    resource.slots.length === 0 ? state.resources.names.find(resource.literals[0] as string, resource.pattern) : -1;
  graph.addEdge("OPr", node, fixed >= 0 ? view.request(action, fixed) : templateRequest(view, obligation));
  link(view, node, ROLES.after, obligation.after);
  link(view, node, ROLES.before, obligation.before);
  link(view, node, ROLES.unless, obligation.unless);
  link(view, node, ROLES.from, paused?.from);
  link(view, node, ROLES.until, paused?.until);
  linkPast(view, node, lookBacks);
  for (const links of Object.values(state.obliged[index] ?? {})) {
    for (const each of links.values()) view.obligedAdded(each);
  }
}

function addNever(view: PolicyGraph, { name, statement, trigger, where, unless }: Never): void {
  const lookBacks = [...lookBacksIn(view, where), ...lookBacksIn(view, unless)];
  const attributes = attributesOf({
    ent: name,
    condition: written(statement.where),
    exception: written(statement.unless),
    calendars: calendarsOf(lookBacks),
  });
  const node = view.graph.addNode("N", attributes);
  link(view, node, ROLES.after, trigger);
  linkPast(view, node, lookBacks);
}

/** An action on a resource with variables, which is no entity and so has no `R` node. */
function templateRequest(view: PolicyGraph, obligation: Obligation): Node {
  const actionNode = view.node("action", obligation.action);
  const action = actionNode.get("ent");
  const resource = textOf(obligation.resource.span).replace(/^"(.*)"$/s, "$1");
  const attributes = attributesOf({ ent: `(${action}, ${resource})`, action, resource, template: true });
  const node = view.graph.addNode("Pr", attributes);
  view.graph.addEdge("PrA", node, actionNode);
  return node;
}

function link(view: PolicyGraph, node: Node, ge: string, reference: Reference | undefined): void {
  if (!reference) return;
  const attributes = attributesOf({ ge, arguments: argumentsOf(reference) });
  view.graph.addEdge(`${node.type}G`, node, view.schemes[reference.scheme] as Node, attributes);
}

function linkPast(view: PolicyGraph, node: Node, lookBacks: readonly LookBack[]): void {
  const schemes = lookBacks.flatMap(({ scheme, since }) => (since ? [scheme.scheme, since.scheme] : [scheme.scheme]));
  for (const scheme of new Set(schemes)) {
    view.graph.addEdge(`${node.type}G`, node, view.schemes[scheme] as Node, attributesOf({ ge: ROLES.past }));
  }
}

function argumentsOf(reference: Reference): string | undefined {
  return reference.arguments.map((form) => written(form?.span) ?? "_").join(", ") || undefined;
}

function lookBacksIn({ state }: PolicyGraph, condition: Condition | undefined): LookBack[] {
  return condition?.lookBacks.map((index) => state.policy.lookBacks[index] as LookBack) ?? [];
}

/** The statements of the calendars that some periods are counted in, as a JSON list. */
function calendarsOf(uses: readonly Pick<LookBack, "window">[]): string | undefined {
  const used = uses.flatMap(({ window }) => (window && "calendar" in window && window.calendar) || []);
  return used.length > 0 ? JSON.stringify([...new Set(used)].map(({ statement }) => textOf(statement))) : undefined;
}
