// The single steps of a search for a match: along an edge, through an index, or through all nodes of a type.

import type { Edge, Element, Node, Port } from "../portgraph/elements.js";
import { NOTHING, type ReadonlyOrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { End, Pattern, PatternEdge, PatternNode } from "../syntax/strategy/script.js";
import { type Constraint, constraintsIn } from "./dependencies.js";
import type { FormulaCompiler } from "./formula.js";
import { lookupsFor } from "./lookups.js";
import type { Search, SearchStep } from "./search.js";

/** One way to fill one more slot. */
export interface Move {
  readonly slot: number;
  candidates(search: Search): ReadonlyOrderedSet<Element>;
  visit(candidate: Element, search: Search): boolean;
}

export interface Choices {
  readonly cheap: readonly Move[];
  /** Lookups by only some of a node's conditions. Each needs an index of its own, which every later change pays for. */
  readonly costly: readonly Move[];
}

/** Compiles the moves of one pattern. Each is made for the slots that are `filled` by then. */
export class Moves {
  private readonly constraints: readonly Constraint[];

  constructor(
    private readonly graph: PortGraph,
    private readonly formulas: FormulaCompiler,
    private readonly pattern: Pattern,
    /** The rest of the search, once the `added` slots are filled too. */
    private readonly after: (filled: ReadonlySet<number>, added: readonly number[]) => SearchStep,
  ) {
    this.constraints = pattern.conditions.flatMap(constraintsIn).filter(({ attribute }) => attribute !== "type");
  }

  /** Along an edge, by an index, or through all the nodes of a type: among equals, the earlier wins. */
  choices(edges: readonly PatternEdge[], scans: readonly Move[], filled: ReadonlySet<number>): Choices {
    const along = edges.filter(({ from, to }) => filled.has(from.slot) || filled.has(to.slot));
    const [lookups, rest, partial]: [Move[], Move[], Move[]] = [[], [], []];
    for (const scan of scans) {
      const { slot, visit } = scan;
      const all = this.constraints.filter((constraint) => constraint.slot === slot && !constraint.needs.includes(slot));
      const ready = all.filter(({ needs }) => needs.every((needed) => filled.has(needed)));
      const found = lookupsFor(this.graph.index(this.nodeAt(slot).type), ready, this.formulas);
      const isWhole = ready.length === all.length && found.length > 0;
      found.forEach((candidates, i) => {
        (isWhole && i === 0 ? lookups : partial).push({ slot, candidates, visit });
      });
      if (!isWhole) rest.push(scan);
    }
    return { cheap: [...along.map((edge) => this.extend(edge, filled)), ...lookups, ...rest], costly: partial };
  }

  scan(node: PatternNode, filled: ReadonlySet<number>): Move {
    const { nodes } = this.graph.index(node.type);
    const place = this.placer(node, this.pattern.nodes, filled);
    const next = this.after(filled, [node.slot]);
    const { slot } = node;
    return {
      slot,
      candidates: () => nodes,
      visit: (candidate: Node, search) => place(candidate, search) && search.admits(slot, candidate) && next(search),
    };
  }

  private extend(edge: PatternEdge, filled: ReadonlySet<number>): Move {
    const forwards = filled.has(edge.from.slot);
    const [near, far] = forwards ? [edge.from, edge.to] : [edge.to, edge.from];
    const placeEdge = this.placer(edge, this.pattern.edges, filled);
    const placeNode = this.placer(this.nodeAt(far.slot), this.pattern.nodes, filled);
    const next = this.after(filled, [edge.slot, far.slot]);
    return {
      slot: edge.slot,
      candidates: (search) => portAt(near, search)?.candidates(edge.type) ?? NOTHING,
      visit: (candidate: Edge, search) => {
        if (!placeEdge(candidate, search)) return false;
        const { from, to } = candidate;
        if (edge.directed && !isAt(forwards ? from : to, near, search)) return false;
        const { name, node } = isAt(from, near, search) ? to : from;
        return name === far.port && placeNode(node, search) && search.admits(far.slot, node) && next(search);
      },
    };
  }

  close(edge: PatternEdge, filled: ReadonlySet<number>): Move {
    const { graph } = this;
    const place = this.placer(edge, this.pattern.edges, filled);
    const next = this.after(filled, [edge.slot]);
    const joins = (from: Port, to: Port, search: Search): boolean =>
      isAt(from, edge.from, search) && isAt(to, edge.to, search);
    return {
      slot: edge.slot,
      candidates: (search) => {
        const from = portAt(edge.from, search);
        const to = portAt(edge.to, search);
        return from && to ? graph.candidatesBetween(from, to, edge.type) : NOTHING;
      },
      visit: (candidate: Edge, search) => {
        const { from, to } = candidate;
        return (
          place(candidate, search) &&
          (joins(from, to, search) || (!edge.directed && joins(to, from, search))) &&
          next(search)
        );
      },
    };
  }

  /** Puts a candidate in its slot, if it has the type and is in no other slot of the pattern. */
  private placer(
    { slot, type }: PatternNode | PatternEdge,
    fellows: readonly (PatternNode | PatternEdge)[],
    filled: ReadonlySet<number>,
  ): (candidate: Element, search: Search) => boolean {
    const mayClash = (other: string | undefined): boolean =>
      type === undefined || other === undefined || other === type;
    const rivals = fellows.filter((other) => filled.has(other.slot) && mayClash(other.type)).map((other) => other.slot);
    return (candidate, search) => {
      search.tries++;
      if (type !== undefined && candidate.type !== type) return false;
      const { slots } = search;
      for (let i = 0; i < rivals.length; i++) if (slots[rivals[i] as number] === candidate) return false;
      slots[slot] = candidate;
      return true;
    };
  }

  private nodeAt(slot: number): PatternNode {
    return this.pattern.nodes.find((node) => node.slot === slot) as PatternNode;
  }
}

function portAt({ slot, port }: End, search: Search): Port | undefined {
  return (search.slots[slot] as Node).port(port);
}

function isAt(port: Port, end: End, search: Search): boolean {
  return port.node === search.slots[end.slot] && port.name === end.port;
}
