// Decides in which order a search fills the nodes and edges of a pattern.

import type { Element } from "../portgraph/elements.js";
import type { ReadonlyOrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Pattern } from "../syntax/strategy/script.js";
import { slotsOf } from "./dependencies.js";
import { allOf, type FormulaCompiler } from "./formula.js";
import { type Move, Moves } from "./moves.js";
import type { Search, SearchStep } from "./search.js";

/** A test that is made as soon as the slots it needs are filled. */
export interface Check {
  readonly needs: readonly number[];
  readonly test: SearchStep;
}

export interface PlanContext {
  readonly graph: PortGraph;
  readonly formulas: FormulaCompiler;
  readonly mostTries: number;
  giveUp(): Error;
}

/** Trying this many candidates is cheaper than keeping one more index. */
const FEW = 8;

/**
 * Finds a pattern by filling its slots one after another. At each stage it takes the move with the fewest candidates
 * in the graph as it stands, so it goes round hubs. A stage is compiled when a search first reaches it.
 */
export class Plan {
  readonly start: SearchStep;
  private readonly checks: readonly Check[];
  private readonly moves: Moves;
  private readonly stages = new Map<string, SearchStep>();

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
    this.moves = new Moves(context.graph, context.formulas, pattern, (filled, added) => this.after(filled, added));
    this.start = this.after(undefined, given ?? []);
  }

  /** The checks that become possible once `added` is filled too, and then the next stage. */
  private after(filled: ReadonlySet<number> | undefined, added: readonly number[]): SearchStep {
    let step: SearchStep | undefined;
    return (search) => {
      step ??= this.compileAfter(filled, new Set([...(filled ?? []), ...added]));
      return step(search);
    };
  }

  private compileAfter(before: ReadonlySet<number> | undefined, filled: ReadonlySet<number>): SearchStep {
    const isDue = ({ needs }: Check): boolean =>
      needs.every((slot) => filled.has(slot)) && !(before && needs.every((slot) => before.has(slot)));
    const tests = this.checks.filter(isDue).map(({ test }) => test);
    return allOf([...tests, this.stage(filled)]);
  }

  private stage(filled: ReadonlySet<number>): SearchStep {
    const key = [...filled].sort().join();
    const stage = this.stages.get(key) ?? this.compileStage(filled);
    this.stages.set(key, stage);
    return stage;
  }

  private compileStage(filled: ReadonlySet<number>): SearchStep {
    const { context, given } = this;
    const nodes = this.pattern.nodes.filter(({ slot }) => !filled.has(slot));
    const edges = this.pattern.edges.filter(({ slot }) => !filled.has(slot));
    if (nodes.length + edges.length === 0) return given ? () => true : (search) => search.accept(search);
    const closing = edges.find(({ from, to }) => filled.has(from.slot) && filled.has(to.slot));
    const scans = closing ? [] : nodes.map((node) => this.moves.scan(node, filled));
    const { cheap, costly } = closing
      ? { cheap: [this.moves.close(closing, filled)], costly: [] }
      : this.moves.choices(edges, scans, filled);
    const moves = cheap.concat(costly);
    // The first stage weighs every move, so that a rule with no candidates for some node fails at once.
    const enough = filled.size === 0 ? 0 : 1;
    return (search) => {
      let move = moves[0] as Move;
      let fewest = move.candidates(search);
      for (let i = 1; i < moves.length && fewest.size > (i < cheap.length ? enough : FEW); i++) {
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
      if (!given && search.tries + fewest.size > search.mostTries) return true;
      if (given || !search.resume) return fewest.some(move.visit, search, 0);
      return resumed(fewest, move, search);
    };
  }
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
