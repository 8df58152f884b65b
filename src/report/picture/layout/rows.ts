// Orders the nodes within each column.

import type { Viz } from "@viz-js/viz";
import { entry } from "../../../source/multimap.js";

/** Room in a column, for a node or for edges that pass through. */
export interface Slot {
  readonly column: number;
  readonly height: number;
}

export interface Link {
  readonly from: Slot;
  readonly to: Slot;
}

const GAP = 12;
const POINTS = 72;
/** Graphviz's time grows faster than the square of this, and it cannot be interrupted. */
const MOST_FOR_GRAPHVIZ = 2500;

let graphviz: Promise<Viz> | undefined;

/**
 * The height of each slot's middle. Graphviz orders each column so that few links cross, and straightens them.
 * It is given only numbers, never a user's text.
 */
export async function rowsOf(slots: readonly Slot[], links: readonly Link[]): Promise<Map<Slot, number>> {
  if (slots.length < 2 || slots.length + links.length > MOST_FOR_GRAPHVIZ) return stacked(slots);
  graphviz ??= import("@viz-js/viz").then((module) => module.instance());
  const { output } = (await graphviz).render(dotFor(slots, links), { format: "plain" });
  if (output === undefined) return stacked(slots);
  const rows = new Map<Slot, number>();
  for (const [, index, y] of output.matchAll(/^node s(\d+) \S+ (\S+)/gm)) {
    rows.set(slots[Number(index)] as Slot, -Number(y) * POINTS);
  }
  return rows;
}

/** Graphviz takes the order of a history only as a wish. This puts its slots, which share a column, in their order. */
export function inOrder(rows: Map<Slot, number>, history: readonly Slot[]): void {
  const column = [...rows].filter(([slot]) => slot.column === history[0]?.column).sort(([, a], [, b]) => a - b);
  const [events, waiting] = [new Set(history), history.toReversed()];
  let free = -Infinity;
  for (const [held, row] of column) {
    const slot = events.has(held) ? (waiting.pop() as Slot) : held;
    const top = Math.max(free, row - held.height / 2);
    rows.set(slot, top + slot.height / 2);
    free = top + slot.height + GAP;
  }
}

function dotFor(slots: readonly Slot[], links: readonly Link[]): string {
  const names = new Map(slots.map((slot, index) => [slot, `s${index}`]));
  const columns = new Map<number, string[]>();
  for (const [slot, name] of names)
    entry(columns, slot.column, () => []).push(`${name} [height=${slot.height / POINTS}]`);
  const order = [...columns.keys()].sort((a, b) => a - b);
  const weight = ({ from, to }: Link): number => (from.height < GAP && to.height < GAP ? 6 : 1);
  return [
    `digraph { rankdir=LR; splines=none; nodesep=${GAP / POINTS}; nslimit=20; mclimit=${slots.length < 300 ? 4 : 0.5}`,
    'node [shape=box, fixedsize=true, label="", width=1]',
    ...order.map((column) => `{ rank=same; c${column} [height=0.01]; ${columns.get(column)?.join("; ")} }`),
    // This chain holds the columns in order where no link does.
    `${order.map((column) => `c${column}`).join(" -> ")} [weight=0]`,
    ...links.map((link) => `${names.get(link.from)} -> ${names.get(link.to)} [weight=${weight(link)}]`),
    "}",
  ].join("\n");
}

function stacked(slots: readonly Slot[]): Map<Slot, number> {
  const filled = new Map<number, number>();
  return new Map(
    slots.map((slot) => {
      const top = filled.get(slot.column) ?? 0;
      filled.set(slot.column, top + slot.height + GAP);
      return [slot, top + slot.height / 2];
    }),
  );
}
