import type { GrantList, GrantRun } from "../../compile/grant-list.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant } from "../../compile/policy.js";
import { listsBy } from "../../source/multimap.js";
import type { GrantKind } from "../../syntax/policy/ast.js";

const END = -1;
/** An entry is a run of the list, a place in that run, and the next entry on the same resource. */
const WIDTH = 3;

/** A policy's own grants of one kind, chained by resource: a list for each would cost more than most questions do. */
export class StatedGrants {
  /** Those with a grant, in the order of their first. */
  readonly resources: number[] = [];
  /** By resource: where its first and last entries are. */
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private readonly entries: Int32Array;
  private used = 0;
  private runIndex: Map<number, GrantRun[]> | undefined;

  constructor(
    private readonly grants: GrantList,
    private readonly kind: GrantKind,
    resourceCount: number,
  ) {
    const count = grants.runs.reduce((sum, run) => sum + (run.kind === kind ? run.resources.length : 0), 0);
    this.first = new Int32Array(resourceCount).fill(END);
    this.last = new Int32Array(resourceCount);
    this.entries = new Int32Array(WIDTH * count);
    grants.runs.forEach((each, run) => {
      if (each.kind === kind) this.chain(run, each.resources);
    });
  }

  /** In the order stated, repeats and all. */
  on(resource: number): Grant[] {
    const { entries } = this;
    const found: Grant[] = [];
    for (let at = this.first[resource] ?? END; at !== END; at = entries[at + 2] as number) {
      found.push(this.grants.get(entries[at] as number, entries[at + 1] as number));
    }
    return found;
  }

  runsByCategory(): ReadonlyMap<number, readonly GrantRun[]> {
    this.runIndex ??= listsBy(
      this.grants.runs.filter(({ kind }) => kind === this.kind),
      ({ category }) => category,
    );
    return this.runIndex;
  }

  private chain(run: number, resources: readonly number[]): void {
    const { first, last, entries } = this;
    for (let place = 0; place < resources.length; place++) {
      const resource = resources[place] as number;
      if (resource === NONE) continue;
      const at = this.used;
      this.used += WIDTH;
      entries[at] = run;
      entries[at + 1] = place;
      entries[at + 2] = END;
      if (first[resource] === END) {
        first[resource] = at;
        this.resources.push(resource);
      } else entries[(last[resource] as number) + 2] = at;
      last[resource] = at;
    }
  }
}
