// `cycle`: names that are in each other.
import { fill, isFixed } from "../../compile/form.js";
import type { Link, Policy } from "../../compile/policy.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import { listed, quoted } from "../../source/wording.js";
import { categoryInUse } from "../state/families.js";
import type { Hierarchy } from "../state/hierarchy.js";
import { PolicyState } from "../state/policy-state.js";
import type { CheckContext } from "./support/context.js";
import { abridged } from "./support/evidence.js";
import { schemeOrder } from "./support/scheme-edges.js";

/** Names that are all in each other. */
interface Cycle {
  readonly members: readonly number[];
  /** One way round, but for steps from a name to its pattern. */
  readonly links: readonly [Link, ...Link[]];
}

export function cycle({ policy, state }: CheckContext): Diagnostic[] {
  const findings = policy.inclusions.length + policy.families.length > 0 ? amongCategories(state) : [];
  if (policy.families.some(({ parents }) => !parents.every(isFixed))) {
    const known = new Set(findings.flatMap(({ span, related = [] }) => [span, ...related.map((step) => step.span)]));
    for (const each of amongCategories(withEveryFamily(policy))) if (!known.has(each.span)) findings.push(each);
  }
  for (const kind of ["action", "resource"] as const) {
    const { order, names } = state.entities(kind);
    if (policy.groups[kind].length === 0) continue;
    for (const cycle of cyclesOf(order)) findings.push(finding(cycle, `${kind}s`, (id) => names.name(id)));
  }
  for (const cycle of cyclesOf(schemeOrder(policy.schemes))) {
    findings.push(finding(cycle, "events", (id) => policy.schemes[id]?.name ?? ""));
  }
  return findings;
}

/** A cycle of families, or one without end, shows only once a category of theirs is in use. */
function withEveryFamily(policy: Policy): PolicyState {
  const state = new PolicyState(policy);
  for (const { form, origin } of policy.families) {
    const values = form.slots.map((_, slot) => `x${slot + 1}`);
    categoryInUse(state, fill(form, values), origin);
  }
  return state;
}

function amongCategories({ orders, categories }: PolicyState): Diagnostic[] {
  const category = (id: number): string => categories.name(id);
  const forObligations = new Map(cyclesOf(orders.obl).map((cycle) => [cycle.members.join(), cycle]));
  const findings = cyclesOf(orders.auth).map((cycle) => {
    const inBoth = forObligations.delete(cycle.members.join());
    return finding(cycle, inBoth ? "categories" : "categories, for permissions", category);
  });
  for (const cycle of forObligations.values()) findings.push(finding(cycle, "categories, for obligations", category));
  return findings;
}

function cyclesOf(order: Hierarchy): Cycle[] {
  const { of } = order.components();
  const cycles = new Map<number, number[]>();
  of.forEach((component, node) => {
    if (order.parentsOf(node).some((parent) => of[parent] === component)) entry(cycles, component, () => []).push(node);
  });
  return [...cycles].map(([component, members]) => {
    const inner = members.flatMap((member) => order.linksOf(member)).filter(({ to }) => of[to] === component);
    const first = (inner.find(({ from, to }) => from !== to) ?? inner[0]) as Link;
    const back = order.path([first.to], new Set([first.from]), (node) => of[node] === component);
    return { members, links: [first, ...(back?.links ?? [])] };
  });
}

function finding({ members, links }: Cycle, what: string, nameOf: (id: number) => string): Diagnostic {
  const name = (id: number): string => quoted(nameOf(id));
  const stops = [...links.flatMap(({ from, to }) => [from, to]), links[0].from];
  const round = stops.filter((id, at) => id !== stops[at - 1] || at === 1);
  const shown = new Set(round);
  const others = members.filter((id) => !shown.has(id)).map(name);
  const also = others.length > 0 ? `, tied to ${listed(others, others.length)}` : "";
  return {
    code: "cycle",
    message: `a cycle of ${what}: ${round.map(name).join(" in ")}${also}`,
    span: links[0].origin.span,
    related: abridged(links.slice(1), ({ from, to, origin }) => ({
      span: origin.span,
      message: `${name(from)} is in ${name(to)}`,
    })),
    hint:
      members.length > 1
        ? "all on a cycle are equivalent; if that is not meant, remove the step that points the wrong way"
        : "everything is in itself, so remove the step, or name the parent that was meant",
  };
}
