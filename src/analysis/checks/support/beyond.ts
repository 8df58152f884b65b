import type { Hierarchy } from "../../state/hierarchy.js";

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
