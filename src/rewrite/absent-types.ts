import type { PortGraph } from "../portgraph/port-graph.js";
import type { Rule, Script } from "../syntax/strategy/script.js";

/** The node types that rules look for, but that nothing declares, holds or adds: most likely slips. */
export function absentTypes(rules: readonly Rule[], script: Script, graph: PortGraph): { rule: Rule; type: string }[] {
  if (rules.some(({ updates }) => updates.some(({ attribute }) => attribute === "type"))) return [];
  const known = new Set(rules.flatMap(({ newNodes }) => newNodes.map(({ type }) => type)));
  return rules.flatMap((rule) =>
    rule.match.nodes.flatMap(({ type }) => {
      if (type === undefined || known.has(type) || script.portsOf(type) || graph.index(type).nodes.size > 0) return [];
      known.add(type);
      return { rule, type };
    }),
  );
}
