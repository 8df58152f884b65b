import type { Link } from "../../compile/policy.js";
import { checkMemory } from "../../source/memory.js";
import { type Components, componentsOf } from "./components.js";

/** A set of numbers, or the keys of a map. */
export interface Keys {
  readonly size: number;
  has(key: number): boolean;
  keys(): Iterable<number>;
}

type Edges = (number[] | undefined)[];

/** Up to this many ancestors are kept as a list. Deeper nodes are answered from numbered components. */
const SHALLOW = 64;
const TOP = -1;
const SEVERAL = -2;
const NO_NODES: readonly number[] = [];

/** A reflexive and transitive order on numbers. It may have cycles, and any depth. */
export class Hierarchy {
  /** Changes whenever an answer given earlier may no longer hold. */
  version = 0;
  /** The nodes with several parents: only there can what is below two unrelated nodes meet. */
  readonly joins = new Set<number>();
  private readonly up: Edges = [];
  private readonly down: Edges = [];
  /** A node's one parent, `TOP` or `SEVERAL`. Most questions end here, without following a pointer. */
  private readonly sole: number[] = [];
  /** Beside `up`. An edge to a pattern has no link, and the list stops at the last edge that has one. */
  private readonly links: ((Link | undefined)[] | undefined)[] = [];
  /** `null` for a deep node. */
  private readonly ancestors: (readonly number[] | null | undefined)[] = [];
  private remembers = false;
  private numbering: Components | undefined;
  private readonly visited: number[] = [];
  private visit = 0;

  constructor(size: number) {
    this.grow(size);
  }

  get size(): number {
    return this.up.length;
  }

  grow(size: number): void {
    while (this.up.length < size) {
      checkMemory("the policy's names");
      this.up.push(undefined);
      this.down.push(undefined);
      this.sole.push(TOP);
      this.links.push(undefined);
      this.ancestors.push(undefined);
      this.visited.push(0);
    }
  }

  link(child: number, parent: number, link?: Link): void {
    checkMemory("the policy's hierarchies");
    this.forget(child);
    const parents = append(this.up, child, parent);
    if (parents > 1) this.joins.add(child);
    this.sole[child] = parents > 1 ? SEVERAL : parent;
    if (link) {
      for (let i = this.links[child]?.length ?? 0; i < parents - 1; i++) append(this.links, child, undefined);
      append(this.links, child, link);
    }
    append(this.down, parent, child);
  }

  unlink(child: number, parent: number): void {
    this.forget(child);
    let edges = this.parentsOf(child).filter((node) => node === parent).length;
    this.links[child] = this.links[child]?.filter((_, at) => this.up[child]?.[at] !== parent);
    this.up[child] = this.up[child]?.filter((node) => node !== parent);
    const children = this.down[parent] ?? [];
    // The newest child goes most often, and a pattern may have very many.
    for (; edges > 0; edges--) children.splice(children.lastIndexOf(child), 1);
    const [first = TOP, second] = this.parentsOf(child);
    this.sole[child] = second === undefined ? first : SEVERAL;
  }

  /** A parent is there once for each time that the edge was stated. */
  parentsOf(node: number): readonly number[] {
    return this.up[node] ?? NO_NODES;
  }

  /** The node itself if it has no parent, or its one parent if that has none. Most names lie no deeper. */
  nearTop(node: number): number | undefined {
    const parent = this.sole[node] as number;
    if (parent === TOP) return node;
    return parent >= 0 && this.sole[parent] === TOP ? parent : undefined;
  }

  childrenOf(node: number): readonly number[] {
    return this.down[node] ?? NO_NODES;
  }

  /** The stated edges to a node's parents. */
  linksOf(node: number): Link[] {
    return this.links[node]?.filter((link) => link !== undefined) ?? [];
  }

  /** A node and all above it, unless they are many. */
  above(node: number): readonly number[] | undefined {
    let known = this.ancestors[node];
    if (known === undefined) {
      known = this.ancestors[node] = this.walk([node], this.up, SHALLOW)?.slice() ?? null;
      this.remembers = true;
      checkMemory("the policy's hierarchies");
    }
    return known ?? undefined;
  }

  /** Whether `node` is at or below `top`. */
  reaches(node: number, top: number): boolean {
    if (node === top) return true;
    const near = this.nearTop(node);
    if (near !== undefined) return near === top;
    const known = this.above(node);
    if (known) return known.includes(top);
    const { of, surely, atMost, also } = this.components();
    const goal = of[top];
    const run = goal === undefined ? undefined : also[goal];
    const visit = ++this.visit;
    const open = [node];
    for (let next = open.pop(); next !== undefined; next = open.pop()) {
      if (next === top) return true;
      // Nodes added since the numbering have none, and no numbered node is below them.
      const at = of[next];
      if (at !== undefined) {
        if (goal === undefined || at > goal || at < (atMost[goal] as number)) continue;
        if (at >= (surely[goal] as number) || (run && at >= run[0] && at <= run[1])) return true;
      }
      for (const parent of this.parentsOf(next)) {
        if (this.visited[parent] !== visit) open.push(parent);
        this.visited[parent] = visit;
      }
    }
    return false;
  }

  allAbove(nodes: Iterable<number>): number[] {
    return this.walk(nodes, this.up, Infinity) as number[];
  }

  allBelow(nodes: Iterable<number>): number[] {
    return this.walk(nodes, this.down, Infinity) as number[];
  }

  /** All at or below these nodes, unless they are more than `most`. */
  fewBelow(nodes: Iterable<number>, most: number): number[] | undefined {
    return this.walk(nodes, this.down, most);
  }

  /** The keys at or above a node, at the cost of the smaller of the two sets. */
  aboveAmong(node: number, keys: Keys): number[] {
    const all = this.above(node) ?? this.walk([node], this.up, keys.size);
    return all ? all.filter((key) => keys.has(key)) : [...keys.keys()].filter((key) => this.reaches(node, key));
  }

  belowAmong(node: number, keys: Keys): number[] {
    const all = this.walk([node], this.down, keys.size);
    return all ? all.filter((key) => keys.has(key)) : [...keys.keys()].filter((key) => this.reaches(key, node));
  }

  /** The stated edges along a shortest way up from one of `starts` to one of `goals`, and where it starts and ends. */
  path(
    starts: Iterable<number>,
    goals: Pick<Keys, "has">,
    through?: (node: number) => boolean,
  ): { start: number; end: number; links: Link[] } | undefined {
    const cameBy = new Map<number, readonly [node: number, edge: number] | undefined>();
    for (const start of starts) cameBy.set(start, undefined);
    for (const end of cameBy.keys()) {
      if (!goals.has(end)) {
        this.parentsOf(end).forEach((parent, edge) => {
          if (!cameBy.has(parent) && (!through || through(parent))) cameBy.set(parent, [end, edge]);
        });
        continue;
      }
      const links: Link[] = [];
      let start = end;
      for (let step = cameBy.get(end); step; step = cameBy.get(start)) {
        start = step[0];
        const link = this.links[start]?.[step[1]];
        if (link) links.push(link);
      }
      return { start, end, links: links.reverse() };
    }
    return undefined;
  }

  /** Nodes added later are not numbered. */
  components(): Components {
    this.remembers = true;
    this.numbering ??= componentsOf(this.up, this.down);
    return this.numbering;
  }

  private walk(starts: Iterable<number>, edges: Edges, most: number): number[] | undefined {
    const { visited } = this;
    const visit = ++this.visit;
    const found: number[] = [];
    for (const start of starts) {
      if (visited[start] !== visit) found.push(start);
      visited[start] = visit;
    }
    for (let i = 0; i < found.length; i++) {
      const neighbours = edges[found[i] as number];
      if (!neighbours) continue;
      for (const next of neighbours) {
        if (visited[next] === visit) continue;
        if (found.push(next) > most) return undefined;
        visited[next] = visit;
      }
    }
    return found;
  }

  /** A new leaf, such as a family's category, changes nothing for the other nodes. */
  private forget(child: number): void {
    if (!this.remembers) return;
    if (this.childrenOf(child).length === 0 && child >= (this.numbering?.of.length ?? 0)) {
      if (this.ancestors[child] !== undefined) this.version++;
      this.ancestors[child] = undefined;
      return;
    }
    this.ancestors.fill(undefined);
    this.numbering = undefined;
    this.remembers = false;
    this.version++;
  }
}

function append<Item>(lists: (Item[] | undefined)[], at: number, item: Item): number {
  const list = lists[at];
  if (list) return list.push(item);
  lists[at] = [item];
  return 1;
}
