import type { Policy } from "../../../compile/policy.js";
import { PolicyState } from "../../state/policy-state.js";
import { Evidence } from "./evidence.js";

/** The policy under check, with what several checks need to know of it. */
export class Subject {
  readonly state: PolicyState;
  readonly evidence = new Evidence();

  constructor(readonly policy: Policy) {
    this.state = new PolicyState(policy);
  }
}
