import type { Form } from "../../../compile/form.js";
import type { Grant } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import type { PolicyState } from "../../state/policy-state.js";
import { Extent } from "../support/extent.js";

/** The resources that a duty may be about, which many tasks may share. */
export class Target extends Extent {
  private byAction: Map<number, Grant[]> | undefined;

  constructor(
    private readonly state: PolicyState,
    form: Form,
  ) {
    super(state.resources, form);
  }

  /** Those on some of it, by action. */
  get permits(): ReadonlyMap<number, readonly Grant[]> {
    if (this.byAction) return this.byAction;
    this.byAction = new Map();
    const { grants, resources } = this.state;
    for (const permit of grants.permit.onResources(resources.order.allAbove(this.all))) {
      entry(this.byAction, permit.action, () => []).push(permit);
    }
    return this.byAction;
  }
}
