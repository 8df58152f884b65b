// Compiles `one`, `all` and `match`, which apply rules.

import type { Element } from "../portgraph/elements.js";
import type { Literal, Rule, Strategy, Transformation } from "../syntax/strategy/script.js";
import type { Budget } from "./budget.js";
import type { Machine, Task } from "./machine.js";
import { pickWeighted, type Random } from "./random.js";
import type { CompiledRule } from "./rewriter.js";
import type { Match } from "./search.js";

export interface TransformationContext {
  readonly budget: Budget;
  readonly random: Random;
  /** Whether `one` picks at random. */
  readonly uniform: boolean;
  compiled(rule: Rule): CompiledRule;
}

interface Use {
  readonly compiled: CompiledRule;
  readonly values: readonly Literal[];
}

/** `one(T)`, `all(T)` or `match(T)`. */
export function compileApplication(
  { kind, transformation, span }: Strategy & { transformation: Transformation },
  context: TransformationContext,
): Task {
  const { budget, random, uniform } = context;
  const choose = chooser(transformation, context);
  const applyOne = (machine: Machine, compiled: CompiledRule, match: Match): true => {
    budget.applied(span);
    compiled.apply(match, true);
    machine.steps++;
    return true;
  };
  const apply = (machine: Machine, uses: readonly Use[], matches: readonly Match[]): boolean =>
    uses.every(({ compiled }, i) => applyOne(machine, compiled, matches[i] as Match));

  if (kind === "all") {
    return (machine) => {
      const uses = choose();
      const found: Match[][] = [];
      someDisjoint(uses, [], (matches) => {
        if (found.push(matches.map(copyOf)) > budget.maxSteps) throw budget.exceeded(span);
        budget.grew(span);
        return false;
      });
      if (machine.takesOldest) found.sort((a, b) => compareAges(uses, a, b));
      let next = 0;
      const branch: Task = () => {
        if (next + 1 < found.length) machine.fork(branch);
        return apply(machine, uses, found[next++] as Match[]);
      };
      return found.length > 0 ? branch : machine.fail(span);
    };
  }
  const picks = uniform && kind === "one";
  const alone = (machine: Machine, { compiled, values }: Use): boolean => {
    const { matcher } = compiled;
    const wantsOldest = machine.takesOldest && kind === "one";
    const match = wantsOldest ? matcher.oldest(values, machine.run) : matcher.first(values, machine.run);
    return match ? kind === "match" || applyOne(machine, compiled, match) : machine.fail(span);
  };
  if (transformation.kind === "rule" && !picks) {
    const [use] = choose() as [Use];
    return (machine) => alone(machine, use);
  }
  return (machine) => {
    const uses = choose();
    if (uses.length === 1 && !picks) return alone(machine, uses[0] as Use);
    if (machine.takesOldest && kind === "one") {
      const oldest = oldestDisjoint(uses, []);
      return oldest ? apply(machine, uses, oldest) : machine.fail(span);
    }
    let picked: Match[] | undefined;
    let seen = 0;
    someDisjoint(uses, [], (matches) => {
      if (!picks || random() * ++seen < 1) picked = matches.map(copyOf);
      return !picks;
    });
    return picked ? kind === "match" || apply(machine, uses, picked) : machine.fail(span);
  };
}

/** Settles each `ppick`, which leaves the rules to apply at once. */
function chooser(transformation: Transformation, context: TransformationContext): () => readonly Use[] {
  if (transformation.kind === "rule") {
    const uses = [{ compiled: context.compiled(transformation.rule), values: transformation.values }];
    return () => uses;
  }
  if (transformation.kind === "parallel") {
    const operands = transformation.operands.map((operand) => chooser(operand, context));
    return () => operands.flatMap((operand) => operand());
  }
  const options = transformation.options.map((option) => chooser(option, context));
  return () => pickWeighted(options, transformation.weights, context.random)();
}

function copyOf({ slots, values }: Match): Match {
  return { slots: slots.slice(), values };
}

/** Negative if `a` is the older of two ways to match the rules. */
function compareAges(uses: readonly Use[], a: readonly Match[], b: readonly Match[]): number {
  const compare = ({ compiled }: Use, i: number): number =>
    compiled.matcher.order.compare((a[i] as Match).slots, (b[i] as Match).slots);
  return uses.map(compare).find((difference) => difference !== 0) ?? 0;
}

/** Tells whether a match of the next rule shares no node with the matches of those before it. */
function disjointFrom(uses: readonly Use[], matches: readonly Match[]): (match: Match) => boolean {
  const nodesOf = ({ slots }: Match, i: number): Element[] =>
    (uses[i] as Use).compiled.rule.match.nodes.map(({ slot }) => slots[slot] as Element);
  const taken = new Set(matches.flatMap(nodesOf));
  return (match) => !nodesOf(match, matches.length).some((node) => taken.has(node));
}

/** Offers each way to match the rules on nodes that no two of them share. */
function someDisjoint(uses: readonly Use[], matches: Match[], accept: (matches: Match[]) => boolean): boolean {
  const use = uses[matches.length];
  if (!use) return accept(matches);
  const isDisjoint = disjointFrom(uses, matches);
  return use.compiled.matcher.some(
    use.values,
    (match) => isDisjoint(match) && someDisjoint(uses, [...matches, match], accept),
  );
}

/** The oldest of those ways. */
function oldestDisjoint(uses: readonly Use[], matches: Match[]): Match[] | undefined {
  const use = uses[matches.length];
  if (!use) return matches;
  const isDisjoint = disjointFrom(uses, matches);
  const canGoOn = (match: Match): boolean => isDisjoint(match) && someDisjoint(uses, [...matches, match], () => true);
  const oldest = use.compiled.matcher.oldestThat(use.values, canGoOn);
  return oldest && oldestDisjoint(uses, [...matches, oldest]);
}
