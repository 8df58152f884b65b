import { mayHold } from "../../analysis/condition.js";
import type { Hierarchy } from "../../analysis/state/hierarchy.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { fill, matchForm, noValues, type Values } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Place, Scheme, SchemePattern } from "../../compile/policy.js";
import type { HistoryEvent } from "../../source/event.js";
import type { EventConditions, RuleLabel } from "../event-conditions.js";
import type { Instance } from "../occurrence.js";
import type { Share } from "../share.js";
import type { SharedState } from "../shared-state.js";
import { joined } from "./references.js";
import { SchemeIndex } from "./scheme-index.js";

/** Up to this many schemes, trying each is faster than an index. */
const FEW = 8;
const NO_INSTANCES: readonly Instance[] = [];

/** Finds the schemes of which an event is an instance. */
export class SchemeMatcher {
  /** In the order in which they must be tried. */
  private readonly concrete: readonly Scheme[];
  private readonly index: SchemeIndex | undefined;
  /** By the scheme's index. */
  private readonly labels: readonly RuleLabel[];
  /** Of the current event: the instances by a scheme's own pattern, and whether any of them has parents. */
  private direct: Instance[] | undefined = undefined;
  private general = false;

  /** @param checksBlanks No event is `undecided`, so one that lacks a name which a scheme needs counts as incomplete. */
  constructor(
    private readonly state: PolicyState,
    private readonly conditions: EventConditions,
    private readonly checksBlanks: boolean,
    private readonly share: Share | undefined,
    shared?: SharedState,
  ) {
    const { schemes } = state.policy;
    this.concrete = schemes.filter(({ pattern }) => pattern).sort((a, b) => a.stage - b.stage);
    const newIndex = (): SchemeIndex => new SchemeIndex(state, this.concrete);
    this.index = this.concrete.length > FEW ? (shared?.once(SchemeIndex, newIndex) ?? newIndex()) : undefined;
    this.labels = schemes.map(({ name, pattern }) => ({ name, span: pattern?.statement.pattern?.where }));
    conditions.instancesSoFar = () => this.instances();
  }

  match(event: HistoryEvent, subject: number, action: number, resource: number): readonly Instance[] {
    const { state, conditions, share } = this;
    this.direct = undefined;
    this.general = false;
    for (const scheme of this.index?.candidates(event, [subject, action, resource]) ?? this.concrete) {
      const pattern = scheme.pattern as SchemePattern;
      const values = bindPlaces(state, pattern, event, subject, action, resource);
      if (!values || (share && pattern.where?.lookBacks.length && !share.tries(scheme, event))) continue;
      if (pattern.where && !conditions.holds(pattern.where, values, this.labels[scheme.index] as RuleLabel)) continue;
      const attempted = event.attempt !== undefined && conditions.isAttemptTo(pattern.where);
      const instance = { scheme: scheme.index, values, attempted };
      if (this.direct) (this.direct as Instance[]).push(instance);
      else this.direct = [instance];
      this.general ||= scheme.parents.length > 0;
    }
    if (this.checksBlanks && (event.subject === undefined || event.resource === undefined)) {
      this.noteBlanks(event, subject, action, resource);
    }
    return this.instances();
  }

  private instances(): readonly Instance[] {
    return this.direct && this.general ? this.withParents(this.direct) : (this.direct ?? NO_INSTANCES);
  }

  /** Finds the schemes that the event may fit, but for the subject or the resource that it lacks. */
  private noteBlanks(event: HistoryEvent, subject: number, action: number, resource: number): void {
    const { principals, actions, resources } = this.state;
    if (event.attempt?.skipped) return;
    for (const { name, span, pattern } of this.concrete) {
      if (!pattern || !isUnder(pattern.action, action, actions.order)) continue;
      const values = noValues();
      const lacksSubject = pattern.subject !== undefined && event.subject === undefined;
      const lacksResource = pattern.resource !== undefined && event.resource === undefined;
      const mayFit =
        (lacksSubject || lacksResource) &&
        (lacksSubject ||
          (isUnder(pattern.subject, subject, principals.order) && fits(pattern.subject, event.subject, values))) &&
        fits(pattern.action, event.action, values) &&
        (lacksResource ||
          (isUnder(pattern.resource, resource, resources.order) && fits(pattern.resource, event.resource, values))) &&
        (!pattern.where || mayHold(pattern.where, values, this.conditions));
      if (mayFit) this.conditions.noteIncomplete({ name, span }, lacksSubject ? "a subject" : "a resource");
    }
  }

  private withParents(direct: readonly Instance[]): Instance[] {
    const { schemes } = this.state.policy;
    const found = new Map<string, Instance>();
    // The attempted ones are last, so that a parent which is reached both ways is an ordinary instance.
    for (const attempted of direct.some((instance) => instance.attempted) ? [false, true] : [false]) {
      const added: Instance[] = [];
      const add = (instance: Instance): void => {
        const { parameters } = schemes[instance.scheme] as Scheme;
        const key = parameters.reduce(
          (text, _, i) => joined(text, instance.values[i] as string),
          `${instance.scheme} `,
        );
        if (found.has(key)) return;
        found.set(key, instance);
        added.push(instance);
      };
      for (const instance of direct) if (instance.attempted === attempted) add(instance);
      for (const { scheme, values } of added) {
        for (const parent of (schemes[scheme] as Scheme).parents) {
          add({ scheme: parent.scheme, values: parent.arguments.map((form) => form && fill(form, values)), attempted });
        }
      }
    }
    return [...found.values()];
  }
}

/** The values that an event's three names give a pattern's variables, if they fit it. */
export function bindPlaces(
  { principals, actions, resources }: PolicyState,
  pattern: SchemePattern,
  event: HistoryEvent,
  subject: number,
  action: number,
  resource: number,
): Values | undefined {
  if (!isUnder(pattern.action, action, actions.order)) return undefined;
  if (!isUnder(pattern.resource, resource, resources.order)) return undefined;
  if (!isUnder(pattern.subject, subject, principals.order)) return undefined;
  const values = noValues();
  const fit = fits(pattern.subject, event.subject, values) && fits(pattern.action, event.action, values);
  return fit && fits(pattern.resource, event.resource, values) ? values : undefined;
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
