// The way into the interpreter: runs strategies and rules on a graph.

import type { Node } from "../portgraph/elements.js";
import { Region } from "../portgraph/elements.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Value } from "../portgraph/value.js";
import { CbacoError } from "../source/error.js";
import { quoted } from "../source/wording.js";
import { suggestion } from "../syntax/strategy/fault.js";
import type { Rule, Strategy } from "../syntax/strategy/script.js";
import { Budget, DEFAULT_MAX_STEPS } from "./budget.js";
import { FormulaCompiler } from "./formula.js";
import { Machine, type Outcome } from "./machine.js";
import { SeededRandom } from "./random.js";
import { CompiledRule } from "./rewriter.js";
import { StrategyCompiler } from "./strategy-compiler.js";
import { SubgraphCompiler } from "./subgraphs.js";
import { Recorder, type TraceSink } from "./trace/recorder.js";

/** What `update("name"{…})` calls. It may change the graph and use the session; it fails by returning false. */
export type UpdateFunction = (session: Session, parameters: ReadonlyMap<string, Value>) => unknown;

export interface SessionOptions {
  /** With a seed, `one` picks uniformly. `ppick` and `random` use 0 without one. */
  readonly seed?: number;
  /** For each run. */
  readonly maxSteps?: number;
  readonly updates?: ReadonlyMap<string, UpdateFunction>;
  /** Gets the graph as it is now, and from then on every change to it, whoever makes it. */
  readonly trace?: TraceSink;
}

const isSuccess = ({ status }: Outcome): boolean => status === "id";

/** Runs strategies and rules on one graph, any number of times. Each is compiled once. A graph has one session at a time. */
export class Session {
  private readonly random: SeededRandom;
  private readonly budget: Budget;
  private readonly formulas: FormulaCompiler;
  private readonly strategies: StrategyCompiler;
  private readonly recorder: Recorder | undefined;
  private readonly rules = new Map<Rule, CompiledRule>();
  private runs = 0;
  private running = 0;

  constructor(
    readonly graph: PortGraph,
    private readonly options: SessionOptions = {},
  ) {
    this.random = new SeededRandom(options.seed ?? 0);
    const random = this.random.next;
    const uniform = options.seed !== undefined;
    this.budget = new Budget(options.maxSteps ?? DEFAULT_MAX_STEPS);
    this.formulas = new FormulaCompiler(random);
    this.recorder = options.trace && new Recorder(graph, options.trace);
    graph.journal = this.recorder;
    this.strategies = new StrategyCompiler({
      graph,
      random,
      uniform,
      budget: this.budget,
      recorder: this.recorder,
      subgraphs: new SubgraphCompiler(graph, this.formulas, random, uniform),
      compiled: (rule) => this.compiled(rule),
      updater: (update) => this.updater(update),
    });
  }

  /** Where `ppick` and `random` are in their sequence of numbers, to be saved and restored with the graph. */
  get randomState(): number {
    return this.random.state;
  }

  set randomState(state: number) {
    this.random.state = state;
  }

  /**
   * Runs a strategy with the whole graph as its position, and keeps its first success. If it has none, or throws, the
   * graph is left as it was. The position and the banned set are put back, so an `update` function may call this.
   */
  run(strategy: Strategy, takes: "first" | "oldest" = "first"): boolean {
    const { graph, recorder } = this;
    const outer = isUnlocated(graph) ? undefined : { position: graph.position, banned: graph.banned };
    recorder?.flush();
    const mark = graph.mark();
    const traced = (outcome: Outcome): boolean => {
      if (!isSuccess(outcome)) recorder?.step({ kind: "fail" }, outcome.failed);
      return isSuccess(outcome);
    };
    let succeeded = false;
    try {
      succeeded = this.derive(strategy, recorder ? traced : isSuccess, takes === "oldest");
    } finally {
      if (succeeded) graph.commit(mark);
      else graph.rollback(mark);
    }
    if (succeeded && outer) {
      for (const name of ["position", "banned"] as const) {
        const { inverted, listed } = outer[name];
        graph.locate(
          name,
          new Region(
            inverted,
            listed.filter((node) => node.alive),
          ),
        );
      }
    } else if (succeeded) unlocate(graph);
    return succeeded;
  }

  /** A quicker `run`, for a strategy that cannot fail and leaves the position alone: it records no undo. */
  perform(strategy: Strategy): boolean {
    return this.derive(strategy, isSuccess);
  }

  /** Reports every result of a strategy, each while the graph is in its state. */
  explore(strategy: Strategy, report: (outcome: Outcome) => void): void {
    this.derive(strategy, (outcome) => {
      this.recorder?.result(outcome.status, outcome.failed);
      report(outcome);
      this.budget.checkMemory(strategy.span);
      return false;
    });
  }

  /** The rules that a strategy may apply, and whether it may have several results. Earlier runs count too. */
  survey(strategy: Strategy): { rules: Rule[]; branches: boolean } {
    this.strategies.taskFor(strategy);
    return { rules: [...this.rules.keys()], branches: this.strategies.branches };
  }

  /**
   * Applies a rule at its first match, if it has one, without regard to the position and the banned set.
   * `values` are for its parameters, and `given` fixes some of its nodes, by their names in the rule.
   */
  apply(rule: Rule, values: readonly (Value | undefined)[] = [], given?: ReadonlyMap<string, Node>): boolean {
    const compiled = this.compiled(rule);
    const match = compiled.matcher.anywhere(values, given);
    if (match) compiled.apply(match, false);
    return match !== undefined;
  }

  /** Ends the trace of a series of `run` and `apply`, with the graph as it stands for its result. */
  finish(): void {
    this.recorder?.result("id", undefined);
  }

  private derive(strategy: Strategy, report: (outcome: Outcome) => boolean, takesOldest: boolean = false): boolean {
    const task = this.strategies.taskFor(strategy);
    unlocate(this.graph);
    if (this.running++ === 0) this.budget.reset();
    try {
      return new Machine(this.graph, this.recorder, this.runs++, takesOldest).explore(task, report);
    } finally {
      this.running--;
    }
  }

  private compiled(rule: Rule): CompiledRule {
    let compiled = this.rules.get(rule);
    if (!compiled) {
      compiled = new CompiledRule(rule, this.graph, this.formulas, this.budget, this.recorder);
      this.rules.set(rule, compiled);
    }
    return compiled;
  }

  private updater({ name, parameters, span }: Strategy & { kind: "update" }): () => boolean {
    const { graph, recorder } = this;
    const update = this.options.updates?.get(name);
    if (!update) {
      const hint =
        suggestion(name, this.options.updates?.keys() ?? []) ??
        "Tulip plugins and Python scripts do not run here: write a rule, or register a function through the library";
      throw new CbacoError(`there is no update function ${quoted(name)}`, { span, hint });
    }
    const own = { name, span };
    return (): boolean => {
      const { cause } = graph;
      recorder?.flush();
      graph.cause = own;
      try {
        return update(this, parameters) !== false;
      } finally {
        recorder?.flush();
        graph.cause = cause;
      }
    };
  }
}

function isUnlocated({ position, banned }: PortGraph): boolean {
  return position.isWhole && banned.listed.size === 0;
}

function unlocate(graph: PortGraph): void {
  if (isUnlocated(graph)) return;
  graph.locate("position", new Region(true));
  graph.locate("banned", new Region(false));
}
