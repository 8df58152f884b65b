import type { Obligation } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import type { GrantKind } from "../../syntax/policy/ast.js";
import { type Decision, decide } from "../decision.js";
import { obligedCategories } from "../listing.js";
import { type Cohort, Cohorts, type Outcome, type Shift } from "./cohorts.js";
import type { Edge } from "./edge.js";
import type { Side, Sides } from "./sides.js";
import { suspectAccess, suspectObligations } from "./suspects.js";

/** Compares PAR, BAR and OPA. Only what an edge that differs could touch is decided, once for each cohort. */
export function compareRelations(sides: Sides): Cohort[] {
  const comparison = new Comparison(sides);
  for (const side of [sides.new, sides.old]) {
    for (const kind of ["permit", "forbid", "ban"] as const) comparison.access(side, kind);
    comparison.obligations(side);
  }
  return comparison.cohorts.affected();
}

class Comparison {
  readonly cohorts: Cohorts;
  private readonly outcomes = new Map<Span | string, Map<Shift, Outcome>>();

  constructor(sides: Sides) {
    this.cohorts = new Cohorts(sides);
  }

  /** A denial on one side is put down to a ban or a forbid, whatever happened to the permits. */
  access(side: Side, kind: GrantKind): void {
    const { here, there, across } = side;
    const isNew = side.edit === "added";
    const ours: Decision = kind === "permit" ? "grant" : "deny";
    for (const { edge, principals, actions, resources } of suspectAccess(side, kind)) {
      for (const [principal, { access }] of this.cohorts.leaders(side, principals)) {
        const who = across.principal[principal] as number;
        for (const action of actions) {
          const what = across.action[action] as number;
          let shifted = access.get(isNew ? action : what);
          for (const resource of resources) {
            const which = across.resource[resource] as number;
            if (shifted?.has(isNew ? resource : which)) continue;
            const theirs = decide(there, who, what, which);
            if (theirs === ours || theirs === "deny" || decide(here, principal, action, resource) !== ours) continue;
            if (!shifted) {
              shifted = new Map();
              access.set(isNew ? action : what, shifted);
            }
            const shift = (isNew ? `${theirs}>${ours}` : `${ours}>${theirs}`) as Shift;
            shifted.set(isNew ? resource : which, this.outcome(edge, shift));
          }
        }
      }
    }
  }

  obligations(side: Side): void {
    const { here, there, across } = side;
    const obliged = new Map(
      there.policy.obligations.map((each) => [each.name, new Set(obligedCategories(there, each))]),
    );
    const shift = side.edit === "added" ? "absent>held" : "held>absent";
    for (const { edge, principals, items } of suspectObligations(side)) {
      for (const [principal, { obligations }] of this.cohorts.leaders(side, principals)) {
        const { obl } = there.membership.standing(across.principal[principal] as number);
        for (const index of items) {
          const { name } = here.policy.obligations[index] as Obligation;
          if (obligations.has(name) || obl.meets(obliged.get(name) ?? new Set())) continue;
          obligations.set(name, this.outcome(edge, shift));
        }
      }
    }
  }

  private outcome(edge: Edge, shift: Shift): Outcome {
    const cause = causeOf(edge);
    const shifts = this.outcomes.get(cause) ?? new Map<Shift, Outcome>();
    let outcome = shifts.get(shift);
    if (!outcome) {
      outcome = { edge, shift };
      this.outcomes.set(cause, shifts.set(shift, outcome));
    }
    return outcome;
  }
}

/** Many lines that put people in one category are one cause. */
export function causeOf({ side, statement, assigns }: Edge): Span | string {
  return assigns === undefined ? statement : `${side.edit} ${assigns}`;
}
