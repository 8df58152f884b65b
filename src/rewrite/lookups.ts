// Finds the candidates for a rule's node through an index.

import { type AttributeIndex, extendKey, type Filter } from "../portgraph/attribute-index.js";
import type { Node } from "../portgraph/elements.js";
import type { NodeIndex } from "../portgraph/node-index.js";
import { NOTHING, type ReadonlyOrderedSet } from "../portgraph/ordered-set.js";
import { RangeIndex } from "../portgraph/range-index.js";
import type { Value } from "../portgraph/value.js";
import type { Constraint } from "./dependencies.js";
import type { Bindings, FormulaCompiler } from "./formula.js";

/** Gives every node that meets some constraints, and perhaps a few others. Its index is made when it is first asked. */
export type Lookup = (bindings: Bindings) => ReadonlyOrderedSet<Node>;

/** The ways in which indexes can answer the constraints on one node, all of whose values can be computed. */
export function lookupsFor(nodes: NodeIndex, constraints: readonly Constraint[], formulas: FormulaCompiler): Lookup[] {
  const equations = constraints.filter(({ relation }) => relation === "equal");
  const computed = equations.filter(({ value }) => value.kind !== "literal");
  const filter = equations.flatMap(({ attribute, value }): Filter => {
    return value.kind === "literal" ? [[attribute, value.value]] : [];
  });
  if (computed.length > 0) return [byEquality(nodes, computed, filter, formulas)];
  // An index for each literal would be one for each rule, so these share the index of their attribute.
  const lookups = equations.map((equation) => byEquality(nodes, [equation], [], formulas));
  const range = constraints.find(({ relation, value }) => relation !== "equal" && value.kind !== "literal");
  return range ? [byRange(nodes, range, filter, formulas), ...lookups] : lookups;
}

function byEquality(
  nodes: NodeIndex,
  equations: readonly Constraint[],
  filter: Filter,
  formulas: FormulaCompiler,
): Lookup {
  const attributes = equations.map(({ attribute }) => attribute);
  const values = equations.map(({ value }) => formulas.value(value, false));
  let index: AttributeIndex | undefined;
  return (bindings: Bindings): ReadonlyOrderedSet<Node> => {
    index ??= nodes.by(attributes, filter);
    if (index.isEmpty) return NOTHING;
    let key: Value | undefined;
    for (const compute of values) {
      const value = compute(bindings);
      if (value === undefined) return NOTHING;
      key = extendKey(key, value);
    }
    return index.candidates(key);
  };
}

function byRange(nodes: NodeIndex, range: Constraint, filter: Filter, formulas: FormulaCompiler): Lookup {
  const { attribute, relation, strict } = range;
  const compute = formulas.value(range.value, false);
  let index: RangeIndex | undefined;
  return (bindings: Bindings): ReadonlyOrderedSet<Node> => {
    const limit = compute(bindings);
    // Against text, even text that reads as a number, other texts are ordered too.
    if (typeof limit !== "number") return limit === undefined ? NOTHING : nodes.nodes;
    index ??= nodes.keep(new RangeIndex(attribute, relation === "below" ? 1 : -1, strict, filter));
    return index.candidates(limit) ?? nodes.nodes;
  };
}
