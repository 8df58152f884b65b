import type { Policy } from "../../../compile/policy.js";
import { Cohorts } from "../../cohorts.js";
import { Standing } from "../../state/membership.js";
import { PolicyState } from "../../state/policy-state.js";
import { Evidence } from "./evidence.js";
import { PossibleChanges } from "./possible-changes.js";

/** The policy under check, with what several checks need to know of it. */
export class CheckContext {
  readonly state: PolicyState;
  readonly evidence: Evidence;
  readonly possible: PossibleChanges;
  private grouped: Cohorts | undefined;

  constructor(readonly policy: Policy) {
    this.state = new PolicyState(policy);
    this.evidence = new Evidence(this.state);
    this.possible = new PossibleChanges(this.state);
  }

  get cohorts(): Cohorts {
    this.grouped ??= new Cohorts(this.state);
    return this.grouped;
  }

  /** Where someone would stand who is assigned to this category alone. */
  standingIn(category: number): Standing {
    const standing = new Standing(this.state.orders);
    standing.add(category);
    return standing;
  }
}

/** What a check needs that costs little to work out. */
export type BasicContext = Pick<CheckContext, "policy" | "state" | "possible">;
