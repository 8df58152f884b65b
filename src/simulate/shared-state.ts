// Lets many short runs of one policy, such as its tests, start from one `PolicyState`. Making a state and judging its
// assertions costs as much as the policy is large. Taking back what a run changed costs only as much as it changed.
import type { Edit } from "../analysis/state/changes.js";
import type { Basis } from "../analysis/state/membership.js";
import { PolicyState } from "../analysis/state/policy-state.js";
import type { EntityKind, Grant, Link, Policy } from "../compile/policy.js";
import type { Value } from "../source/event.js";
import { entry } from "../source/multimap.js";
import type { GrantKind } from "../syntax/policy/ast.js";

export class SharedState {
  private state: PolicyState | undefined;
  private edits: Edit[] = [];
  /** Those that the state had when it was last taken. */
  private disturbances = 0;
  private readonly findings = new Map<unknown, unknown>();

  constructor(private readonly policy: Policy) {}

  /** The policy as written. The run that took it before must be over, and must have passed each edit to `note`. */
  take(): PolicyState {
    const { edits } = this;
    let { state } = this;
    // Names with parts bring others with them, and a user's rule may have changed anything.
    if (state && edits.length > 0 && state.resources.names.parts) state = undefined;
    if (state?.disturbances === this.disturbances) {
      state.onEdit = state.changes = undefined;
      for (const edit of edits.reverse()) undo(state, edit);
    } else {
      state = new PolicyState(this.policy);
      this.findings.clear();
    }
    this.state = state;
    this.edits = [];
    this.disturbances = state.disturbances;
    return state;
  }

  note(edit: Edit): void {
    this.edits.push(edit);
  }

  /** Something about the policy as written, which is worked out once for each key. */
  once<Finding>(key: unknown, workOut: () => Finding): Finding {
    return entry(this.findings, key, workOut) as Finding;
  }
}

function undo(state: PolicyState, { fact, detail, ids, present, was }: Edit): void {
  const [from, to, resource] = ids as [number, number, number];
  switch (fact) {
    case "entity":
      state.removeEntity(detail as EntityKind, from);
      break;
    case "assignment":
      if (present) state.unassign(from, to, detail as Basis);
      else state.assign(was as Link, detail as Basis);
      break;
    case "attribute":
      state.attributes.store(from, detail, was as Value | undefined);
      break;
    case "grant":
      if (present) state.revoke(detail as GrantKind, from, to, resource);
      else state.grant(was as Grant);
      break;
    // Without a user's rule, only a family adds the rest, to a category that is new.
    case "inclusion":
      state.orders[detail as "auth" | "obl"].unlink(from, to);
      break;
    case "obliged":
      state.obliged[from]?.family.delete(to);
      break;
  }
}
