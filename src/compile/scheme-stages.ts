// `count`, `distinct` and `sum` see the event at hand, so what they look for must be matched before they are asked.
// This works out that order, and reports the schemes for which there is none.
import { quoted } from "../source/wording.js";
import type { LookBack, Scheme } from "./policy.js";
import type { Resolver } from "./resolver.js";

/** Whether a look-back sees the event at hand, as well as the earlier ones. */
export function seesThisEvent({ kind }: LookBack): boolean {
  return kind !== "earlier" && kind !== "last";
}

/** For each scheme, those that are declared `in` it. */
export function childrenOf(schemes: readonly Scheme[]): (readonly [Scheme, Scheme["parents"][number]])[][] {
  const children = schemes.map((): [Scheme, Scheme["parents"][number]][] => []);
  for (const child of schemes) for (const parent of child.parents) children[parent.scheme]?.push([child, parent]);
  return children;
}

/** The stage of each scheme whose pattern counts or sums. All others are at stage 0. */
export function schemeStages(
  schemes: readonly Scheme[],
  lookBacks: readonly LookBack[],
  resolver: Resolver,
): Map<number, number> {
  const counts = new Map<number, LookBack[]>();
  for (const { index, pattern } of schemes) {
    const own = pattern?.where?.lookBacks.map((at) => lookBacks[at] as LookBack).filter(seesThisEvent) ?? [];
    if (own.length > 0) counts.set(index, own);
  }
  const stages = new Map<number, number>();
  if (counts.size === 0) return stages;
  const children = childrenOf(schemes);
  /** The schemes that count, among those whose events a look-back sees. */
  const needs = ({ scheme, since }: LookBack): number[] => {
    const found = new Set([scheme.scheme, since?.scheme ?? scheme.scheme]);
    for (const index of found) for (const [child] of children[index] ?? []) found.add(child.index);
    return [...found].filter((index) => counts.has(index));
  };
  const waiting = new Map([...counts].map(([index, own]) => [index, own.flatMap(needs)]));
  for (let stage = 1; ; stage++) {
    const ready = [...waiting].filter(([, needed]) => needed.every((index) => stages.has(index)));
    if (ready.length === 0) break;
    for (const [index] of ready) {
      stages.set(index, stage);
      waiting.delete(index);
    }
  }
  for (const index of waiting.keys()) {
    const circular = counts.get(index)?.find((lookBack) => {
      const reached = new Set(needs(lookBack));
      for (const each of reached) for (const next of waiting.get(each) ?? []) reached.add(next);
      return reached.has(index);
    });
    if (!circular) continue;
    const message = `event ${quoted((schemes[index] as Scheme).name)} depends on its own ${quoted(circular.kind)}`;
    const hint = `${quoted(circular.kind)} sees the event at hand too, so let it look at an event without this condition`;
    resolver.report("circular-scheme", circular.span, message, hint);
  }
  return stages;
}
