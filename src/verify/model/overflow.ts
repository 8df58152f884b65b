// Keeps the stranger that stands for many out of a history until the spare ones that stand for one are used up.
//
// A real stranger needs a name of its own only while some fact about it differs from the start. So a history can give
// each a spare name that is free, and take it back afterwards, and needs the one for many only when none is free. That
// proves "at most one has the key" however often it changes hands, and keeps short histories exact.
import { append, entry } from "../../source/multimap.js";
import type { Formula } from "../search/formula.js";
import type { Move } from "../search/problem.js";
import type { EventPlan } from "./event.js";
import { isMany, markersIn } from "./texts.js";
import type { Context } from "./variables.js";

export function withOverflow(
  moves: readonly Move<EventPlan>[],
  { formulas, texts, variables }: Context,
): readonly Move<EventPlan>[] {
  if (texts.spares.size === 0) return moves;
  const changed = new Map<string, Formula[]>();
  for (const fact of variables.changed) {
    for (const marker of markersIn(`${fact.owner}${fact.key}`))
      append(changed, marker, formulas.is(fact, !fact.initial));
  }
  const known = new Map<string, Formula>();
  const inUse = (marker: string): Formula => entry(known, marker, () => formulas.any(changed.get(marker) ?? []));
  return moves.map((move) => {
    const { subject, action, resource, values = [] } = move.event ?? {};
    const named = markersIn([subject, action, resource, ...values].join());
    const overflows = named.filter(isMany).map((many) => {
      const others = texts.spares.get(many)?.filter((spare) => !named.includes(spare)) ?? [];
      return formulas.or(inUse(many), formulas.all(others.map(inUse)));
    });
    return overflows.length === 0 ? move : { ...move, guard: formulas.all([move.guard, ...overflows]) };
  });
}
