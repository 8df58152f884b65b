import type { PortGraph } from "../portgraph/port-graph.js";
import type { Rule } from "../syntax/strategy/script.js";
import type { Budget } from "./budget.js";
import type { FormulaCompiler } from "./formula.js";
import { Matcher } from "./matcher.js";
import { Rewriter } from "./rewriter.js";
import type { Match } from "./search.js";
import type { Recorder } from "./trace/recorder.js";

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
