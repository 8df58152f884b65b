// The duties of one obligation in a model: for its accountability, or for one of its `on violated` reactions.
import type { Values } from "../../compile/form.js";
import { type Obligation, type Reference, type Sanction, SELF } from "../../compile/policy.js";
import type { Duty as OpenDuty } from "../../simulate/duty.js";
import { append, entry } from "../../source/multimap.js";
import { constant, FALSE, type Formula, type Timer, TRUE, UNKNOWN } from "../search/formula.js";
import type { Effects } from "./effects.js";
import type { Event } from "./event.js";
import type { Events } from "./events.js";
import { Holders, slotsThatMatter } from "./holders.js";
import { isLastRunEnough } from "./lasting-use.js";
import { Pending, type PendingOptions } from "./pending.js";
import { filled, isMany, isUnder, namedBy } from "./texts.js";
import { FIRST_RANK, timerOf, timerUntil } from "./timers.js";
import type { Context, Description, Draft, Topic, Variable } from "./variables.js";

/** The duties with one holder and the same values, which every event settles alike. */
interface Duty {
  /** With the holder as `$self`. */
  readonly values: Readonly<Values>;
  readonly resource: string;
  /** Each holds while one of them is pending. The last takes all that find no room in the others. */
  readonly places: readonly Pending[];
  /** Those that were opened before the start, by their deadlines. */
  readonly earlier: Map<string, Pending>;
  /** When its holder is not permitted to do it. */
  readonly refused: Formula;
}

export class Duties {
  /** The actions of the events that open them, and of those that settle them. */
  readonly openedBy: readonly string[];
  readonly settledBy: readonly string[];
  /** Whether some move may be an event that opens them. */
  mayOpen = false;
  /** A duty is found when the first move is made that opens it, and known to the moves that settle after `takeFound`. */
  private readonly found: Duty[] = [];
  private readonly known: Duty[] = [];
  private readonly context: Context;
  private readonly holders: Holders;
  private readonly topic: Topic;
  private readonly slots: readonly number[];
  private readonly isLastRunEnough: boolean;
  private readonly byKey = new Map<string, Duty | null>();
  private readonly byHolder = new Map<string | undefined, Duty[]>();

  constructor(
    private readonly events: Events,
    private readonly effects: Effects,
    private readonly obligation: Obligation,
    /** Without one, only the duties are kept that may be pending while they are not permitted. */
    private readonly sanction: Sanction | undefined,
  ) {
    const { after, before, unless, paused, action, index } = obligation;
    this.context = events.context;
    this.holders = new Holders(events, obligation);
    this.topic = { kind: "duty", name: `${index} ${sanction?.index}` };
    this.context.variables.need(this.topic);
    this.slots = slotsThatMatter(obligation, sanction?.effects ?? [], this.context.policy);
    this.isLastRunEnough = !sanction || isLastRunEnough(sanction.effects, this.context.policy);
    this.openedBy = events.actionsOf(after);
    this.settledBy = [before, unless, paused?.from, paused?.until]
      .flatMap((each) => events.actionsOf(each))
      .concat(events.actionsUnder(action));
    for (const duty of this.context.start.pending(obligation)) this.resume(duty);
    if (this.needsJoining) for (const [holder] of this.holders.members([], !sanction)) this.add([holder]);
  }

  /** Whether a principal gets a duty on first joining, with no event. */
  get needsJoining(): boolean {
    return !this.obligation.after && this.obligation.holders === "each";
  }

  /** Holds when a duty is pending, and its holder is not permitted to do it. */
  get unaccountable(): Formula {
    const { formulas } = this.context;
    const each = (duty: Duty): Formula[] => allOf(duty).map(({ holds }) => formulas.and(holds, duty.refused));
    return formulas.any(this.known.flatMap(each));
  }

  /** Returns whether there were any. */
  takeFound(): boolean {
    const found = this.found.splice(0);
    for (const duty of found) {
      this.known.push(duty);
      append(this.byHolder, duty.values[SELF], duty);
    }
    return found.length > 0;
  }

  /** Fulfils, cancels, closes, resumes and pauses. */
  settle(event: Event): void {
    const { formulas, budget } = this.context;
    const { sanction } = this;
    const { draft } = event;
    if (this.known.length === 0) return;
    const fulfilled = this.fulfilments(event);
    const { before, unless, paused } = this.obligation;
    const references = [unless, before, paused?.until, paused?.from];
    const isAboutAll = references.some((each) => each && event.instances(each.scheme).length > 0);
    const meetings = references.map((reference) => this.meeting(reference, event));
    const closings: (readonly [Duty, Formula])[] = [];
    for (const duty of isAboutAll ? this.known : fulfilled.keys()) {
      budget.spend(4);
      const [cancels = FALSE, closes = FALSE, resumes = FALSE, pauses = FALSE] = meetings.map((meets) => meets(duty));
      const isMany = duty.places[0]?.isMany;
      // For accountability, a duty that is perhaps settled can simply stay pending.
      const certain = (formula: Formula): Formula => (sanction && !isMany ? draft.guess(formula) : formula);
      const excused = certain(event.ifCompleted(formulas.or(fulfilled.get(duty) ?? FALSE, cancels)));
      const closed = certain(closes);
      if (sanction && closed !== FALSE) {
        const pending = formulas.any(allOf(duty).map(({ holds }) => holds));
        closings.push([duty, formulas.all([pending, closed, formulas.not(excused)])]);
      }
      const ends = formulas.surely(formulas.or(excused, closed));
      const [restarts, stops] = isMany
        ? [FALSE, FALSE]
        : [draft.guess(resumes), draft.guess(event.ifCompleted(pauses))];
      for (const pending of allOf(duty)) pending.follow(ends, restarts, stops, draft);
    }
    if (sanction) this.punish(sanction, closings, draft);
  }

  /** Call it after the event's reactions. */
  open(event: Event): void {
    const { obligation, sanction } = this;
    const { formulas } = this.context;
    const { draft } = event;
    for (const { values, when: fits } of event.bindings(obligation.after, obligation)) {
      this.mayOpen ||= event.isPossible;
      const valid = formulas.and(fits, this.isValid(values));
      const when = sanction ? draft.guess(valid) : valid;
      for (const [holder, member] of when === FALSE ? [] : this.holdersFor(values)) {
        const duty = this.add([holder, ...values.slice(1)]);
        if (duty) this.issue(duty, formulas.and(when, formulas.or(member, draft.after(member))), draft);
      }
    }
  }

  /**
   * Gives their duties to those who have just become members.
   * @param mayBeUndone The clock's next move, at the same instant, may take the membership away before it counts.
   */
  welcome(draft: Draft, mayBeUndone: boolean): void {
    const { formulas, variables, start, coversAll, doubt } = this.context;
    const moved = [...draft.moved].map(namedBy);
    for (const [holder, member] of moved.length > 0 ? this.holders.members([], !this.sanction) : []) {
      const duty =
        moved.some((top) => isUnder(holder, top)) && !start.wasIssued(this.obligation, holder) && this.add([holder]);
      if (!duty) continue;
      const issued = variables.get(this.topic, holder, "issued");
      const stays = mayBeUndone && coversAll ? UNKNOWN : TRUE;
      const joins = formulas.all([draft.after(member), stays, formulas.not(variables.holds(issued))]);
      if (this.sanction && stays === UNKNOWN && joins !== FALSE)
        doubt(this.obligation.statement, "whether a membership that the clock gives outlasts that instant");
      const when = this.sanction && !issued.many ? draft.guess(joins) : joins;
      this.issue(duty, when, draft);
      draft.write(issued, true, formulas.surely(when));
    }
  }

  /** Whether the event is an instance of a scheme, with a duty's values. */
  private meeting(reference: Reference | undefined, event: Event): (duty: Duty) => Formula {
    const slots = reference?.arguments.flatMap((form) => form?.slots ?? []) ?? [];
    const known = new Map<string, Formula>();
    return ({ values }) =>
      entry(known, slots.map((slot) => values[slot]).join("\0"), () =>
        this.context.formulas.any(event.bindings(reference, this.obligation, values).map(({ when }) => when)),
      );
  }

  private holdersFor(values: Readonly<Values>): (readonly [string | undefined, Formula])[] {
    const { holders } = this.obligation;
    if (holders === "any" || holders === "anyone") return [[undefined, TRUE]];
    if (holders === "each") return this.holders.members(values, !this.sanction);
    const member = this.holders.isBound(values[SELF] as string, values, !this.sanction);
    return member === FALSE ? [] : [[values[SELF], member]];
  }

  /** A duty is not issued if its `by` time cannot be read, or is past. */
  private isValid(values: Readonly<Values>): Formula {
    const { by, statement } = this.obligation;
    const { coversAll, start, doubt } = this.context;
    if (by === undefined) return TRUE;
    doubt(statement.by ?? statement, "when a `by` deadline falls");
    return coversAll
      ? UNKNOWN
      : constant((start.clock.read(values[by] as string, "deadline") ?? -Infinity) >= start.time);
  }

  private issue({ places }: Duty, given: Formula, draft: Draft): void {
    const { formulas, coversAll } = this.context;
    let when = this.sanction && !places[0]?.isMany ? draft.guess(given) : formulas.possibly(given);
    for (const [at, place] of places.entries()) {
      if (place.isMany && !coversAll) draft.assume(formulas.not(when));
      const isTaken = at < places.length - 1 ? draft.after(place.holds) : FALSE;
      place.open(formulas.and(when, formulas.not(isTaken)), draft);
      when = formulas.and(when, isTaken);
    }
  }

  private fulfilments(event: Event): Map<Duty, Formula> {
    const { formulas, texts, flows, budget } = this.context;
    const { obligation, events } = this;
    const { holders, except, where, statement } = obligation;
    const found = new Map<Duty, Formula>();
    const isAction = events.isUnder(event.action, obligation.action);
    if (isAction === FALSE) return found;
    const { resource } = event;
    const subject = holders === "anyone" && except === undefined ? "" : event.subject;
    if (resource === undefined || subject === undefined) return found;
    const isSubject = (name: string | undefined): Formula => texts.same(flows.kinds.principal, subject, name as string);
    const isHolder = ({ values }: Duty): Formula => {
      if (holders === "any") return this.holders.isBound(subject, values, false);
      return holders === "anyone" ? TRUE : isSubject(values[SELF]);
    };
    for (const duty of this.byHolder.get(holders === "any" || holders === "anyone" ? undefined : subject) ?? []) {
      budget.spend();
      const covers = events.access.resources.covers(duty.resource, resource);
      if (covers === FALSE) continue;
      const isBarred = except === undefined ? FALSE : isSubject(duty.values[except]);
      const fits = formulas.all([isAction, covers, isHolder(duty), formulas.not(isBarred)]);
      if (fits !== FALSE)
        found.set(duty, formulas.and(fits, event.judge(obligation, duty.values).satisfies(where, statement)));
    }
    return found;
  }

  /** Runs the effects for each duty that an event closed. Their number and order are not known, so neither may matter. */
  private punish(sanction: Sanction, closings: readonly (readonly [Duty, Formula])[], draft: Draft): void {
    const { formulas, doubt } = this.context;
    const outcomes = new Map<string, Formula[]>();
    const loseTrack = (when: Formula): void => {
      if (when === FALSE) return;
      doubt(sanction.statement, "in which order this runs for duties that one event closes");
      draft.loseTrack(when);
    };
    for (const [duty, when] of closings) {
      const [from, fires] = [draft.changes.length, draft.guess(when)];
      this.effects.run(sanction.effects, duty.values, fires, draft, true);
      if (!this.isLastRunEnough) loseTrack(fires);
      for (const [{ id }, value] of new Map(draft.changes.slice(from).map((each) => [each.fact, each.value]))) {
        const clash = formulas.and(fires, formulas.any(outcomes.get(`${id} ${!value}`) ?? []));
        append(outcomes, `${id} ${value}`, fires);
        loseTrack(clash);
      }
    }
  }

  private add(given: Readonly<Values>): Duty | null {
    const key = JSON.stringify(this.slots.map((slot) => given[slot]));
    const known = this.byKey.get(key);
    if (known !== undefined) return known;
    const values: Values = [];
    for (const slot of this.slots) values[slot] = given[slot];
    const resource = filled(this.obligation.resource, values);
    const refused =
      this.sanction || (this.context.isFocused && isMany(key))
        ? FALSE
        : this.context.formulas.not(this.holders.isPermitted(values, resource));
    const duty =
      this.sanction || refused !== FALSE
        ? { values, resource, refused, places: this.placesFor(values), earlier: new Map() }
        : null;
    this.byKey.set(key, duty);
    if (duty) this.found.push(duty);
    return duty;
  }

  private resume({ holder, values, paused, deadline, order }: OpenDuty): void {
    const duty = this.add([holder, ...values.slice(1)]);
    if (!duty) return;
    const timer = deadline === Infinity ? undefined : timerUntil(deadline, this.context.start.time, this.rank);
    const name = `until ${deadline} ${paused ? paused.deadline - paused.at : ""} ${this.isLastRunEnough ? "" : order}`;
    entry(duty.earlier, name, () =>
      this.pending(duty.values, name, { timer, start: paused && this.timerFor(values) ? "paused" : "running" }),
    );
  }

  /** Accountability needs only the latest deadline. A reaction runs at each, so two are followed, and more come at any time. */
  private placesFor(values: Readonly<Values>): Pending[] {
    const timer = this.timerFor(values);
    const first = this.pending(values, "first", { timer });
    if (!this.sanction || !timer || first.isMany) return [first];
    return [first, this.pending(values, "second", { timer }), this.pending(values, "more", { timer }, true)];
  }

  private pending(
    values: Readonly<Values>,
    place: string,
    options: Pick<PendingOptions, "timer" | "start">,
    many?: true,
  ): Pending {
    const { sanction, context } = this;
    const { paused } = this.obligation;
    const onExpiry = sanction && ((draft: Draft): void => this.effects.run(sanction.effects, values, TRUE, draft));
    const variable = (name: string, description: Description): Variable =>
      context.variables.get(this.topic, values[SELF], JSON.stringify([place, name, values.slice(1)]), {
        ...description,
        onExpiry,
        ...(many && { many }),
      });
    const whole = paused && this.timerFor(values);
    if (whole) context.doubt(paused.from.span, "how much time is left after a pause");
    return new Pending(context, { ...options, variable, rest: whole && { ...whole, least: 0 } });
  }

  private timerFor(values: Readonly<Values>): Timer | undefined {
    const { within, by } = this.obligation;
    if (by === undefined) return within && timerOf(within, this.rank, this.context);
    const deadline = this.context.start.clock.read(values[by] ?? "", "deadline");
    return { least: 0, most: Infinity, rank: this.rank, end: (time) => deadline ?? time };
  }

  private get rank(): number {
    return this.sanction?.index ?? FIRST_RANK;
  }
}

function allOf({ places, earlier }: Duty): Pending[] {
  return [...places, ...earlier.values()];
}
