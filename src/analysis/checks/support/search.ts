// Searches of a hierarchy that stay cheap when it is deep or wide.
import type { Hierarchy } from "../../state/hierarchy.js";

/** What each search may still take once the shared steps are spent. */
const OWN_STEPS = 64;

export type Neighbours<Node, Step> = (node: Node) => Iterable<readonly [Step, Node]>;

/** Searches that share an allowance, so that thousands of them on a deep hierarchy do not cost its square. */
export class Search {
  constructor(private left: number = 2_000_000) {}

  get isSpent(): boolean {
    return this.left <= 0;
  }

  spend(steps: number): void {
    if (steps > OWN_STEPS) this.left -= steps;
  }

  /** The steps of a shortest way. None if there is no way, or if it is too far to look. */
  way<Node, Step>(start: Node, goal: Node, neighbours: Neighbours<Node, Step>): Step[] | undefined {
    const cameBy = new Map<Node, readonly [Step, Node] | undefined>([[start, undefined]]);
    const most = Math.max(this.left, OWN_STEPS);
    let taken = 0;
    for (const node of cameBy.keys()) {
      if (cameBy.has(goal) || taken > most) break;
      for (const [step, next] of neighbours(node)) {
        if (!cameBy.has(next)) cameBy.set(next, [step, node]);
        if (++taken > most) break;
      }
    }
    this.spend(taken);
    if (!cameBy.has(goal)) return undefined;
    const steps: Step[] = [];
    for (let last = cameBy.get(goal); last; last = cameBy.get(last[1])) steps.push(last[0]);
    return steps.reverse();
  }
}

export type Side = "above" | "below";

/** Up to this many pairs, asking about each is cheaper than a walk. */
const FEW_PAIRS = 64;

/** For each target that has one, a source strictly on that side of it: not on a cycle with it. */
export function strictlyBeyond(
  order: Hierarchy,
  sources: readonly number[],
  targets: readonly number[],
  side: Side,
): ReadonlyMap<number, number> {
  const pairs = sources.length * targets.length;
  const walked = pairs > FEW_PAIRS ? walkFrom(order, sources, side, pairs) : undefined;
  if (walked) return walked;
  const { of } = order.components();
  const found = new Map<number, number>();
  for (const target of targets) {
    const source = sources.find(
      (each) =>
        of[each] !== of[target] && (side === "above" ? order.reaches(target, each) : order.reaches(each, target)),
    );
    if (source !== undefined) found.set(target, source);
  }
  return found;
}

/** Labels all that has a source on that side of it, unless that takes more than `most` steps. */
function walkFrom(
  order: Hierarchy,
  sources: readonly number[],
  side: Side,
  most: number,
): Map<number, number> | undefined {
  const { of } = order.components();
  const level = new Map(sources.map((source) => [source, source]));
  const past = new Map<number, number>();
  let steps = 0;
  for (const front of [level, past]) {
    for (const [node, source] of front) {
      for (const next of side === "above" ? order.childrenOf(node) : order.parentsOf(node)) {
        if (++steps > most) return undefined;
        const into = of[next] === of[node] ? front : past;
        if (!into.has(next)) into.set(next, source);
      }
    }
  }
  return past;
}
