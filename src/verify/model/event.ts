// One event, of which each part is chosen only when a rule looks at it, and the schemes that it is an instance of.
import { fill, type Values } from "../../compile/form.js";
import type { Place, Reference, Scheme } from "../../compile/policy.js";
import type { Clock } from "../../source/event.js";
import { entry } from "../../source/multimap.js";
import { constant, FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import { type Fit, Judge, type Subject } from "./conditions.js";
import type { Events, Field, Options } from "./events.js";
import type { Position, Scope } from "./flows.js";
import { ATTEMPTS_DOUBT } from "./log-extras.js";
import { isMany, isUnder, nameOf } from "./texts.js";
import { type Draft, NO_MOVE } from "./variables.js";

/** What a move says of its event. */
export interface EventPlan {
  readonly subject: Field;
  readonly action: string;
  readonly resource: Field;
  /** By the attribute's number. */
  readonly values: readonly (string | readonly string[] | null | undefined)[];
}

/** The event is an instance of a scheme, with these values for its parameters, in the states where `when` holds. */
export interface Instance {
  readonly values: Readonly<Values>;
  readonly when: Formula;
}

/** An attribute that is a list: the items that it has, and the tests that none of them may pass. */
interface List {
  readonly items: string[];
  readonly failed: Fit[];
  plain?: string | null;
}

export class Event implements Subject {
  private chosenSubject: Field = undefined;
  private chosenResource: Field = undefined;
  private readonly values: (string | List | null | undefined)[] = [];
  private readonly direct = new Map<Scheme, Instance | null>();
  private readonly found = new Map<number, readonly Instance[]>();
  private answers: Map<string, string | undefined> | undefined;
  private readonly options: Options;

  constructor(
    private readonly events: Events,
    readonly action: string,
    readonly draft: Draft,
  ) {
    this.options = events.optionsFor(action);
  }

  get clock(): Clock {
    return this.events.context.start.clock;
  }

  get subject(): string | undefined {
    if (this.chosenSubject === undefined)
      this.chosenSubject = this.draft.choices.choose(this.options.subjects(this.chosenResource));
    return this.chosenSubject ?? undefined;
  }

  get resource(): string | undefined {
    if (this.chosenResource === undefined)
      this.chosenResource = this.draft.choices.choose(this.options.resources(this.chosenSubject));
    return this.chosenResource ?? undefined;
  }

  get isGranted(): Formula {
    if (!this.events.anyEvent) return TRUE;
    if (this.events.context.extras?.groups) return this.draft.guess(UNKNOWN);
    return this.draft.guess(this.options.granted(this.subject ?? null, this.resource ?? null));
  }

  /** Whether it may be a move, for what is chosen so far. */
  get isPossible(): boolean {
    return this.options.allows(this.options.granted(this.chosenSubject, this.chosenResource));
  }

  /** The formula, and that the event is no attempt. */
  ifCompleted(formula: Formula): Formula {
    const { extras, formulas, doubt } = this.events.context;
    if (!extras?.attempts || formula === FALSE) return formula;
    doubt(extras.attempts, ATTEMPTS_DOUBT);
    return formulas.and(formula, UNKNOWN);
  }

  /** Call it last, when all that the rules look at is chosen. */
  finish(): EventPlan {
    const { chosenSubject: subject, chosenResource: resource, action } = this;
    const granted = this.events.anyEvent ? TRUE : this.options.granted(subject, resource);
    if (!this.options.allows(granted)) throw NO_MOVE;
    this.draft.assume(granted);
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
    if (!value || typeof value === "string") return value ?? undefined;
    // A table can have a column of this name beside those of the items.
    const { texts, coversAll } = this.events.context;
    const options = coversAll ? [null, "", ...texts.listed(this.positionOf(index))] : [null];
    if (value.plain === undefined) value.plain = this.draft.choices.choose(options);
    return value.plain ?? undefined;
  }

  someItem(index: number, fit: Fit, into: Values | undefined): Formula | undefined {
    const list = this.chosen(index);
    if (!list || typeof list === "string") return undefined;
    const has = list.items.some((item) => fit(item) === TRUE);
    if (has && !into) return TRUE;
    const all = [...this.events.context.texts.listed(this.positionOf(index)), ""];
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
    const readings = context.texts.readings(context.flows.kinds.category, category);
    const any = context.formulas.any(readings.map((name) => principals.member(principal, name, "auth")));
    const own = readings[0] === category ? any : context.formulas.and(any, UNKNOWN);
    const subject = context.extras?.groups && this.subject;
    if (!subject) return own;
    const isSubject = context.texts.same(context.flows.kinds.principal, subject, principal);
    return context.formulas.or(own, context.formulas.and(isSubject, UNKNOWN));
  }

  lookBack(index: number, values: Readonly<Values>): string | undefined {
    const { lookBacks } = this.events;
    const key = lookBacks.keyOf(index, values);
    this.answers ??= new Map();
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
      // Empty text is compared like any other, though it binds and matches nothing.
      const others = name === "time" ? [] : [null, "", ...(list ? [{ items: [], failed: [] }] : [])];
      const value = choices.choose([undefined, ...others]);
      this.values[index] = value === undefined ? choices.choose(texts.listed(this.positionOf(index))) : value;
    }
    return this.values[index];
  }

  /** Each different set of values counts once, in the order in which the simulation finds them. */
  instances(scheme: number): readonly Instance[] {
    return entry(this.found, scheme, () => this.reordered(this.findInstances(scheme)));
  }

  /** The instances to which an event is only an attempt come after the others, so with attempts any order may be real. */
  private reordered(instances: Instance[]): Instance[] {
    const { extras, doubt } = this.events.context;
    if (!extras?.attempts || instances.length < 2) return instances;
    doubt(extras.attempts, ATTEMPTS_DOUBT);
    const first = this.draft.choices.choose(instances);
    return [first, ...this.reordered(instances.filter((each) => each !== first))];
  }

  private findInstances(index: number): Instance[] {
    const { formulas, policy, flows } = this.events.context;
    const schemes = this.events.schemesIn(index);
    const queue: (Instance & { readonly scheme: Scheme; readonly path: readonly string[] })[] = [];
    for (const scheme of schemes) {
      const instance = entry(this.direct, scheme, () => this.directInstance(scheme));
      if (instance) queue.push({ values: instance.values, when: instance.when, scheme, path: [] });
    }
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
    const { pattern } = scheme;
    if (!pattern) return null;
    const judge = this.judge(scheme);
    const { action } = pattern;
    const isIn = (id: number): Formula => this.events.isUnder(this.action, id);
    const tests = [
      () => (action && "entities" in action ? this.events.context.formulas.any(action.entities.map(isIn)) : TRUE),
      () => this.fits(judge, "principal", pattern.subject, () => this.subject),
      () => (action && "form" in action ? this.fits(judge, "action", action, () => this.action) : TRUE),
      () => this.fits(judge, "resource", pattern.resource, () => this.resource),
      () => judge.satisfies(pattern.where, pattern.statement),
    ];
    const fits = judge.every(tests, (test) => test());
    const when = this.draft.guess(this.events.context.extras?.skippedAttempts ? this.ifCompleted(fits) : fits);
    return when === FALSE ? null : { values: judge.values, when };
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
    return formulas.any(tops.map((top) => this.events.access.resources.covers(nameOf(top), text)));
  }
}
