import type { Edge, Element, Node, Port } from "../portgraph/elements.js";
import type { AttributeIndex } from "../portgraph/node-index.js";
import { NOTHING, type ReadonlyOrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { End, Pattern, PatternEdge, PatternNode } from "../syntax/strategy/script.js";
import { type Equation, equationsIn, slotsOf } from "./dependencies.js";
import { allOf, type FormulaCompiler } from "./formula.js";
import type { Search } from "./search.js";

type Step = (search: Search) => boolean;

/** A test that is made as soon as the slots it needs are filled. */
export interface Check {
  readonly needs: readonly number[];
  readonly test: Step;
}

export interface PlanContext {
  readonly graph: PortGraph;
  readonly formulas: FormulaCompiler;
  readonly mostTries: number;
  giveUp(): Error;
}

/** One way to fill one more slot. */
interface Move {
  readonly slot: number;
  candidates(search: Search): ReadonlyOrderedSet<Element>;
  visit(candidate: Element, search: Search): boolean;
}

/**
 * Finds a pattern by filling its slots one after another. At each stage it takes the move with the fewest candidates
 * in the graph as it stands, so it goes round hubs. A stage is compiled when a search first reaches it.
 */
export class Plan {
  readonly start: Step;
  private readonly checks: readonly Check[];
  private readonly equations: readonly Equation[];
  private readonly stages = new Map<string, Step>();

  /** An `unless` gives the slots of the left side as `given`, and stops at the first thing that it finds. */
  constructor(
    private readonly context: PlanContext,
    private readonly pattern: Pattern,
    extra: readonly Check[],
    private readonly given?: readonly number[],
  ) {
    const { conditions } = pattern;
    const own = conditions.map((formula): Check => ({ needs: slotsOf(formula), test: context.formulas.test(formula) }));
    this.checks = own.concat(extra);
    this.equations = conditions.flatMap(equationsIn).filter(({ attribute }) => attribute !== "type");
    this.start = this.after(undefined, given ?? []);
  }

  /** The checks that become possible once `added` is filled too, and then the next stage. */
  private after(filled: ReadonlySet<number> | undefined, added: readonly number[]): Step {
    const next = new Set([...(filled ?? []), ...added]);
    const isDue = ({ needs }: Check): boolean =>
      needs.every((slot) => next.has(slot)) && !(filled && needs.every((slot) => filled.has(slot)));
    const tests = this.checks.filter(isDue).map(({ test }) => test);
    const holds = tests.length > 0 ? allOf(tests) : undefined;
    let stage: Step | undefined;
    return (search) => {
      if (holds && !holds(search)) return false;
      stage ??= this.stage(next);
      return stage(search);
    };
  }

  private stage(filled: ReadonlySet<number>): Step {
    const key = [...filled].sort().join();
    const stage = this.stages.get(key) ?? this.compileStage(filled);
    this.stages.set(key, stage);
    return stage;
  }

  private compileStage(filled: ReadonlySet<number>): Step {
    const { context, given } = this;
    const nodes = this.pattern.nodes.filter(({ slot }) => !filled.has(slot));
    const edges = this.pattern.edges.filter(({ slot }) => !filled.has(slot));
    if (nodes.length + edges.length === 0) return given ? () => true : (search) => search.accept(search);
    const closing = edges.find(({ from, to }) => filled.has(from.slot) && filled.has(to.slot));
    const scans = closing ? [] : nodes.map((node) => this.scan(node, filled));
    const moves = closing ? [this.close(closing, filled)] : this.moves(edges, scans, filled);
    // The first stage weighs every move, so that a rule with no candidates for some node fails at once.
    const enough = filled.size === 0 ? 0 : 1;
    return (search) => {
      let move = moves[0] as Move;
      let fewest = move.candidates(search);
      for (let i = 1; i < moves.length && fewest.size > enough; i++) {
        const candidates = (moves[i] as Move).candidates(search);
        if (candidates.size >= fewest.size) continue;
        fewest = candidates;
        move = moves[i] as Move;
      }
      if (search.inside) {
        for (const scan of scans) {
          const candidates = search.inside[scan.slot];
          if (!candidates || candidates.size >= fewest.size) continue;
          fewest = candidates;
          move = scan;
        }
      }
      if (fewest.size === 0) return false;
      if (search.tries > context.mostTries) throw context.giveUp();
      if (given || !search.resume) return fewest.some(move.visit, search, 0);
      return resumed(fewest, move, search);
    };
  }

  /** Along an edge, by an index, or through all the nodes of a type: among equals, the earlier wins. */
  private moves(edges: readonly PatternEdge[], scans: readonly Move[], filled: ReadonlySet<number>): Move[] {
    const along = edges.filter(({ from, to }) => filled.has(from.slot) || filled.has(to.slot));
    const lookups = scans.flatMap((scan) =>
      this.equations
        .filter(({ slot, needs }) => slot === scan.slot && needs.every((needed) => filled.has(needed)))
        .map((equation) => this.lookup(scan, equation)),
    );
    const rest = scans.filter((scan) => !lookups.some(({ slot }) => slot === scan.slot));
    return [...along.map((edge) => this.extend(edge, filled)), ...lookups, ...rest];
  }

  private scan(node: PatternNode, filled: ReadonlySet<number>): Move {
    const { nodes } = this.context.graph.index(node.type);
    const place = this.placer(node, this.pattern.nodes, filled);
    const next = this.after(filled, [node.slot]);
    const { slot } = node;
    return {
      slot,
      candidates: () => nodes,
      visit: (candidate: Node, search) => place(candidate, search) && search.admits(slot, candidate) && next(search),
    };
  }

  private lookup({ slot, visit }: Move, { attribute, value }: Equation): Move {
    const ofType = this.context.graph.index(this.nodeAt(slot).type);
    const compute = this.context.formulas.value(value, false);
    let index: AttributeIndex | undefined;
    const candidates = (search: Search): ReadonlyOrderedSet<Node> => {
      index ??= ofType.by(attribute);
      return index.candidates(compute(search));
    };
    return { slot, candidates, visit };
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

  private close(edge: PatternEdge, filled: ReadonlySet<number>): Move {
    const { graph } = this.context;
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

/** Skips the candidates that came before the earlier match. */
function resumed(candidates: ReadonlyOrderedSet<Element>, move: Move, search: Search): boolean {
  const earlier = search.resume?.[move.slot] as Element;
  const visit = (candidate: Element): boolean => {
    if (candidate !== earlier) search.resume = undefined;
    return move.visit(candidate, search);
  };
  return candidates.some(visit, search, earlier.id);
}
