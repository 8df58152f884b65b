// The names that look-backs remember of the given history. One that goes on with them can be shorter than any with strangers.
import type { LookBack, Scheme } from "../../compile/policy.js";
import type { PastRow } from "../../simulate/look-backs/past-group.js";
import type { Flows, Position } from "./flows.js";
import type { Addition } from "./partition.js";
import type { Start } from "./start.js";

/** Each name makes every search wider, so only so many of a look-back's latest rows give theirs. */
const MOST_ROWS = 3;

export function rememberedNames(start: Start, flows: Flows): Addition[] {
  const at = (position: Position, text: string | undefined): Addition[] =>
    text ? [{ position, text, pattern: false }] : [];
  return [...flows.askers].flatMap(([lookBack, scope]) => {
    const { outer, value } = lookBack;
    const scheme = start.state.policy.schemes[lookBack.scheme.scheme] as Scheme;
    const latest = start.pastOf(lookBack).slice(-MOST_ROWS);
    return latest.flatMap((row) => [
      ...keyTexts(lookBack, row).flatMap((text) => outer.flatMap((slot) => at(flows.slot(scope, slot), text))),
      ...(value === undefined ? [] : at(flows.slot(scope, value), row.value)),
      ...(row.values ?? []).flatMap((text, place) => at(flows.slot(scheme, place), text)),
    ]);
  });
}

/** A key of several values has each after its length and a colon. */
function keyTexts({ outer }: LookBack, { key }: PastRow): string[] {
  const texts: string[] = [];
  for (let rest = key; outer.length > 1 && /^\d+:/.test(rest); ) {
    const from = rest.indexOf(":") + 1;
    const to = from + Number.parseInt(rest, 10);
    texts.push(rest.slice(from, to));
    rest = rest.slice(to);
  }
  return texts.length > 1 ? texts : [key];
}
