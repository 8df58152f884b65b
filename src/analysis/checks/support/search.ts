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
