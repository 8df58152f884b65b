import { type Form, isFixed } from "../../../compile/form.js";
import type { GrantForm } from "../../../compile/policy.js";
import { type Decision, decide } from "../../decision.js";
import type { Region } from "../../state/entities.js";
import { extentOf, meet, overlap } from "../support/forms.js";
import type { Subject } from "../support/subject.js";

/** All the requests that would fulfil a duty. */
export class Task {
  readonly resources: ReadonlySet<number>;
  /** The rest of the resources lie under these. */
  readonly broadest: readonly number[];
  private readonly actions: Region;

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
    const granted = state.grants.permit
      .reaching(state.membership.standing(principal))
      .some((permit) =>
        state.actions
          .common(permit.action, this.actions)
          .some((action) => this.under(permit.resource).some((resource) => decided(action, resource) === "grant")),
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

  /** The categories with a permit for some of it. */
  permitted(): Set<number> {
    const { grants, actions, resources } = this.subject.state;
    const above = new Set(resources.order.allAbove(this.resources));
    const permits = grants.permit.onResources(above).filter(({ action }) => actions.overlaps(action, this.actions));
    return new Set(permits.map(({ category }) => category));
  }

  isCoveredBy({ action, resource }: GrantForm): boolean {
    const { actions, resources } = this.subject.state;
    if (!meet(extentOf(actions, action), new Set(actions.within(this.actions)))) return false;
    return overlap(resource, this.form) || meet(extentOf(resources, resource), this.resources);
  }

  private under(top: number): readonly number[] {
    return this.resources.has(top) ? [top] : this.subject.state.resources.order.belowAmong(top, this.resources);
  }
}
