// One event, of which each part is chosen only when a rule looks at it, and the schemes that it is an instance of.
import { fill, type Values } from "../../compile/form.js";
import type { Place, Reference, Scheme } from "../../compile/policy.js";
import { append, entry } from "../../source/multimap.js";
import { constant, FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Access, Request } from "./access.js";
import { type Fit, Judge, type Subject } from "./conditions.js";
import type { Position, Scope } from "./flows.js";
import type { LookBacks } from "./look-backs.js";
import type { Principals } from "./principals.js";
import { isMany, isUnder, namedBy, nameOf } from "./texts.js";
import { type Context, type Draft, NO_MOVE } from "./variables.js";

/** What a move says of its event. A field is undefined where any will do, and null where it must be missing. */
export interface EventPlan {
  readonly subject: string | null | undefined;
  readonly action: string;
  readonly resource: string | null | undefined;
  /** By the attribute's number. */
  readonly values: readonly (string | readonly string[] | null | undefined)[];
}

/** The event is an instance of a scheme, with these values for its parameters, in the states where `when` holds. */
export interface Instance {
  readonly values: Readonly<Values>;
  readonly when: Formula;
}

/** What all events share. */
export class Events {
  private readonly children = new Map<number, Scheme[]>();
  private readonly narrower = new Map<number, readonly Scheme[]>();
  private readonly byAction = new Map<string, Options>();
  private readonly actionsUnder = new Map<number, ReadonlyMap<string, Formula>>();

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
    const schemes = reference ? this.schemesIn(reference.scheme) : [];
    return schemes.flatMap(({ pattern }) => {
      if (!pattern) return [];
      const { action } = pattern;
      if (action && "entities" in action) return action.entities.flatMap((id) => [...this.actionsIn(id).keys()]);
      return texts.listed(flows.kinds.action);
    });
  }

  /** The listed actions that are at or under an entity, each with how sure that is. */
  actionsIn(id: number): ReadonlyMap<string, Formula> {
    return entry(this.actionsUnder, id, () => {
      const { state } = this.context;
      const top = nameOf(state.actions.names.get(id));
      if (!this.access.isWide("action", top)) return new Map([[top, TRUE]]);
      return new Map(this.access.under("action", top).filter(([name]) => !namedBy(name).pattern));
    });
  }

  optionsFor(action: string): Options {
    return entry(this.byAction, action, () => new Options(this, action));
  }
}

/** Who can do one action, and to what. */
class Options {
  private readonly requests = new Map<string, Request>();
  private readonly subjectsFor = new Map<Request | undefined, readonly (string | null)[]>();
  private readonly onAny = new Map<string | undefined, Formula>();
  readonly resources: readonly (string | null)[];

  constructor(
    private readonly events: Events,
    action: string,
  ) {
    const { access, anyEvent, context } = events;
    const all = context.texts.listed(context.flows.kinds.resource);
    for (const resource of all) {
      const request = access.request(action, resource);
      if (request.permit.length > 0) this.requests.set(resource, request);
    }
    this.resources = anyEvent ? [...all, null] : [...this.requests.keys()];
  }

  subjects(resource: string | null | undefined): readonly (string | null)[] {
    const { texts, flows } = this.events.context;
    const all = texts.listed(flows.kinds.principal);
    if (this.events.anyEvent) return entry(this.subjectsFor, undefined, () => [...all, null]);
    return entry(this.subjectsFor, this.requests.get(resource ?? ""), () =>
      all.filter((subject) => this.granted(subject, resource) !== FALSE),
    );
  }

  /** What is undefined may be anything. */
  granted(subject: string | null | undefined, resource: string | null | undefined): Formula {
    const { access, context } = this.events;
    if (subject === null || resource === null) return FALSE;
    const granted = (request: Request | undefined): Formula => {
      if (!request) return FALSE;
      return subject === undefined ? access.grantedToSomeone(request) : access.granted(subject, request);
    };
    if (resource !== undefined) return granted(this.requests.get(resource));
    return entry(this.onAny, subject, () => context.formulas.any([...new Set(this.requests.values())].map(granted)));
  }
}

/** An attribute that is a list: the items that it has, and the tests that none of them may pass. */
interface List {
  readonly items: string[];
  readonly failed: Fit[];
}

export class Event implements Subject {
  private chosenSubject: string | null | undefined = undefined;
  private chosenResource: string | null | undefined = undefined;
  private readonly values: (string | List | null | undefined)[] = [];
  private readonly direct: (Instance | null | undefined)[] = [];
  private readonly answers = new Map<string, string | undefined>();
  private readonly options: Options;

  constructor(
    private readonly events: Events,
    readonly action: string,
    readonly draft: Draft,
  ) {
    this.options = events.optionsFor(action);
  }

  get subject(): string | undefined {
    if (this.chosenSubject === undefined)
      this.chosenSubject = this.draft.choices.choose(this.options.subjects(this.chosenResource));
    return this.chosenSubject ?? undefined;
  }

  get resource(): string | undefined {
    if (this.chosenResource !== undefined) return this.chosenResource ?? undefined;
    this.chosenResource = this.draft.choices.choose(this.options.resources);
    if (!this.events.anyEvent && this.options.granted(this.chosenSubject, this.chosenResource) === FALSE) throw NO_MOVE;
    return this.chosenResource ?? undefined;
  }

  get isGranted(): Formula {
    if (!this.events.anyEvent) return TRUE;
    return this.draft.guess(this.options.granted(this.subject ?? null, this.resource ?? null));
  }

  /** Call it last, when all that the rules look at is chosen. */
  finish(): EventPlan {
    const { chosenSubject: subject, chosenResource: resource, action } = this;
    if (!this.events.anyEvent) this.draft.assume(this.options.granted(subject, resource));
    const values = this.values.map((value) => (value && typeof value === "object" ? value.items : value));
    return { subject, action, resource, values };
  }

  judge(scope: Scope, values?: Readonly<Values>): Judge {
    return new Judge(this.events.context, this, scope, values?.slice());
  }

  /** The event's instances that fit a reference, each with the values of the reference's variables too. */
  bindings(reference: Reference | undefined, scope: Scope, known?: Readonly<Values>): Instance[] {
    if (!reference) return [];
    const { flows, formulas, policy } = this.events.context;
    const scheme = policy.schemes[reference.scheme] as Scheme;
    return this.instances(reference.scheme).flatMap((instance) => {
      const judge = this.judge(scope, known);
      const fits = judge.every(reference.arguments, (form, at) =>
        form ? judge.match(flows.slot(scheme, at), form, instance.values[at]) : TRUE,
      );
      return fits === FALSE ? [] : [{ values: judge.values, when: formulas.and(instance.when, fits) }];
    });
  }

  positionOf(attribute: number): Position {
    return this.events.context.flows.attribute(attribute);
  }

  attribute(index: number): string | undefined {
    const value = this.chosen(index);
    return typeof value === "string" ? value : undefined;
  }

  someItem(index: number, fit: Fit, into: Values | undefined): Formula | undefined {
    const list = this.chosen(index);
    if (!list || typeof list === "string") return undefined;
    const has = list.items.some((item) => fit(item) === TRUE);
    if (has && !into) return TRUE;
    const all = this.events.context.texts.listed(this.positionOf(index));
    const fitting = all.filter((item) => fit(item) !== FALSE && list.failed.every((failed) => failed(item) !== TRUE));
    const item = this.draft.choices.choose(has ? fitting : [null, ...fitting]);
    if (item === null) {
      list.failed.push(fit);
      return FALSE;
    }
    if (!list.items.includes(item)) list.items[into ? "unshift" : "push"](item);
    fit(item, into);
    return TRUE;
  }

  keep(position: Position, text: string): string {
    return this.draft.pick(position, text);
  }

  member(principal: string, category: string): Formula {
    const { principals, context } = this.events;
    // A model with no strangers lists no name that cannot be a category.
    const readings = context.texts.readings(context.flows.kinds.category, category);
    const any = context.formulas.any(readings.map((name) => principals.member(principal, name, "auth")));
    return readings[0] === category ? any : context.formulas.and(any, UNKNOWN);
  }

  lookBack(index: number, values: Readonly<Values>): string | undefined {
    const { lookBacks } = this.events;
    const key = lookBacks.keyOf(index, values);
    if (!this.answers.has(key) || isMany(key)) {
      const [answer, when] = this.draft.choices.choose(lookBacks.answers(index, values, this));
      this.draft.assume(when);
      this.answers.set(key, answer);
    }
    return this.answers.get(key);
  }

  private chosen(index: number): string | List | null | undefined {
    const { policy, texts } = this.events.context;
    const { name, list } = policy.eventAttributes[index] as { name: string; list?: boolean };
    if (name === "subject" || name === "action" || name === "resource") return this[name];
    if (this.values[index] === undefined) {
      const { choices } = this.draft;
      const forms = name === "time" ? ["value"] : list ? ["value", "missing", "list"] : ["value", "missing"];
      const form = choices.choose(forms);
      if (form === "value") this.values[index] = choices.choose(texts.listed(this.positionOf(index)));
      else this.values[index] = form === "list" ? { items: [], failed: [] } : null;
    }
    return this.values[index];
  }

  /** Each different set of values counts once, in the order in which the simulation finds them. */
  private instances(index: number): Instance[] {
    const { formulas, policy, flows } = this.events.context;
    const schemes = this.events.schemesIn(index);
    const queue = schemes.flatMap((scheme) => {
      const instance = this.directInstance(scheme);
      return instance ? [{ ...instance, scheme, path: [] as string[] }] : [];
    });
    if (schemes.length === 1 && schemes[0]?.parents.length === 0) return queue;
    const found = new Map<string, Formula>();
    const instances: Instance[] = [];
    for (const { scheme, values, when, path } of queue) {
      this.events.context.budget.spend();
      const key = JSON.stringify([scheme.index, values.slice(0, scheme.parameters.length)]);
      if (path.includes(key)) continue;
      const earlier = found.get(key) ?? FALSE;
      const isNew = formulas.and(
        when,
        formulas.not(isMany(key) ? this.draft.guess(formulas.and(earlier, UNKNOWN)) : earlier),
      );
      if (isNew === FALSE) continue;
      found.set(key, formulas.or(earlier, when));
      if (scheme.index === index) instances.push({ values, when: isNew });
      for (const parent of scheme.parents) {
        const wider = policy.schemes[parent.scheme] as Scheme;
        if (!schemes.includes(wider)) continue;
        const passed = parent.arguments.map((form, at) => form && this.keep(flows.slot(wider, at), fill(form, values)));
        queue.push({ scheme: wider, values: passed, when: isNew, path: [...path, key] });
      }
    }
    return instances;
  }

  private directInstance(scheme: Scheme): Instance | null {
    const { pattern, index } = scheme;
    if (!pattern) return null;
    if (this.direct[index] !== undefined) return this.direct[index];
    const judge = this.judge(scheme);
    const { action } = pattern;
    const isIn = (id: number): Formula => this.events.actionsIn(id).get(this.action) ?? FALSE;
    const tests = [
      () => (action && "entities" in action ? this.events.context.formulas.any(action.entities.map(isIn)) : TRUE),
      () => this.fits(judge, "principal", pattern.subject, () => this.subject),
      () => (action && "form" in action ? this.fits(judge, "action", action, () => this.action) : TRUE),
      () => this.fits(judge, "resource", pattern.resource, () => this.resource),
      () => judge.satisfies(pattern.where, pattern.statement),
    ];
    const when = this.draft.guess(judge.every(tests, (test) => test()));
    this.direct[index] = when === FALSE ? null : { values: judge.values, when };
    return this.direct[index];
  }

  private fits(
    judge: Judge,
    kind: "principal" | "action" | "resource",
    place: Place,
    read: () => string | undefined,
  ): Formula {
    if (!place) return TRUE;
    const { flows, state, formulas } = this.events.context;
    const text = read();
    if ("form" in place) return judge.match(flows.kinds[kind], place.form, text);
    if (text === undefined) return FALSE;
    const tops = place.entities.map((id) => state.names(kind).get(id));
    if (kind === "principal") return constant(tops.some((top) => isUnder(text, top)));
    return formulas.any(tops.map((top) => this.events.access.covers(kind, nameOf(top), text)));
  }
}
