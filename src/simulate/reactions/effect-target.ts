// Where an effect is applied, once its names are resolved: straight to the policy's state, or as a rule to its graph.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Effect, Grant, Origin } from "../../compile/policy.js";
import type { Value } from "../../source/event.js";

export type EffectOf<Kind extends Effect["kind"]> = Effect & { readonly kind: Kind };
export type AssignmentEffect = Pick<EffectOf<"assign" | "unassign">, "kind" | "span">;
export type GrantEnds = Pick<Grant, "kind" | "category" | "action" | "resource">;

/** Each method returns whether the policy changed. The origin is the effect and its event. */
export interface EffectTarget {
  assignOrUnassign(effect: AssignmentEffect, principal: number, category: number, origin: Origin): boolean;
  set(effect: EffectOf<"set">, principal: number, value: Value, origin: Origin): boolean;
  grantOrRevoke(effect: EffectOf<"grant" | "revoke">, grant: GrantEnds, origin: Origin): boolean;
  /** Only a graph can run a strategy. */
  run?(effect: EffectOf<"run">, origin: Origin): { readonly succeeded: boolean; readonly changed: boolean };
}

export class DirectEffects implements EffectTarget {
  constructor(private readonly state: PolicyState) {}

  assignOrUnassign(effect: AssignmentEffect, from: number, to: number, origin: Origin): boolean {
    const { state } = this;
    return effect.kind === "assign" ? state.assign({ from, to, origin }, "own") : state.unassign(from, to, "own");
  }

  set({ attribute }: EffectOf<"set">, principal: number, value: Value, origin: Origin): boolean {
    const { attributes } = this.state;
    if (attributes.of(principal).get(attribute) === value) return false;
    attributes.set(principal, attribute, value, origin);
    return true;
  }

  grantOrRevoke(effect: EffectOf<"grant" | "revoke">, grant: GrantEnds, origin: Origin): boolean {
    const { kind, category, action, resource } = grant;
    if (effect.kind === "revoke") return this.state.revoke(kind, category, action, resource);
    return this.state.grant({ kind, category, action, resource, origin, item: -1 });
  }
}
