import { type Decision, decide } from "../analysis/decision.js";
import type { PolicyState } from "../analysis/state/policy-state.js";

const SLOTS = 1 << 12;
const DECISIONS = ["grant", "deny", "undetermined"] as const;

/** Remembers recent decisions, since a log asks the same few questions again and again. Any change outdates them all. */
export class DecisionCache {
  /** For each slot: the standing, the action, the resource, and the state's version with the answer. */
  private readonly slots = new Float64Array(4 * SLOTS).fill(-1);

  constructor(private readonly state: PolicyState) {}

  decide(principal: number, action: number, resource: number): Decision {
    const { state, slots } = this;
    const { id } = state.membership.standing(principal);
    const at = 4 * ((id * 61 + action * 7 + resource * 1021) & (SLOTS - 1));
    const answer = (slots[at + 3] as number) - state.version * DECISIONS.length;
    if (answer >= 0 && slots[at] === id && slots[at + 1] === action && slots[at + 2] === resource) {
      return DECISIONS[answer] as Decision;
    }
    const decision = decide(state, principal, action, resource);
    slots[at] = id;
    slots[at + 1] = action;
    slots[at + 2] = resource;
    slots[at + 3] = state.version * DECISIONS.length + DECISIONS.indexOf(decision);
    return decision;
  }
}
