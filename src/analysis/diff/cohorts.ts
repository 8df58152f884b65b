import type { Edge } from "./edge.js";
import type { Side, Sides } from "./sides.js";

/** What a triple was and now is. `absent` and `held` are for obligations. */
export type Shift =
  | "undetermined>grant"
  | "deny>grant"
  | "grant>undetermined"
  | "grant>deny"
  | "undetermined>deny"
  | "deny>undetermined"
  | "absent>held"
  | "held>absent";

/** Shared by all that one statement shifts in one way, or all assignments to one category do. */
export interface Outcome {
  readonly edge: Edge;
  readonly shift: Shift;
}

/** Principals with the same direct categories in each version, who therefore gain and lose the same. */
export interface Cohort {
  /** Numbered as in the new version. The first is judged for all. */
  readonly principals: number[];
  /** By action, then by resource, numbered as in the new version. */
  readonly access: Map<number, Map<number, Outcome>>;
  readonly obligations: Map<string, Outcome>;
}

export class Cohorts {
  private readonly bySignature = new Map<string, Cohort>();
  private readonly byPrincipal = new Map<number, Cohort>();
  private readonly leading = new WeakMap<readonly number[], (readonly [number, Cohort])[]>();

  constructor(private readonly sides: Sides) {}

  /** Those that gain or lose something. */
  affected(): Cohort[] {
    return [...this.bySignature.values()].filter(({ access, obligations }) => access.size + obligations.size > 0);
  }

  /** Places these principals of one side, and gives those of them that are judged for their cohorts. */
  leaders(side: Side, principals: readonly number[]): readonly (readonly [number, Cohort])[] {
    let leaders = this.leading.get(principals);
    if (leaders) return leaders;
    leaders = [];
    for (const principal of principals) {
      const id = side === this.sides.new ? principal : (side.across.principal[principal] as number);
      const cohort = this.byPrincipal.get(id) ?? this.place(id);
      if (cohort.principals[0] === id) leaders.push([principal, cohort]);
    }
    this.leading.set(principals, leaders);
    return leaders;
  }

  private place(principal: number): Cohort {
    const { here, there, across } = this.sides.new;
    const now = here.membership.standing(principal);
    const before = there.membership.standing(across.principal[principal] as number);
    const signature = [now, before].map(({ direct }) => Int32Array.from(direct.keys()).sort()).join(" ");
    const cohort: Cohort = this.bySignature.get(signature) ?? {
      principals: [],
      access: new Map(),
      obligations: new Map(),
    };
    cohort.principals.push(principal);
    this.bySignature.set(signature, cohort);
    this.byPrincipal.set(principal, cohort);
    return cohort;
  }
}
