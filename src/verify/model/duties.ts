// The duties of one obligation in a model: for its accountability, or for one of its `on violated` reactions.
import { fill, type Values } from "../../compile/form.js";
import { slotsOf } from "../../compile/lower-condition.js";
import { type Effect, type Obligation, type Reference, type Sanction, SELF } from "../../compile/policy.js";
import { append } from "../../source/multimap.js";
import { constant, FALSE, type Formula, type Timer, TRUE, UNKNOWN } from "../search/formula.js";
import type { Effects } from "./effects.js";
import { Event, type Events } from "./event.js";
import { filled, isMany, isUnder, namedBy, nameOf } from "./texts.js";
import { FIRST_RANK, timerOf, timerUntil } from "./timers.js";
import { Choices, type Context, Draft, type Variable } from "./variables.js";

/** The duties with one holder and the same values, which every event settles alike. */
interface Duty {
  /** With the holder as `$self`. */
  readonly values: Readonly<Values>;
  readonly resource: string;
  /** Each holds while one of them is pending. The last takes all that find no room in the others. */
  readonly places: readonly Variable[];
  /** Those that were opened before the start. */
  readonly earlier: Variable[];
}

/** If a new field says when a duty is pending, the model must follow it before this compiles again. */
type Known =
  | "index"
  | "name"
  | "statement"
  | "holders"
  | "categories"
  | "families"
  | "action"
  | "resource"
  | "where"
  | "after"
  | "before"
  | "unless"
  | "paused"
  | "within"
  | "by"
  | "except"
  | "variables";
({}) satisfies Record<Exclude<keyof Obligation, Known>, never>;

export class Duties {
  /** The actions of the events that open or settle them. */
  readonly actions: ReadonlySet<string>;
  private readonly context: Context;
  private readonly slots: readonly number[];
  private readonly duties = new Map<string, Duty | null>();
  private readonly byHolder = new Map<string | undefined, Duty[]>();
  private readonly refusals: Formula[] = [];

  constructor(
    private readonly events: Events,
    private readonly effects: Effects,
    private readonly obligation: Obligation,
    /** Without one, only the duties are kept that may be pending while they are not permitted. */
    private readonly sanction: Sanction | undefined,
  ) {
    const { context } = events;
    const { after, before, unless, action } = obligation;
    this.context = context;
    this.slots = slotsThatMatter(obligation, sanction, context);
    const opening = new Set(events.actionsOf(after));
    this.actions = new Set([
      ...opening,
      ...events.actionsOf(before),
      ...events.actionsOf(unless),
      ...events.actionsIn(action).keys(),
    ]);
    for (const { values, deadline } of context.start.pending(obligation)) this.resume(values, deadline);
    for (const name of opening) {
      Choices.each(context.budget, (choices) => {
        const event = new Event(events, name, new Draft(context, choices));
        const openings = this.openings(event);
        event.finish();
        for (const { values } of openings) this.add(values);
      });
    }
    if (this.needsJoining) for (const [holder] of this.members([])) this.add([holder]);
  }

  get isEmpty(): boolean {
    return this.byHolder.size === 0;
  }

  /** Whether a principal gets a duty on first joining, with no event. */
  get needsJoining(): boolean {
    return !this.obligation.after && this.obligation.holders === "each";
  }

  /** Holds when a duty is pending, and its holder is not permitted to do it. */
  get unaccountable(): Formula {
    return this.context.formulas.any(this.refusals);
  }

  /** Fulfils, cancels and closes. */
  settle(event: Event): void {
    const { formulas, variables } = this.context;
    const { obligation, sanction } = this;
    const { draft } = event;
    const fulfilled = this.fulfilments(event);
    const hasInstance = (reference: Reference | undefined): boolean =>
      event.bindings(reference && { ...reference, arguments: [] }, obligation).length > 0;
    const ends = this.byHolder.size > 0 && (hasInstance(obligation.before) || hasInstance(obligation.unless));
    const fired: (readonly [Duty, Formula])[] = [];
    for (const duty of ends ? [...this.byHolder.values()].flat() : fulfilled.keys()) {
      this.context.budget.spend();
      const certain = (formula: Formula): Formula =>
        sanction && !isMany(this.keyOf(duty.values)) ? draft.guess(formula) : formula;
      const excused = certain(formulas.or(fulfilled.get(duty) ?? FALSE, this.meets(obligation.unless, duty, event)));
      const closed = certain(this.meets(obligation.before, duty, event));
      const all = [...duty.places, ...duty.earlier];
      const pending = formulas.any(all.map((each) => variables.holds(each)));
      fired.push([duty, formulas.all([pending, closed, formulas.not(excused)])]);
      for (const each of all) draft.write(each, false, formulas.surely(formulas.or(excused, closed)));
    }
    if (sanction)
      this.punish(
        fired.filter(([, when]) => when !== FALSE),
        sanction.effects,
        draft,
      );
  }

  /** Call it after the event's reactions. */
  open(event: Event): void {
    const { formulas } = this.context;
    for (const { values, when, member } of this.openings(event)) {
      this.issue(values, formulas.and(when, formulas.or(member, event.draft.after(member))), event.draft);
    }
  }

  /** Gives their duties to those who have just become members. */
  welcome(draft: Draft): void {
    const { formulas, variables, start } = this.context;
    const isMoved = (holder: string): boolean => [...draft.moved].some((name) => isUnder(holder, namedBy(name)));
    for (const [holder, member] of draft.moved.size > 0 ? this.members([]) : []) {
      if (!isMoved(holder) || start.wasIssued(this.obligation, holder) || !this.duties.get(this.keyOf([holder])))
        continue;
      const issued = variables.get(this.topic, holder, "issued");
      const when = formulas.and(draft.after(member), formulas.not(variables.holds(issued)));
      this.issue([holder], when, draft);
      draft.write(issued, true, this.sanction ? when : formulas.surely(when));
    }
  }

  private get topic(): Variable["topic"] {
    return { kind: "duty", name: `${this.obligation.index} ${this.sanction?.index}` };
  }

  private openings(event: Event): { values: Values; when: Formula; member: Formula }[] {
    const { obligation } = this;
    const { formulas, coversAll, start, doubt } = this.context;
    return event.bindings(obligation.after, obligation).flatMap(({ values, when: fits }) => {
      let valid = TRUE;
      if (obligation.by !== undefined) {
        doubt(obligation.statement.by ?? obligation.statement, "when a `by` deadline falls");
        valid = coversAll
          ? UNKNOWN
          : constant((start.clock.read(values[obligation.by] as string, "deadline") ?? -Infinity) >= start.time);
      }
      const when = this.sanction ? event.draft.guess(formulas.and(fits, valid)) : formulas.and(fits, valid);
      if (when === FALSE) return [];
      if (obligation.holders === "any" || obligation.holders === "anyone")
        return [{ values: values.slice(), when, member: TRUE }];
      const self = values[SELF] as string;
      const members =
        obligation.holders === "self"
          ? [[self, this.isBound(self, values, !this.sanction)] as const]
          : this.members(values);
      return members.flatMap(([holder, member]) =>
        member === FALSE ? [] : [{ values: [holder, ...values.slice(1)], when, member }],
      );
    });
  }

  /** The names that may be members, and when they are. */
  private members(values: Readonly<Values>): (readonly [string, Formula])[] {
    const { texts, flows, formulas } = this.context;
    return texts.listed(flows.kinds.principal).flatMap((name) => {
      const member = this.isBound(name, values, !this.sanction);
      return member === FALSE ? [] : [[name, formulas.and(member, this.events.principals.isNamed(name))] as const];
    });
  }

  private isBound(principal: string, values: Readonly<Values>, focused: boolean): Formula {
    const { state, texts, flows, formulas, budget } = this.context;
    const member = (category: string): Formula => this.events.principals.member(principal, category, "obl", focused);
    budget.spend();
    const named = [...(state.obliged[this.obligation.index]?.named.keys() ?? [])].map((id) =>
      member(state.categories.name(id)),
    );
    const ofFamilies = this.obligation.families.map((form) => {
      const name = fill(form, values);
      const readings = texts.readings(flows.kinds.category, name);
      return formulas.and(formulas.any(readings.map(member)), readings[0] === name ? TRUE : UNKNOWN);
    });
    return formulas.any([...named, ...ofFamilies]);
  }

  private issue(values: Readonly<Values>, given: Formula, draft: Draft): void {
    const { formulas, variables, coversAll } = this.context;
    const { places = [] } = this.duties.get(this.keyOf(values)) ?? {};
    let when = this.sanction && !places[0]?.many ? draft.guess(given) : formulas.possibly(given);
    for (const [at, place] of places.entries()) {
      if (at > 0 && place.many && !coversAll) draft.assume(formulas.not(when));
      const isTaken = at < places.length - 1 ? draft.after(variables.holds(place)) : FALSE;
      draft.write(place, true, formulas.and(when, formulas.not(isTaken)));
      when = formulas.and(when, isTaken);
    }
  }

  private fulfilments(event: Event): Map<Duty, Formula> {
    const { formulas, texts, flows, budget } = this.context;
    const { obligation, events } = this;
    const { holders, except, where, statement } = obligation;
    const found = new Map<Duty, Formula>();
    if (this.byHolder.size === 0 || !events.actionsIn(obligation.action).has(event.action)) return found;
    const { resource } = event;
    const subject = holders === "anyone" && except === undefined ? "" : event.subject;
    if (resource === undefined || subject === undefined) return found;
    const isSubject = (name: string | undefined): Formula => texts.same(flows.kinds.principal, subject, name as string);
    for (const duty of this.byHolder.get(holders === "any" || holders === "anyone" ? undefined : subject) ?? []) {
      budget.spend();
      const judge = event.judge(obligation, duty.values);
      const tests = [
        () => events.actionsIn(obligation.action).get(event.action) as Formula,
        () => events.access.covers("resource", duty.resource, resource),
        () =>
          holders === "anyone"
            ? TRUE
            : holders === "any"
              ? this.isBound(subject, duty.values, false)
              : isSubject(duty.values[SELF]),
        () => (except === undefined ? TRUE : formulas.not(isSubject(duty.values[except]))),
        () => judge.satisfies(where, statement),
      ];
      const fulfils = judge.every(tests, (test) => test());
      if (fulfils !== FALSE) found.set(duty, fulfils);
    }
    return found;
  }

  private meets(reference: Reference | undefined, duty: Duty, event: Event): Formula {
    const { formulas } = this.context;
    return formulas.any(event.bindings(reference, this.obligation, duty.values).map(({ when }) => when));
  }

  /** Runs the effects for each duty that an event closed. The order of their opening is not known, so it must not matter. */
  private punish(fired: readonly (readonly [Duty, Formula])[], effects: readonly Effect[], draft: Draft): void {
    const { formulas, doubt } = this.context;
    const outcomes = new Map<string, Formula[]>();
    for (const [duty, when] of fired) {
      const from = draft.changes.length;
      const fires = duty.places[0]?.many || when.uncertain ? draft.guess(when) : when;
      this.effects.run(effects, duty.values, fires, draft);
      for (const [{ id }, value] of new Map(draft.changes.slice(from).map((each) => [each.fact, each.value]))) {
        const clash = formulas.and(fires, formulas.any(outcomes.get(`${id} ${!value}`) ?? []));
        if (clash !== FALSE) {
          doubt(
            this.sanction?.statement ?? this.obligation.statement,
            "in which order this runs for duties that one event closes",
          );
          draft.loseTrack(clash);
        }
        append(outcomes, `${id} ${value}`, fires);
      }
    }
  }

  private add(given: Readonly<Values>): Duty | null {
    const key = this.keyOf(given);
    const known = this.duties.get(key);
    if (known !== undefined) return known;
    const { formulas, variables } = this.context;
    const values: Values = [];
    for (const slot of this.slots) values[slot] = given[slot];
    const resource = filled(this.obligation.resource, values);
    // Whatever names a duty has that cannot be done, strangers that stand for one can have them instead.
    const refused = this.sanction ? TRUE : isMany(key) ? FALSE : formulas.not(this.isPermitted(values, resource));
    const duty = refused === FALSE ? null : { values, resource, places: this.placesFor(values), earlier: [] };
    this.duties.set(key, duty);
    if (duty) append(this.byHolder, values[SELF], duty);
    if (duty && !this.sanction) this.refusals.push(formulas.and(variables.holds(duty.places[0] as Variable), refused));
    return duty;
  }

  private resume(values: Readonly<Values>, deadline: number | undefined): void {
    const { formulas, variables, start } = this.context;
    const duty = this.add(values);
    if (!duty) return;
    const exact = deadline === Infinity ? undefined : timerUntil(deadline ?? start.time, start.time, this.rank);
    const timer = exact && this.obligation.paused ? { ...exact, most: Infinity } : exact;
    const variable = this.variable(duty.values, `until ${deadline}`, timer, { initial: true });
    if (duty.earlier.includes(variable)) return;
    duty.earlier.push(variable);
    if (this.sanction) return;
    this.refusals.push(
      formulas.and(variables.holds(variable), formulas.not(this.isPermitted(duty.values, duty.resource))),
    );
  }

  /** For accountability the latest deadline is enough. A reaction runs at each, so two are followed, and more may come at any time. */
  private placesFor(values: Readonly<Values>): Variable[] {
    const timer = this.timerFor(values);
    const first = this.variable(values, "first", timer);
    if (!this.sanction || !timer || first.many) return [first];
    return [first, this.variable(values, "second", timer), this.variable(values, "more", timer, { many: true })];
  }

  private variable(values: Readonly<Values>, place: string, timer: Timer | undefined, more: object = {}): Variable {
    const { sanction } = this;
    const onExpiry = sanction && ((draft: Draft): void => this.effects.run(sanction.effects, values, TRUE, draft));
    const detail = JSON.stringify([place, values.slice(1)]);
    return this.context.variables.get(this.topic, values[SELF], detail, { timer, onExpiry, ...more });
  }

  private timerFor(values: Readonly<Values>): Timer | undefined {
    const { within, by, paused } = this.obligation;
    const { start, doubt } = this.context;
    const { rank } = this;
    if (by !== undefined) {
      return { least: 0, most: Infinity, rank, end: (time) => start.clock.read(values[by] ?? "", "deadline") ?? time };
    }
    const timer = within && timerOf(within, rank, this.context);
    if (!timer || !paused) return timer;
    doubt(paused.from.span, "how long a duty is paused");
    return { ...timer, most: Infinity };
  }

  private get rank(): number {
    return this.sanction?.index ?? FIRST_RANK;
  }

  private isPermitted(values: Readonly<Values>, resource: string): Formula {
    const { formulas, texts, flows } = this.context;
    const { access, principals } = this.events;
    const { holders, except, action } = this.obligation;
    const top = nameOf(this.context.state.actions.names.get(action));
    const wide = (kind: "action" | "resource", name: string): (readonly [string, Formula])[] => [
      [name, TRUE] as const,
      ...(access.isWide(kind, name) ? access.under(kind, name) : []),
    ];
    const requests = wide("action", top).flatMap(([act, sure]) =>
      wide("resource", resource).map(
        ([on, alsoSure]) => [access.request(act, on), formulas.and(sure, alsoSure)] as const,
      ),
    );
    const may = (principal: string): Formula =>
      formulas.any(requests.map(([request, sure]) => formulas.and(sure, access.granted(principal, request))));
    if (holders !== "any") return may(values[SELF] as string);
    const able = principals.all().map((principal) => {
      const barred =
        except === undefined ? FALSE : texts.same(flows.kinds.principal, principal, values[except] as string);
      const eligible = formulas.and(this.isBound(principal, values, false), formulas.not(barred));
      return eligible === FALSE ? FALSE : formulas.and(eligible, may(principal));
    });
    return formulas.any(able);
  }

  private keyOf(values: Readonly<Values>): string {
    return JSON.stringify(this.slots.map((slot) => values[slot]));
  }
}

/** The slots whose values tell two duties apart once they are open. */
export function slotsThatMatter(
  obligation: Obligation,
  sanction: Sanction | undefined,
  { policy }: Pick<Context, "policy">,
): number[] {
  const { resource, families, before, unless, where, except, by, holders, variables } = obligation;
  if (sanction) return [...variables.keys()];
  const forms = [
    resource,
    ...(holders === "any" ? families : []),
    ...(before?.arguments ?? []),
    ...(unless?.arguments ?? []),
  ];
  const read = [
    ...(where?.binders.map(({ left }) => left) ?? []),
    ...(where?.tests.flatMap(({ reads }) => reads) ?? []),
  ];
  const used = new Set([
    SELF,
    except,
    by,
    ...forms.flatMap((form) => form?.slots ?? []),
    ...(where?.binders.flatMap(slotsOf) ?? []),
    ...read.map(({ of, index }) => (of === "variable" ? index : undefined)),
    ...(where?.lookBacks.flatMap((index) => policy.lookBacks[index]?.outer ?? []) ?? []),
  ]);
  return [...variables.keys()].filter((slot) => used.has(slot));
}
