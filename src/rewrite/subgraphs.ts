// Evaluates the subgraph expressions of `setPos`, `setBan` and the tests.

import type { Edge, Node, Port } from "../portgraph/elements.js";
import { Region } from "../portgraph/elements.js";
import { OrderedSet, type ReadonlyOrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Value } from "../portgraph/value.js";
import type { Selection, Subgraph } from "../syntax/strategy/script.js";
import { constraintsIn } from "./dependencies.js";
import type { FormulaCompiler, Owner } from "./formula.js";
import { pickWeighted, type Random } from "./random.js";

/** The result may share its list with the position or the banned set. */
export type Evaluate = () => Region;

const complement = ({ inverted, listed }: Region): Region => new Region(!inverted, listed);

function intersection(a: Region, b: Region): Region {
  if (a.inverted && b.inverted) return new Region(true, OrderedSet.of(a.listed.toArray().concat(b.listed.toArray())));
  const [few, other] = b.inverted || (!a.inverted && a.listed.size <= b.listed.size) ? [a, b] : [b, a];
  return new Region(
    false,
    few.listed.filter((node) => other.has(node)),
  );
}

const OPERATIONS = {
  intersection,
  difference: (a: Region, b: Region): Region => intersection(a, complement(b)),
  union: (a: Region, b: Region): Region => complement(intersection(complement(a), complement(b))),
};

/** Turns subgraph expressions into closures over one graph. A subgraph is its nodes, with the edges among them. */
export class SubgraphCompiler {
  constructor(
    private readonly graph: PortGraph,
    private readonly formulas: FormulaCompiler,
    private readonly random: Random,
    private readonly uniform: boolean,
  ) {}

  compile(subgraph: Subgraph): Evaluate {
    const { graph } = this;
    switch (subgraph.kind) {
      case "graph":
      case "empty":
        return () => new Region(subgraph.kind === "graph");
      case "position":
        return () => graph.position;
      case "banned":
        return () => graph.banned;
      case "one": {
        const of = this.compile(subgraph.of);
        return () => Region.of(this.oneOf(of()));
      }
      case "ppick": {
        const options = subgraph.options.map((option) => this.compile(option));
        return () => pickWeighted(options, subgraph.weights, this.random)();
      }
      case "union":
      case "intersection":
      case "difference": {
        const operands = subgraph.operands.map((operand) => this.compile(operand));
        const operation = OPERATIONS[subgraph.kind];
        return () => operands.map((operand) => operand()).reduce((a, b) => operation(a, b));
      }
      default:
        return this.selection(subgraph);
    }
  }

  size({ inverted, listed }: Region): number {
    return inverted ? this.graph.nodes.size - listed.size : listed.size;
  }

  isSubset(a: Region, b: Region): boolean {
    return this.size(a) <= this.size(b) && this.size(OPERATIONS.difference(a, b)) === 0;
  }

  private oneOf(region: Region): Node[] {
    const size = this.size(region);
    let before = this.uniform ? Math.floor(this.random() * size) : 0;
    const picked: Node[] = [];
    const pick = (node: Node): boolean => region.has(node) && before-- === 0 && picked.push(node) > 0;
    if (size > 0) (region.inverted ? this.graph.nodes : region.listed).some(pick, undefined);
    return picked;
  }

  private selection({ kind, of, element, condition }: Selection): Evaluate {
    const evaluate = this.compile(of);
    const test = condition && this.formulas.test(condition);
    const bindings = { slots: [] as Owner[], values: [] };
    const holds = (owner: Owner): boolean => {
      bindings.slots[0] = owner;
      return !test || test(bindings);
    };
    const constants = new Map<string, Value>();
    for (const { attribute, relation, value } of condition ? constraintsIn(condition) : []) {
      if (relation !== "equal") continue;
      if (value.kind === "literal" && (attribute !== "type" || typeof value.value === "string"))
        constants.set(attribute, value.value);
    }
    const edgeType = element === "edge" ? (constants.get("type") as string | undefined) : undefined;
    const follows = (edge: Edge, port: Port): boolean =>
      (kind !== "ngbIn" || edge.to === port) && (kind !== "ngbOut" || edge.from === port);
    if (kind === "property" && element !== "edge") {
      if (element === "node") return () => new Region(false, this.candidates(evaluate(), constants).filter(holds));
      return () =>
        new Region(
          false,
          this.nodesOf(evaluate()).filter((node) => node.ports.some(holds)),
        );
    }
    return () => {
      const region = evaluate();
      const found = new OrderedSet<Node>();
      for (const node of element === "node" ? this.candidates(region, constants) : this.nodesOf(region)) {
        if (element === "node" && !holds(node)) continue;
        for (const port of node.ports) {
          if (element === "port" && !holds(port)) continue;
          for (const edge of port.candidates(edgeType)) {
            const far = edge.opposite(port).node;
            if (region.has(far) !== (kind === "property") || !follows(edge, port)) continue;
            if (element !== "edge" || holds(edge)) found.add(far);
          }
        }
      }
      return new Region(false, found);
    };
  }

  /** Holds the nodes of a region that have these attributes, and comes from an index where that is cheaper. */
  private candidates(region: Region, constants: ReadonlyMap<string, Value>): ReadonlyOrderedSet<Node> {
    if (!region.inverted && region.listed.size < 64) return region.listed;
    const index = this.graph.index(constants.get("type") as string | undefined);
    const other = [...constants].find(([attribute]) => attribute !== "type");
    const indexed = other ? index.by([other[0]]).candidates(other[1]) : index.nodes;
    return indexed.size < this.size(region) ? indexed.filter((node) => region.has(node)) : this.nodesOf(region);
  }

  private nodesOf(region: Region): ReadonlyOrderedSet<Node> {
    return region.inverted ? this.graph.nodes.filter((node) => region.has(node)) : region.listed;
  }
}
