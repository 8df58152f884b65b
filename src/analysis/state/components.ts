type Edges = readonly (readonly number[] | undefined)[];

/**
 * The strongly connected components of an order, numbered so that all below one come before it.
 * All from `surely[c]` to `c` are below `c`, and none before `atMost[c]` is.
 */
export interface Components {
  readonly of: Int32Array;
  readonly surely: readonly number[];
  readonly atMost: readonly number[];
  /** Where what is below `c` is numbered in several runs, the longest of the other runs that is known. */
  readonly also: readonly (Run | undefined)[];
}

type Run = readonly [first: number, last: number];

/** Tarjan's algorithm, on a stack of its own because a hierarchy has no depth limit. */
export function componentsOf(parents: Edges, children: Edges): Components {
  const size = parents.length;
  const of = new Int32Array(size).fill(-1);
  const entered = new Int32Array(size);
  const low = new Int32Array(size);
  const nextChild = new Int32Array(size);
  const doneBefore = new Int32Array(size);
  const surely: number[] = [];
  const atMost: number[] = [];
  const also: (Run | undefined)[] = [];
  const open: number[] = [];
  const path: number[] = [];
  let clock = 0;

  const enter = (node: number): void => {
    entered[node] = low[node] = ++clock;
    doneBefore[node] = surely.length;
    open.push(node);
    path.push(node);
  };
  const runsUnder = (node: number): Run[] =>
    (children[node] ?? []).flatMap((child): Run[] => {
      const last = of[child] as number;
      const [first, other] = [surely[last], also[last]];
      return first === undefined ? [] : other ? [[first, last], other] : [[first, last]];
    });
  const close = (root: number): void => {
    const members = open.splice(open.lastIndexOf(root));
    let least = doneBefore[root] as number;
    for (const member of members) of[member] = surely.length;
    for (const member of members) {
      for (const child of children[member] ?? []) least = Math.min(least, atMost[of[child] as number] ?? least);
    }
    const own: Run = [doneBefore[root] as number, surely.length];
    const runs = least < own[0] ? joined([own, ...members.flatMap(runsUnder)]) : [own];
    surely.push((runs.pop() as Run)[0]);
    also.push(runs.sort((a, b) => a[1] - a[0] - (b[1] - b[0])).pop());
    atMost.push(least);
  };
  const search = (start: number): void => {
    enter(start);
    for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
      const child = children[node]?.[nextChild[node] as number];
      if (child === undefined) {
        path.pop();
        if (low[node] === entered[node]) close(node);
      } else if (entered[child] === 0) enter(child);
      else {
        if (of[child] === -1) low[node] = Math.min(low[node] as number, low[child] as number);
        nextChild[node] = (nextChild[node] as number) + 1;
      }
    }
  };
  // Starting at the tops makes the intervals exact for a tree.
  for (let node = 0; node < size; node++) if (!parents[node]?.length) search(node);
  for (let node = 0; node < size; node++) if (entered[node] === 0) search(node);
  return { of, surely, atMost, also };
}

/** In ascending order, with those that touch made one. */
function joined(runs: Run[]): Run[] {
  const all: [number, number][] = [];
  for (const [first, last] of runs.sort((a, b) => a[0] - b[0])) {
    const previous = all.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else all.push([first, last]);
  }
  return all;
}
