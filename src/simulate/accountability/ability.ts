import { someGranted } from "../../analysis/decision.js";
import type { Region } from "../../analysis/state/entities.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import type { Obligation } from "../../compile/policy.js";
import { bindingCategories, type Duty, isBound } from "../duty.js";

/** Says who is granted something that would fulfil a duty. */
export class Ability {
  private readonly lastWitness = new Map<Obligation, number>();
  /** Up to two able members for each question, since `except` bars only one. */
  private readonly searched = new Map<string, number[]>();
  private searchedVersion = -1;

  constructor(private readonly state: PolicyState) {}

  regions({ obligation, resource }: Duty): readonly [action: Region, resource: Region] {
    const { actions, resources } = this.state;
    return [
      actions.regionOf(obligation.action),
      resources.region({ text: resource, pattern: obligation.resource.pattern }),
    ];
  }

  holderMay(duty: Duty): boolean {
    const holder = this.state.principals.names.locate(duty.holder as string);
    const [action, resource] = this.regions(duty);
    return someGranted(this.state, holder, action, resource) !== undefined;
  }

  /** For `any`: whether this principal, or someone under this pattern, is eligible and granted. */
  memberMay(duty: Duty, principal: number): boolean {
    if (!isBound(this.state, principal, duty.obligation, duty.families) || this.isBarred(duty, principal)) return false;
    const [action, resource] = this.regions(duty);
    return someGranted(this.state, principal, action, resource) !== undefined;
  }

  /** For `any`: such a principal, or `NONE`. */
  witness(duty: Duty): number {
    const last = this.lastWitness.get(duty.obligation) ?? NONE;
    if (this.memberMay(duty, last)) return last;
    const witness = this.search(duty).find((principal) => !this.isBarred(duty, principal)) ?? NONE;
    if (witness !== NONE) this.lastWitness.set(duty.obligation, witness);
    return witness;
  }

  private isBarred({ except }: Duty, principal: number): boolean {
    return except !== undefined && this.state.principals.names.find(except) === principal;
  }

  private search(duty: Duty): number[] {
    const { state } = this;
    if (this.searchedVersion !== state.version) this.searched.clear();
    this.searchedVersion = state.version;
    const [action, resource] = this.regions(duty);
    const categories = bindingCategories(state, duty.obligation, duty.families);
    const question = `${categories} ${action.own} ${resource.own} ${resource.roots}`;
    let able = this.searched.get(question);
    if (able) return able;
    able = [];
    this.searched.set(question, able);
    for (const member of state.membership.members(categories, "obl")) {
      if (someGranted(state, member, action, resource) && able.push(member) === 2) break;
    }
    return able;
  }
}
