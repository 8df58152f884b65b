import type { Grant } from "../../compile/policy.js";
import type { GrantKind } from "../../syntax/policy/ast.js";

const END = -1;

/** A policy's own grants of one kind, chained by resource: a list for each would cost more than most questions do. */
export class StatedGrants {
  /** Those with a grant, in the order of their first. */
  readonly resources: number[] = [];
  /** By resource, and by grant: places in `grants`. */
  private readonly first: Int32Array;
  private readonly next: Int32Array;

  constructor(
    private readonly grants: readonly Grant[],
    kind: GrantKind,
    resourceCount: number,
  ) {
    this.first = new Int32Array(resourceCount).fill(END);
    this.next = new Int32Array(grants.length);
    const last = new Int32Array(resourceCount);
    for (let at = 0; at < grants.length; at++) {
      const grant = grants[at] as Grant;
      if (grant.kind !== kind) continue;
      const { resource } = grant;
      if (this.first[resource] === END) {
        this.first[resource] = at;
        this.resources.push(resource);
      } else this.next[last[resource] as number] = at;
      this.next[at] = END;
      last[resource] = at;
    }
  }

  /** In the order stated, repeats and all. */
  on(resource: number): Grant[] {
    const found: Grant[] = [];
    for (let at = this.first[resource] ?? END; at !== END; at = this.next[at] as number) {
      found.push(this.grants[at] as Grant);
    }
    return found;
  }
}
