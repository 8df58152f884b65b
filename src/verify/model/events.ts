// What all events of a model share: which actions a scheme can have, and who can do each action to what.
import type { Reference, Scheme } from "../../compile/policy.js";
import { append, entry } from "../../source/multimap.js";
import { FALSE, type Formula } from "../search/formula.js";
import type { Access, Request } from "./access.js";
import type { LookBacks } from "./look-backs.js";
import type { Principals } from "./principals.js";
import { namedBy } from "./texts.js";
import type { Context } from "./variables.js";

/** A subject or a resource: undefined where any will do, and null where it is missing. */
export type Field = string | null | undefined;

export class Events {
  private readonly children = new Map<number, Scheme[]>();
  private readonly narrower = new Map<number, readonly Scheme[]>();
  private readonly byAction = new Map<string, Options>();

  constructor(
    readonly context: Context,
    readonly principals: Principals,
    readonly access: Access,
    readonly lookBacks: LookBacks,
    /** Whether events that are not granted are moves too. */
    readonly anyEvent: boolean,
  ) {
    for (const scheme of context.policy.schemes) {
      for (const parent of scheme.parents) append(this.children, parent.scheme, scheme);
    }
  }

  /** A scheme and those that are in it, in the order in which an event is tried against them. */
  schemesIn(index: number): readonly Scheme[] {
    return entry(this.narrower, index, () => {
      const found = new Set([this.context.policy.schemes[index] as Scheme]);
      for (const scheme of found) for (const child of this.children.get(scheme.index) ?? []) found.add(child);
      return [...found].sort((a, b) => a.stage - b.stage || a.index - b.index);
    });
  }

  /** The listed actions that an instance of the scheme can have. */
  actionsOf(reference: Reference | undefined): string[] {
    const { texts, flows } = this.context;
    return (reference ? this.schemesIn(reference.scheme) : []).flatMap(({ pattern }) => {
      if (!pattern) return [];
      const { action } = pattern;
      if (action && "entities" in action) return action.entities.flatMap((id) => this.actionsUnder(id));
      return texts.listed(flows.kinds.action);
    });
  }

  actionsUnder(id: number): string[] {
    const { actions } = this.access;
    return [...actions.under(actions.nameOf(id)).keys()].filter((name) => !namedBy(name).pattern);
  }

  /** Whether an action is at or under an entity. */
  isUnder(action: string, id: number): Formula {
    const { actions } = this.access;
    return actions.under(actions.nameOf(id)).get(action) ?? FALSE;
  }

  optionsFor(action: string): Options {
    return entry(this.byAction, action, () => new Options(this, action));
  }
}

/** Who can do one action, and to what. */
export class Options {
  private readonly requests = new Map<string, Request>();
  /** The places in `listed` of the resources that a permit on each category may cover. */
  private readonly byCategory = new Map<string, number[]>();
  private readonly listed: readonly string[];
  private readonly onAny = new Map<Field, Formula>();
  /** The choices for one field, by what is chosen for the other. They grow as the model finds more to be possible. */
  private readonly subjectsFor = new Map<Request | undefined, readonly (string | null)[]>();
  private readonly resourcesFor = new Map<Field, readonly (string | null)[]>();
  /** What kept some from being choices. */
  private refused = new Set<Formula>();

  constructor(
    private readonly events: Events,
    action: string,
  ) {
    const { access, context } = events;
    this.listed = context.texts.listed(context.flows.kinds.resource);
    for (const [place, resource] of this.listed.entries()) {
      const request = access.request(action, resource);
      if (request.permit.length > 0) this.requests.set(resource, request);
      for (const { category } of request.permit) append(this.byCategory, category, place);
    }
  }

  subjects(resource: Field): readonly (string | null)[] {
    const { texts, flows } = this.events.context;
    return entry(this.subjectsFor, this.requests.get(resource ?? ""), () =>
      this.choices(texts.listed(flows.kinds.principal), (subject) => this.granted(subject, resource)),
    );
  }

  resources(subject: Field): readonly (string | null)[] {
    return entry(this.resourcesFor, subject, () =>
      this.choices(this.events.anyEvent ? this.listed : this.permitted(subject ?? undefined), (resource) =>
        this.granted(subject, resource),
      ),
    );
  }

  granted(subject: Field, resource: Field): Formula {
    const { access, context } = this.events;
    if (subject === null || resource === null) return FALSE;
    const granted = (name: string): Formula => {
      const request = this.requests.get(name);
      if (!request) return FALSE;
      return subject === undefined ? access.grantedToSomeone(request) : access.granted(subject, request);
    };
    if (resource !== undefined) return granted(resource);
    return entry(this.onAny, subject, () => context.formulas.any(this.permitted(subject).map(granted)));
  }

  /** Whether an event is worth a move yet: only if the moves so far could get it granted. */
  allows(granted: Formula): boolean {
    if (this.events.anyEvent || this.events.context.variables.mayHold(granted)) return true;
    if (granted !== FALSE) this.refused.add(granted);
    return false;
  }

  /** Whether something has become possible that was not when the action's moves were made. They must then be made again. */
  grew(): boolean {
    if (![...this.refused].some((formula) => this.events.context.variables.mayHold(formula))) return false;
    this.refused = new Set();
    this.subjectsFor.clear();
    this.resourcesFor.clear();
    return true;
  }

  /** The resources with a permit that may reach a subject, or anyone. */
  private permitted(subject: string | undefined): string[] {
    const { principals, context } = this.events;
    if (subject === undefined) return [...this.requests.keys()];
    context.budget.spend(this.byCategory.size / 4);
    const reaching = [...this.byCategory].filter(
      ([category]) => principals.member(subject, category, "auth") !== FALSE,
    );
    const places = [...new Set(reaching.flatMap(([, some]) => some))].sort((a, b) => a - b);
    return places.map((place) => this.listed[place] as string);
  }

  private choices(all: readonly string[], granted: (name: string) => Formula): readonly (string | null)[] {
    this.events.context.budget.spend(all.length / 4);
    return this.events.anyEvent ? [...all, null] : all.filter((name) => this.allows(granted(name)));
  }
}
