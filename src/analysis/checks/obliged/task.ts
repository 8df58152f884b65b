// What a duty asks for, as requests, and whether a principal is granted any of them.
import type { Form } from "../../../compile/form.js";
import type { Grant } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { type Decision, decide } from "../../decision.js";
import type { Region } from "../../state/entities.js";
import type { PolicyState } from "../../state/policy-state.js";
import type { CheckContext } from "../support/context.js";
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

/** All the requests that would fulfil a duty. */
export class Task {
  private readonly actions: Region;
  private overlapping: Map<number, Grant[]> | undefined;

  constructor(
    private readonly context: CheckContext,
    readonly action: number,
    readonly target: Target,
  ) {
    this.actions = context.state.actions.regionOf(action);
  }

  /** `grant` if any of it is granted, `deny` if all of it is denied. */
  outlook(principal: number): Decision {
    const { state } = this.context;
    const decided = (action: number, resource: number): Decision => decide(state, principal, action, resource);
    const [first] = this.target.broadest;
    if (first === undefined) return "undetermined";
    const answer = decided(this.action, first);
    if (answer === "grant" || (this.target.all.size === 1 && state.actions.isPoint(this.actions))) return answer;
    // What is denied is denied all the way down.
    if (this.target.broadest.every((resource) => decided(this.action, resource) === "deny")) return "deny";
    const reached = state.membership.standing(principal).auth.among(this.permits);
    const granted = reached.some((category) =>
      this.permits
        .get(category)
        ?.some(({ action, resource }) =>
          state.actions
            .common(action, this.actions)
            .some((each) => this.under(resource).some((other) => decided(each, other) === "grant")),
        ),
    );
    return granted ? "grant" : "undetermined";
  }

  /** Whether anyone at all in a category is granted it, which spares asking about each. */
  isGrantedThroughout(category: number): boolean {
    const { permit, ban, forbid } = this.context.state.grants;
    const [resource] = this.target.broadest;
    if (resource === undefined || !permit.applies(this.context.standingIn(category), this.action, resource))
      return false;
    return ban.covering(this.action, resource).length + forbid.covering(this.action, resource).length === 0;
  }

  /** Those for some of it, by category. */
  get permits(): ReadonlyMap<number, readonly Grant[]> {
    if (this.overlapping) return this.overlapping;
    this.overlapping = new Map();
    for (const [action, permits] of this.target.permits) {
      if (!this.context.state.actions.overlaps(action, this.actions)) continue;
      for (const permit of permits) entry(this.overlapping, permit.category, () => []).push(permit);
    }
    return this.overlapping;
  }

  private under(top: number): readonly number[] {
    return this.target.all.has(top) ? [top] : this.context.state.resources.order.belowAmong(top, this.target.all);
  }
}
