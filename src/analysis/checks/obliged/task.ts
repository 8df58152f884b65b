import { type Form, isFixed } from "../../../compile/form.js";
import type { Grant } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { type Decision, decide } from "../../decision.js";
import type { Region } from "../../state/entities.js";
import { extentOf } from "../support/forms.js";
import type { Subject } from "../support/subject.js";

/** All the requests that would fulfil a duty. */
export class Task {
  readonly resources: ReadonlySet<number>;
  /** The rest of the resources lie under these. */
  readonly broadest: readonly number[];
  private readonly actions: Region;
  private overlapping: Map<number, Grant[]> | undefined;

  constructor(
    private readonly subject: Subject,
    readonly action: number,
    readonly form: Form,
  ) {
    const { actions, resources } = subject.state;
    this.actions = actions.regionOf(action);
    this.resources = extentOf(resources, form);
    const all = [...this.resources];
    this.broadest =
      isFixed(form) && !form.pattern
        ? all.slice(0, 1)
        : all.filter((id) => !this.resources.has(resources.names.patternAbove(id)));
  }

  /** `grant` if any of it is granted, `deny` if all of it is denied. */
  outlook(principal: number): Decision {
    const { state } = this.subject;
    const decided = (action: number, resource: number): Decision => decide(state, principal, action, resource);
    const [first] = this.broadest;
    if (first === undefined) return "undetermined";
    const answer = decided(this.action, first);
    if (answer === "grant" || (this.resources.size === 1 && state.actions.isPoint(this.actions))) return answer;
    // What is denied is denied all the way down.
    if (this.broadest.every((resource) => decided(this.action, resource) === "deny")) return "deny";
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
    const { permit, ban, forbid } = this.subject.state.grants;
    const [resource] = this.broadest;
    if (resource === undefined || !permit.applies(this.subject.standingIn(category), this.action, resource))
      return false;
    return ban.covering(this.action, resource).length + forbid.covering(this.action, resource).length === 0;
  }

  /** Those for some of it, by category. */
  get permits(): ReadonlyMap<number, readonly Grant[]> {
    if (this.overlapping) return this.overlapping;
    const { grants, actions, resources } = this.subject.state;
    this.overlapping = new Map();
    for (const permit of grants.permit.onResources(resources.order.allAbove(this.resources))) {
      if (actions.overlaps(permit.action, this.actions))
        entry(this.overlapping, permit.category, () => []).push(permit);
    }
    return this.overlapping;
  }

  private under(top: number): readonly number[] {
    return this.resources.has(top) ? [top] : this.subject.state.resources.order.belowAmong(top, this.resources);
  }
}
