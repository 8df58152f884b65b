import { type MemberTest, satisfies } from "../../analysis/condition.js";
import type { Hierarchy } from "../../analysis/state/hierarchy.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { fill, matchForm, noValues, type Values } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Place, Scheme, SchemePattern } from "../../compile/policy.js";
import type { HistoryEvent } from "../../source/event.js";
import type { Instance } from "../occurrence.js";
import { joined } from "./references.js";
import { SchemeIndex } from "./scheme-index.js";

/** Up to this many schemes, trying each is faster than an index. */
const FEW = 8;
const NO_INSTANCES: readonly Instance[] = [];

/** Finds the schemes of which an event is an instance. */
export class SchemeMatcher {
  /** A scheme that the last event fitted but for a missing attribute, if there was one. */
  incomplete: Scheme | undefined = undefined;
  private readonly concrete: readonly Scheme[];
  private readonly index: SchemeIndex | undefined;
  private readonly isMember: MemberTest;

  constructor(private readonly state: PolicyState) {
    this.concrete = state.policy.schemes.filter(({ pattern }) => pattern);
    this.index = this.concrete.length > FEW ? new SchemeIndex(state, this.concrete) : undefined;
    this.isMember = (principal, name) => {
      const category = state.categories.find(name);
      return (
        category !== NONE && state.membership.standing(state.principals.names.locate(principal)).auth.has(category)
      );
    };
  }

  match(event: HistoryEvent, subject: number, action: number, resource: number): readonly Instance[] {
    const { principals, actions, resources } = this.state;
    let instances: Instance[] | undefined;
    let general = false;
    this.incomplete = undefined;
    for (const scheme of this.index?.candidates(event, [subject, action, resource]) ?? this.concrete) {
      const pattern = scheme.pattern as SchemePattern;
      if (!isUnder(pattern.action, action, actions.order)) continue;
      if (!isUnder(pattern.resource, resource, resources.order)) continue;
      if (!isUnder(pattern.subject, subject, principals.order)) continue;
      const values = noValues();
      if (!fits(pattern.subject, event.subject, values) || !fits(pattern.action, event.action, values)) continue;
      if (!fits(pattern.resource, event.resource, values)) continue;
      const holds = !pattern.where || satisfies(pattern.where, event.values, values, this.isMember);
      if (holds === "incomplete") this.incomplete ??= scheme;
      if (holds !== true) continue;
      const instance = { scheme: scheme.index, values };
      if (!instances?.push(instance)) instances = [instance];
      general ||= scheme.parents.length > 0;
    }
    return instances && general ? this.withParents(instances) : (instances ?? NO_INSTANCES);
  }

  private withParents(direct: readonly Instance[]): Instance[] {
    const { schemes } = this.state.policy;
    const found = new Map<string, Instance>();
    const add = (instance: Instance): void => {
      const { parameters } = schemes[instance.scheme] as Scheme;
      const key = parameters.reduce((text, _, i) => joined(text, instance.values[i] as string), `${instance.scheme} `);
      if (!found.has(key)) found.set(key, instance);
    };
    direct.forEach(add);
    for (const { scheme, values } of found.values()) {
      for (const parent of (schemes[scheme] as Scheme).parents) {
        add({ scheme: parent.scheme, values: parent.arguments.map((form) => form && fill(form, values)) });
      }
    }
    return [...found.values()];
  }
}

function isUnder(place: Place, id: number, order: Hierarchy): boolean {
  if (!place || !("entities" in place)) return true;
  if (id === NONE) return false;
  for (const entity of place.entities) if (order.reaches(id, entity)) return true;
  return false;
}

function fits(place: Place, text: string | undefined, values: Values): boolean {
  return !place || !("form" in place) || (text !== undefined && matchForm(place.form, text, values));
}
