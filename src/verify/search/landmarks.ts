// A lower bound on the events between a state and the goal, by the landmark cuts of Helmert and Domshlak. It pretends
// that what a move makes true stays true, and finds disjoint sets of moves of which every way to the goal uses one.
import { type Formula, forEachPart } from "./formula.js";
import type { Slice } from "./problem.js";

const UNREACHED = 0x7fffffff;
const DEAREST = 1 << 14;

/** A change that a move makes, from the formula that it needs to the one that it makes true. */
interface Edge {
  readonly move: number;
  readonly from: number;
  readonly to: number;
}

interface Node {
  readonly formula: Formula;
  readonly parts: readonly number[];
  readonly wholes: number[];
  readonly outgoing: Edge[];
  readonly incoming: Edge[];
}

export class Landmarks<Event> {
  /** By move: 1 for the clock's moves, and for those in a set that the last estimate found. */
  readonly free: Uint8Array;
  private readonly freeAtFirst: Uint8Array;
  private readonly nodes: Node[] = [];
  private readonly leaves: number[] = [];
  private readonly goal: number;
  private readonly needs: Int32Array;
  private readonly missing: Int32Array;
  /** When each node was reached, counting nodes, and the part that completed it. */
  private readonly turns: Int32Array;
  private readonly lastParts: Int32Array;

  constructor({ formulas, moves, goal }: Slice<Event>) {
    const edges = moves.flatMap(({ guard, changes }, move) =>
      changes.map(({ fact, value, when }) => ({ move, from: formulas.and(guard, when), to: formulas.is(fact, value) })),
    );
    const places = new Int32Array(formulas.size);
    const placeOf = ({ id }: Formula): number => places[id] as number;
    forEachPart([goal, ...edges.flatMap(({ from, to }) => [from, to])], (formula) => {
      const parts = formula.parts.map(placeOf);
      const place = this.nodes.push({ formula, parts, wholes: [], outgoing: [], incoming: [] }) - 1;
      places[formula.id] = place;
      if (parts.length === 0) this.leaves.push(place);
      for (const part of parts) this.node(part).wholes.push(place);
    });
    for (const { move, from, to } of edges) {
      const edge = { move, from: placeOf(from), to: placeOf(to) };
      this.node(edge.from).outgoing.push(edge);
      this.node(edge.to).incoming.push(edge);
    }
    this.goal = placeOf(goal);
    this.freeAtFirst = Uint8Array.from(moves, ({ event }) => Number(event === undefined));
    this.free = this.freeAtFirst.slice();
    this.needs = Int32Array.from(this.nodes, ({ formula }) => formula.need);
    this.missing = this.needs.slice();
    this.turns = this.needs.slice();
    this.lastParts = this.needs.slice();
  }

  /** The work of finding one set. */
  get size(): number {
    return this.nodes.length + this.free.length;
  }

  /** `Infinity` if the goal cannot be reached. */
  estimate(holds: (formula: Formula) => boolean): number {
    const start = this.leaves.filter((leaf) => holds(this.node(leaf).formula));
    this.free.set(this.freeAtFirst);
    for (let sets = 0; ; sets++) {
      const distance = this.explore(start);
      if (distance === 0 || distance === Infinity) return sets + distance;
      for (const move of this.cut()) this.free[move] = 1;
    }
  }

  /** The moves of a cheap way from the start to the goal, under the same pretence. Each formula costs the sum of its parts. */
  cheapWay(): number[] {
    const { missing, turns } = this;
    const sums = new Int32Array(missing.length);
    const supports: (Edge | undefined)[] = [];
    const levels: (number | Edge)[][] = [this.leaves.filter((leaf) => holdsAtFirst(this.node(leaf).formula))];
    const reach = (item: number | Edge, cost: number): void => {
      const level = levels[Math.min(cost, DEAREST)] ?? [];
      levels[Math.min(cost, DEAREST)] = level;
      level.push(item);
    };
    missing.set(this.needs);
    turns.fill(UNREACHED);
    for (let cost = 0, turn = 0; cost < levels.length && turns[this.goal] === UNREACHED; cost++) {
      for (const item of levels[cost] ?? []) {
        const place = typeof item === "number" ? item : item.to;
        if (turns[place] !== UNREACHED) continue;
        turns[place] = turn++;
        if (typeof item !== "number") supports[place] = item;
        for (const whole of this.node(place).wholes) {
          missing[whole] = (missing[whole] as number) - 1;
          sums[whole] = (sums[whole] as number) + cost;
          if (missing[whole] === 0) reach(whole, sums[whole] as number);
        }
        for (const edge of this.node(place).outgoing) reach(edge, cost + 1);
      }
    }
    const used = new Set([this.goal]);
    for (const place of used) {
      const { parts, formula } = this.node(place);
      const first = parts.toSorted((a, b) => (turns[a] as number) - (turns[b] as number)).slice(0, formula.need);
      for (const next of supports[place] ? [supports[place].from] : first) used.add(next);
    }
    return [...used].flatMap((place) => supports[place]?.move ?? []);
  }

  /** Reaches all that can be, cheapest first. Returns the moves that are not free on the longest chain to the goal. */
  private explore(start: readonly number[]): number {
    const { missing, turns, lastParts, free } = this;
    missing.set(this.needs);
    turns.fill(UNREACHED);
    let distance = Infinity;
    let turn = 0;
    for (let cost = 0, level = start.slice(); level.length > 0; cost++) {
      const next: number[] = [];
      for (const place of level) {
        if (turns[place] !== UNREACHED) continue;
        turns[place] = turn++;
        if (place === this.goal) distance = cost;
        const { wholes, outgoing } = this.node(place);
        for (const whole of wholes) {
          missing[whole] = (missing[whole] as number) - 1;
          if (missing[whole] !== 0) continue;
          lastParts[whole] = place;
          level.push(whole);
        }
        for (const { move, to } of outgoing) if (turns[to] === UNREACHED) (free[move] ? level : next).push(to);
      }
      level = next;
    }
    return distance;
  }

  /** The moves that lead into the nodes from which the goal costs nothing more. */
  private cut(): number[] {
    const { turns } = this;
    const near = new Set([this.goal]);
    const entering: Edge[] = [];
    for (const place of near) {
      const { parts, incoming } = this.node(place);
      // Without the part that completed it and those that came later, too few are left.
      const last = turns[this.lastParts[place] as number] as number;
      for (const part of parts) if ((turns[part] as number) >= last && turns[part] !== UNREACHED) near.add(part);
      for (const edge of incoming) {
        if (turns[edge.from] === UNREACHED) continue;
        if (this.free[edge.move]) near.add(edge.from);
        else entering.push(edge);
      }
    }
    return entering.filter(({ from }) => !near.has(from)).map(({ move }) => move);
  }

  private node(place: number): Node {
    return this.nodes[place] as Node;
  }
}

function holdsAtFirst({ fact, value, need }: Formula): boolean {
  return fact ? fact.initial === value : need === 0;
}
