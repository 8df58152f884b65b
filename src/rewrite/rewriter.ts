// Applies a rule at a match.

import type { Element, Node, Port } from "../portgraph/elements.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Attributes, Value } from "../portgraph/value.js";
import type { AttributeValue, End, Rule } from "../syntax/strategy/script.js";
import type { Budget } from "./budget.js";
import type { Bindings, Compute, FormulaCompiler } from "./formula.js";
import { Matcher } from "./matcher.js";
import { rewire } from "./rewire.js";
import type { Match } from "./search.js";
import type { Recorder } from "./trace/recorder.js";

interface Label {
  readonly type: string;
  readonly attributes: Attributes;
}

const NO_BINDINGS: Bindings = { slots: [], values: [] };

/** Applies one rule to its matches in one graph: it builds, rewires, then deletes. */
class Rewriter {
  /** Of the new nodes, then of the new edges. */
  private readonly labels: readonly ((bindings: Bindings) => Label)[];
  private readonly values: readonly (Compute | undefined)[];
  private readonly rewires: boolean;
  /** Each node of the right side, and whether it is in M. */
  private readonly rightSide: readonly { readonly slot: number; readonly focused: boolean }[];

  constructor(
    private readonly rule: Rule,
    private readonly graph: PortGraph,
    formulas: FormulaCompiler,
    private readonly budget: Budget,
  ) {
    this.labels = [
      ...rule.newNodes.map(({ type, settings }) => labeller(type, settings, formulas)),
      ...rule.newEdges.map(({ settings }) => labeller("", settings, formulas)),
    ];
    this.values = rule.updates.map(({ value }) => value && formulas.value(value, true));
    // Deleting a node takes its edges with it, so a blackhole there needs no work.
    const erases = rule.blackholes.some(({ slot }) => !rule.deleted.includes(slot));
    this.rewires = erases || rule.bridges.length + rule.wires.length > 0;
    this.rightSide = [...rule.match.nodes, ...rule.newNodes]
      .filter(({ slot }) => !rule.deleted.includes(slot))
      .map(({ slot }) => ({ slot, focused: rule.focus?.includes(slot) ?? true }));
  }

  /** Puts the new nodes in their slots of `match`. */
  apply(match: Match): void {
    const { rule, graph } = this;
    const { slots } = match;
    // Every value is computed before anything changes.
    const labels = this.labels.map((label) => label(match));
    const values = this.values.map((value) => value?.(match));
    let next = 0;
    for (const { slot, ports } of rule.newNodes) {
      const { type, attributes } = labels[next++] as Label;
      slots[slot] = graph.addNode(type, attributes, ports);
    }
    if (this.rewires) rewire(graph, rule, slots, this.budget);
    for (const { from, to } of rule.newEdges) {
      const { type, attributes } = labels[next++] as Label;
      graph.addEdge(type, this.portAt(from, match), this.portAt(to, match), attributes);
    }
    next = 0;
    for (const { slot, port, attribute } of rule.updates) {
      graph.set(
        port === undefined ? (slots[slot] as Element) : this.portAt({ slot, port }, match),
        attribute,
        values[next++],
      );
    }
    for (const slot of rule.deleted) graph.remove(slots[slot] as Element);
  }

  /** The position loses the match and gains M, and the banned set gains N. */
  relocate({ slots }: Match): void {
    const { rule, graph } = this;
    if (rule.focus || !graph.position.isWhole) {
      for (const { slot, focused } of this.rightSide) graph.place("position", slots[slot] as Node, focused);
    }
    for (const slot of rule.ban) graph.place("banned", slots[slot] as Node, true);
  }

  private portAt({ slot, port }: End, { slots }: Match): Port {
    return this.graph.port(slots[slot] as Node, port);
  }
}

/** A label that is the same for every match is made once, and shared. */
function labeller(
  given: string,
  settings: readonly AttributeValue[],
  formulas: FormulaCompiler,
): (bindings: Bindings) => Label {
  const computed = settings.map(({ attribute, value }) => ({ attribute, compute: formulas.value(value, true) }));
  const label = (bindings: Bindings): Label => {
    let type = given;
    const attributes = new Map<string, Value>();
    for (const { attribute, compute } of computed) {
      const value = compute(bindings);
      if (value === undefined) continue;
      if (attribute === "type") type = String(value);
      else attributes.set(attribute, value);
    }
    return { type, attributes };
  };
  if (settings.some(({ value }) => value.kind !== "literal")) return label;
  const constant = label(NO_BINDINGS);
  return () => constant;
}

/** A rule made ready for one graph. */
export class CompiledRule {
  readonly matcher: Matcher;
  private readonly rewriter: Rewriter;

  constructor(
    readonly rule: Rule,
    private readonly graph: PortGraph,
    formulas: FormulaCompiler,
    budget: Budget,
    private readonly recorder: Recorder | undefined,
  ) {
    this.matcher = new Matcher(rule, graph, formulas, budget);
    this.rewriter = new Rewriter(rule, graph, formulas, budget);
  }

  /** One rewriting step. Only a `located` one moves the position and the banned set. */
  apply(match: Match, located: boolean): void {
    const { graph, recorder } = this;
    const { cause } = graph;
    recorder?.flush();
    graph.cause = this.rule;
    try {
      this.rewriter.apply(match);
      if (located) this.rewriter.relocate(match);
    } finally {
      graph.cause = cause;
    }
    recorder?.applied(this.rule, match);
  }
}
