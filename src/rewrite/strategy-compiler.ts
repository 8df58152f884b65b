// Compiles a strategy to functions that the machine runs.

import { Region } from "../portgraph/elements.js";
import { OrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { NamedStrategy, Strategy } from "../syntax/strategy/script.js";
import { allOf } from "./formula.js";
import type { Machine, Task } from "./machine.js";
import { pickWeighted } from "./random.js";
import type { SubgraphCompiler } from "./subgraphs.js";
import type { Recorder } from "./trace/recorder.js";
import { compileApplication, type TransformationContext } from "./transformations.js";

export interface StrategyContext extends TransformationContext {
  readonly graph: PortGraph;
  readonly subgraphs: SubgraphCompiler;
  readonly recorder: Recorder | undefined;
  /** Throws if there is no such function. */
  updater(update: Strategy & { kind: "update" }): () => boolean;
}

interface Callee {
  readonly number: number;
  task: Task | undefined;
}

type Immediate = (machine: Machine) => boolean;

const SUCCEED: Task = () => true;

/** Whether a strategy changes nothing when it fails, so that trying it needs no undo. */
function isAtomic({ kind }: Strategy): boolean {
  return kind === "one" || kind === "match";
}

/** Strategies nested deeper than this run on the machine's stack, as recursion must. */
const DEEPEST_IMMEDIATE = 6;

/** Whether a strategy has one result and needs no undo, so that it can run as a plain function call. */
function isImmediate(strategy: Strategy, known: WeakMap<Strategy, number>): boolean {
  return depthOf(strategy, known, 0) <= DEEPEST_IMMEDIATE;
}

/** How deep the calls of an immediate strategy nest; `Infinity` for any other. */
function depthOf(strategy: Strategy, known: WeakMap<Strategy, number>, above: number): number {
  const { kind } = strategy;
  if (isAtomic(strategy) || kind === "update" || kind === "id") return 0;
  if (kind === "loop") return !strategy.test && isAtomic(strategy.body) ? 0 : Infinity;
  const isPlainChoice = kind === "orelse" && strategy.operands.slice(0, -1).every(isAtomic);
  if (above > DEEPEST_IMMEDIATE || !(kind === "sequence" || kind === "call" || isPlainChoice)) return Infinity;
  let depth = known.get(strategy);
  if (depth === undefined) {
    const parts = kind === "call" ? [strategy.target.body] : strategy.operands;
    depth = 1 + parts.reduce((most, part) => Math.max(most, depthOf(part, known, above + 1)), 0);
    known.set(strategy, depth);
  }
  return depth;
}

/** Turns strategies into tasks for the machine, each once. */
export class StrategyCompiler {
  /** Whether anything compiled so far can have more than one result. */
  branches = false;
  private readonly tasks = new WeakMap<Strategy, Task>();
  private readonly callees = new Map<NamedStrategy, Callee>();
  private readonly depths = new WeakMap<Strategy, number>();
  private caller = -1;

  constructor(private readonly context: StrategyContext) {}

  /** Compiles all that a strategy may call as well, so that a missing `update` function shows before it runs. */
  taskFor(strategy: Strategy): Task {
    const known = this.tasks.get(strategy);
    if (known) return known;
    this.caller = -1;
    const task = this.compile(strategy);
    for (const [{ body }, callee] of this.callees) {
      this.caller = callee.number;
      callee.task ??= this.compile(body);
    }
    this.tasks.set(strategy, task);
    return task;
  }

  private compile(strategy: Strategy): Task {
    const { span } = strategy;
    const { context } = this;
    switch (strategy.kind) {
      case "id":
        return SUCCEED;
      case "fail":
        return (machine) => machine.fail(span);
      case "sequence":
        if (isImmediate(strategy, this.depths)) return allOf(this.each(strategy.operands) as Immediate[]);
        return this.each(strategy.operands).reduceRight((rest, first, i) => {
          if (isImmediate(strategy.operands[i] as Strategy, this.depths)) return (machine) => first(machine) && rest;
          return (machine) => {
            machine.push(rest);
            return first;
          };
        });
      case "orelse":
        if (isImmediate(strategy, this.depths)) {
          const tasks = this.each(strategy.operands);
          return (machine) => tasks.some((task) => task(machine));
        }
        return this.each(strategy.operands).reduceRight((rest, first, i) =>
          isAtomic(strategy.operands[i] as Strategy)
            ? (machine) => first(machine) || rest
            : (machine) => machine.attempt(first, SUCCEED, rest),
        );
      case "one":
      case "all":
      case "match":
        this.branches ||= strategy.kind === "all";
        return compileApplication(strategy, context);
      case "if": {
        const [test, yes, no] = [this.test(strategy.test), this.compile(strategy.yes), this.compile(strategy.no)];
        return (machine) => machine.test(test, yes, no, strategy.test.span);
      }
      case "loop":
        return this.loop(strategy);
      case "ppick": {
        const options = this.each(strategy.options);
        return () => pickWeighted(options, strategy.weights, context.random);
      }
      case "call":
        return this.call(strategy);
      case "update": {
        const update = context.updater(strategy);
        return (machine) => update() || machine.fail(span);
      }
      case "locate":
        return this.locate(strategy);
      default:
        return this.comparison(strategy);
    }
  }

  private each(strategies: readonly Strategy[]): Task[] {
    return strategies.map((strategy) => this.compile(strategy));
  }

  /** A test's changes are thrown away, so a lone rule need only match. */
  private test(strategy: Strategy): Task {
    return this.compile(strategy.kind === "one" || strategy.kind === "all" ? { ...strategy, kind: "match" } : strategy);
  }

  private loop({ test: written, body: inner, bound, span }: Strategy & { kind: "loop" }): Task {
    const { budget } = this.context;
    const test = written && this.test(written);
    const body = this.compile(inner);
    if (!test && isAtomic(inner)) {
      return (machine) => {
        for (let count = 0; count < bound; count++) {
          if (count > 0) budget.turned(span, count);
          if (!body(machine)) break;
        }
        return true;
      };
    }
    const turn =
      (count: number): Task =>
      (machine) => {
        if (count >= bound) return true;
        if (count > 0) budget.turned(span, count);
        if (!test) return machine.attempt(body, turn(count + 1), SUCCEED);
        const again: Task = () => {
          machine.push(turn(count + 1));
          return body;
        };
        return machine.test(test, again, SUCCEED, written.span);
      };
    return turn(0);
  }

  private call(strategy: Strategy & { kind: "call" }): Task {
    const { target, span } = strategy;
    const runsAtOnce = isImmediate(strategy, this.depths);
    const { budget } = this.context;
    const callee = this.callees.get(target) ?? { number: this.callees.size, task: undefined };
    this.callees.set(target, callee);
    // Every cycle of calls has one that goes back to a strategy met earlier. Only those are blamed for a runaway.
    const goesBack = callee.number <= this.caller;
    let run = -1;
    let calls = 0;
    return (machine) => {
      calls = run === machine.run ? calls + 1 : 0;
      run = machine.run;
      budget.turned(span, goesBack ? calls : 0);
      budget.checkDepth(machine.depth, span);
      return runsAtOnce ? (callee.task as Task)(machine) : (callee.task as Task);
    };
  }

  private locate({ region, to, span }: Strategy & { kind: "locate" }): Task {
    const { graph, subgraphs, recorder } = this.context;
    const evaluate = subgraphs.compile(to);
    return () => {
      const { inverted, listed } = evaluate();
      const shared = listed === graph.position.listed || listed === graph.banned.listed;
      recorder?.flush();
      graph.locate(region, new Region(inverted, shared ? OrderedSet.of(listed) : listed));
      recorder?.step({ kind: region === "position" ? "setPos" : "setBan" }, span);
      return true;
    };
  }

  private comparison({ kind, left, right, span }: Strategy & { kind: "equal" | "unequal" | "subset" }): Task {
    const { subgraphs } = this.context;
    const [first, second] = [subgraphs.compile(left), subgraphs.compile(right)];
    return (machine) => {
      const [a, b] = [first(), second()];
      const holds = (kind === "subset" || subgraphs.size(a) === subgraphs.size(b)) && subgraphs.isSubset(a, b);
      return holds !== (kind === "unequal") || machine.fail(span);
    };
  }
}
