// Compiles a policy and one property to a search problem. It starts from the property's formula, and takes in a rule
// only when it writes something that is read, so most of a large policy is never looked at.
import type { Obligation, Reaction, Sanction } from "../../compile/policy.js";
import { append, entry, setAt } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import type { Property } from "../property.js";
import type { Budget } from "../search/budget.js";
import { FALSE, type Formula, Formulas, TRUE } from "../search/formula.js";
import type { Move, Problem } from "../search/problem.js";
import { Access } from "./access.js";
import { Categories } from "./categories.js";
import { Duties } from "./duties.js";
import { Effects } from "./effects.js";
import { Event, type EventPlan } from "./event.js";
import { Events } from "./events.js";
import { effectsIn } from "./flows.js";
import { claimBroken, conflict } from "./goals.js";
import { Grants } from "./grants.js";
import { Groups } from "./groups.js";
import { isUseSeen } from "./lasting-use.js";
import { GROUPS_DOUBT, type LogExtras } from "./log-extras.js";
import { LookBacks } from "./look-backs.js";
import { withOverflow } from "./overflow.js";
import { Principals } from "./principals.js";
import type { Start } from "./start.js";
import type { Texts } from "./texts.js";
import { anything, Choices, type Context, Draft, type Topic, Variables } from "./variables.js";

export interface ModelOptions {
  readonly start: Start;
  readonly texts: Texts;
  readonly coversAll: boolean;
  readonly anyEvent: boolean;
  readonly isFocused: boolean;
  readonly budget: Budget;
  readonly extras?: LogExtras | undefined;
  onDoubt?(): void;
}

/** The steps of an event, in the order of docs/model.md. */
const PHASES = ["settle", "react", "open", "remember"] as const;

interface Rule {
  readonly phase: (typeof PHASES)[number];
  /** Its place within its phase. */
  readonly order: number;
  apply(event: Event): void;
}

export class Model {
  /** For each place where the model allows more than the policy may, what it does not know. */
  readonly doubts = new Map<Span, string>();
  /** Whether the property is about duties that an event must open, and no move is such an event. */
  isVacuous = false;
  private readonly reactions = new Set<Reaction>();
  private readonly context: Context;
  private readonly events: Events;
  private readonly effects: Effects;
  private readonly sanctions = new Set<Sanction>();
  private readonly duties: Duties[] = [];
  private readonly rules = new Map<string, Rule[]>();
  /** The actions whose moves are to be made, or made again since they have a new rule. */
  private readonly stale = new Set<string>();
  /** For each topic that nothing reads yet: the actions whose moves leave it out, and `undefined` for the clock. */
  private readonly skipping = new Map<string, Map<string, Set<string | undefined>>>();
  private readonly moves = new Map<string, Move<EventPlan>[]>();
  private readonly movesOfTheClock: Move<EventPlan>[][] = [];

  constructor(options: ModelOptions) {
    const { start, texts, coversAll, isFocused, budget, anyEvent, extras } = options;
    const formulas = new Formulas();
    const context: Context = {
      policy: start.state.policy,
      state: start.state,
      flows: texts.partition.flows,
      variables: new Variables(formulas),
      doubt: (span, what) => {
        if (!this.doubts.has(span)) this.doubts.set(span, what);
        options.onDoubt?.();
      },
      ...{ start, texts, formulas, budget, coversAll, isFocused, extras },
    };
    const categories = new Categories(context);
    const principals = new Principals(context, categories);
    const grants = new Grants(context, categories, new Groups(context, "action"), new Groups(context, "resource"));
    const access = new Access(context, grants, principals);
    this.context = context;
    if (extras?.groups) context.doubt(extras.groups, GROUPS_DOUBT);
    // With the right groups, any event may be granted.
    const everyEvent = anyEvent || extras?.groups !== undefined;
    this.events = new Events(context, principals, access, new LookBacks(context), everyEvent);
    this.effects = new Effects(context, categories, principals, grants);
  }

  problem(property: Property): Problem<EventPlan> {
    const { formulas, variables, policy, extras } = this.context;
    const { events } = this;
    // A log's group also brings a family's category into use, for good.
    const lost = extras?.groups && isUseSeen(policy) ? TRUE : variables.holds(anything(variables));
    let broken: Formula;
    if (property.kind === "accountability") {
      const duties = this.takeDuties(property.obligation, undefined);
      this.complete();
      broken = duties.unaccountable;
      this.isVacuous = property.obligation.after !== undefined && !duties.mayOpen;
    } else {
      broken = property.kind === "conflict" ? conflict(events) : claimBroken(events, property.claim);
      const mayLoseTrack = effectsIn(policy).some(([effect]) => this.effects.writes(effect, anything(variables).topic));
      if (broken !== FALSE || mayLoseTrack) this.complete();
    }
    const moves = withOverflow([...this.moves.values(), ...this.movesOfTheClock].flat(), this.context);
    return { formulas, goal: formulas.possibly(formulas.or(broken, lost)), moves };
  }

  /** The reactions that can matter to the property, and that an event which is not granted fires too. */
  get unguarded(): Reaction[] {
    return [...this.reactions].filter(({ granted }) => !granted).sort((a, b) => a.index - b.index);
  }

  /** One event for each way in which the schemes can see one. */
  allEvents(): EventPlan[] {
    const { policy, budget } = this.context;
    const { events } = this;
    const references = policy.schemes.map(({ index, span }) => ({ scheme: index, arguments: [], span }));
    const plans = new Map<string, EventPlan>();
    for (const action of new Set(references.flatMap((reference) => events.actionsOf(reference)))) {
      Choices.each(budget, (choices) => {
        const event = new Event(events, action, new Draft(this.context, choices));
        const isSeen = references.filter((reference) => event.bindings(reference, reference).length > 0).length > 0;
        const plan = event.finish();
        if (isSeen && plan.subject !== null && plan.resource !== null) plans.set(JSON.stringify(plan), plan);
      });
    }
    return [...plans.values()];
  }

  /** Makes moves until all that they read has its writers, and every duty that they open has those that settle it. */
  private complete(): void {
    const { topics, expiring } = this.context.variables;
    const { stale, movesOfTheClock } = this;
    for (let topicsDone = 0; ; ) {
      while (topicsDone < topics.length) this.takeWriters(topics[topicsDone++] as Topic);
      const [action] = stale;
      const expiry = expiring[movesOfTheClock.length];
      if (action !== undefined) this.makeMoves(action);
      else if (expiry) movesOfTheClock.push(this.expiries(expiry));
      else {
        for (const each of this.rules.keys()) if (this.events.optionsFor(each).grew()) stale.add(each);
        const added = stale.size === 0 ? this.duties.filter((duties) => duties.takeFound()) : [];
        for (const each of added.flatMap(({ settledBy }) => settledBy)) stale.add(each);
        if (stale.size === 0) return;
      }
    }
  }

  private takeWriters(topic: Topic): void {
    const { policy, budget } = this.context;
    const { effects, events } = this;
    const writes = (rule: Reaction | Sanction): boolean => rule.effects.some((effect) => effects.writes(effect, topic));
    budget.spend(policy.reactions.length / 8);
    for (const action of this.skipping.get(topic.kind)?.get(topic.name) ?? []) {
      if (action === undefined) this.movesOfTheClock.length = 0;
      else this.stale.add(action);
    }
    for (const reaction of policy.reactions) {
      if (this.reactions.has(reaction) || !writes(reaction)) continue;
      this.reactions.add(reaction);
      const apply = (event: Event): void => {
        for (const { values, when } of event.bindings(reaction.trigger, reaction)) {
          const fires = reaction.granted ? this.context.formulas.and(when, event.isGranted) : when;
          effects.run(reaction.effects, values, fires, event.draft);
        }
      };
      this.addRule(events.actionsOf(reaction.trigger), { phase: "react", order: reaction.index, apply });
    }
    for (const sanction of policy.sanctions) {
      if (this.sanctions.has(sanction) || !writes(sanction)) continue;
      this.sanctions.add(sanction);
      this.takeDuties(policy.obligations[sanction.obligation] as Obligation, sanction);
    }
    const lookBack = topic.kind === "look-back" ? policy.lookBacks[Number(topic.name)] : undefined;
    if (!lookBack) return;
    const actions = [lookBack.scheme, lookBack.since].flatMap((reference) => events.actionsOf(reference));
    this.addRule(actions, {
      phase: "remember",
      order: 0,
      apply: (event) => events.lookBacks.remember(lookBack, event),
    });
  }

  private takeDuties(obligation: Obligation, sanction: Sanction | undefined): Duties {
    const duties = new Duties(this.events, this.effects, obligation, sanction);
    const order = sanction?.index ?? -1;
    this.duties.push(duties);
    this.addRule(duties.settledBy, { phase: "settle", order, apply: (event) => duties.settle(event) });
    this.addRule(duties.openedBy, { phase: "open", order, apply: (event) => duties.open(event) });
    if (duties.needsJoining) {
      // Any move may make a member, so all are made again.
      for (const action of this.rules.keys()) this.stale.add(action);
      this.movesOfTheClock.length = 0;
    }
    return duties;
  }

  private addRule(actions: Iterable<string>, rule: Rule): void {
    for (const action of new Set(actions)) {
      append(this.rules, action, rule);
      this.stale.add(action);
    }
  }

  private makeMoves(action: string): void {
    this.stale.delete(action);
    const rules = (this.rules.get(action) ?? []).toSorted(
      (a, b) => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase) || a.order - b.order,
    );
    const moves = this.drafted(action, (draft) => {
      const event = new Event(this.events, action, draft);
      for (const rule of rules) rule.apply(event);
      return draft.changes.length > 0 ? { event: event.finish() } : undefined;
    });
    // In the order in which they became possible, the over-approximation needs the fewest rounds.
    if (this.moves.get(action)?.length === 0) this.moves.delete(action);
    this.moves.set(action, moves);
  }

  private expiries([variable, onExpiry]: Variables["expiring"][number]): Move<EventPlan>[] {
    if (variable.many && !this.context.coversAll) return [];
    return this.drafted(undefined, (draft) => {
      this.context.variables.need(variable.topic);
      draft.assume(this.context.formulas.is(variable.fact));
      draft.write(variable, false, TRUE);
      onExpiry?.(draft);
      return { event: undefined, expires: variable.many ? undefined : variable.fact };
    });
  }

  /** A move for each way in which `write` can choose. */
  private drafted(
    action: string | undefined,
    write: (draft: Draft) => Pick<Move<EventPlan>, "event" | "expires"> | undefined,
  ): Move<EventPlan>[] {
    const { context } = this;
    const moves: Move<EventPlan>[] = [];
    const skipped = ({ kind, name }: Topic): void =>
      void setAt(
        entry(this.skipping, kind, () => new Map()),
        name,
      ).add(action);
    Choices.each(context.budget, (choices) => {
      const draft = new Draft(context, choices, skipped);
      const cause = write(draft);
      context.budget.spend(8 + 2 * draft.changes.length);
      if (!cause) return;
      for (const duties of this.duties) if (duties.needsJoining) duties.welcome(draft, action === undefined);
      const guard = context.formulas.all(draft.guards);
      if (guard === FALSE) return;
      for (const change of draft.changes) context.variables.noteChange(change);
      moves.push({ event: cause.event, expires: cause.expires, guard, changes: draft.changes });
    });
    return moves;
  }
}
