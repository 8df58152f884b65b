// Takes a history through the six steps, looking at every duty each time. It shares no code with src/.
import { bindings, distinct, holds, matchSchemes, testsOutcome } from "./naive-conditions.js";
import { deadlineAfterPause, periodEnd, SECOND } from "./naive-periods.js";
import { filled, isPattern, NaiveState } from "./naive-state.js";

/** Deadlines come out in microseconds. */
export function naiveRun({ policy, events, now, zone = "UTC" }) {
  const run = new NaiveRun(policy, zone);
  run.conclude(null, true);
  for (const [index, event] of events.entries()) run.step(event, index + 1);
  run.advance(now * SECOND);
  const { state } = run;
  const duties = run.duties.map(({ source, values, seen, pausedAt, ...duty }) => ({
    ...duty,
    deadline: pausedAt === undefined ? duty.deadline : null,
    permitted: source.anyone ? null : seen.size === 2 ? "sometimes" : seen.has(true) ? "always" : "never",
  }));
  const subjects = new Set(events.map(({ subject }) => subject));
  return { ...run, duties, strangers: [...subjects].filter((subject) => subject && !state.knows(subject)).length };
}

class NaiveRun {
  duties = [];
  accesses = [];
  breaches = [];
  assertions = [];
  conflictBegins = [];
  conflictAfter = [];
  ET = [];
  past = [];
  invalid = 0;
  attempts = 0;
  resumed = 0;

  constructor(
    readonly policy,
    readonly zone,
  ) {
    this.state = new NaiveState(policy);
    this.held = policy.claims.map(() => true);
  }

  pending() {
    return this.duties.filter((duty) => duty.state === "pending");
  }

  /** Step 1: each instant before `time` at which a duty is due or an assignment ends. */
  advance(time) {
    for (;;) {
      const running = this.pending().filter(({ deadline, pausedAt }) => deadline !== null && pausedAt === undefined);
      const instant = Math.min(...running.map(({ deadline }) => deadline), ...this.state.assignmentEnds());
      if (instant >= time) return;
      const due = running.filter(({ deadline }) => deadline === instant);
      for (const duty of due) duty.state = "violated";
      const sanctioned = this.apply(this.sanctions(due), instant);
      const ended = this.state.endAssignments(instant);
      this.conclude(null, sanctioned || ended);
    }
  }

  step(event, number) {
    const { state, policy, past, zone } = this;
    const time = event.time * SECOND;
    this.advance(time);

    const decision = event.subject && event.resource ? state.decide(event.subject, event) : undefined;
    if (decision && decision !== "grant") this.accesses.push({ event: number, decision });
    const now = { event, instances: [], past, state, zone };
    matchSchemes(now);
    const completed = now.instances.filter(({ attempted }) => !attempted);
    const acting = event.attempt?.skipped ? completed : now.instances;
    for (const name of new Set(acting.map(({ scheme }) => scheme))) this.ET.push([number, name]);
    const attempted = acting.filter((instance) => instance.attempted);
    const attemptBreaches = this.breachesAmong(attempted, now);
    const breaches = this.breachesAmong(acting, now);
    this.breaches.push(...breaches.map((breach) => ({ ...breach, event: number })));

    for (const duty of this.duties.filter((each) => this.fulfils(now, each))) {
      const isOverdue = duty.state === "violated" && duty.settledBy === null && duty.lateEvent === null;
      if (duty.state === "pending") Object.assign(duty, { state: "fulfilled", settledBy: number });
      else if (isOverdue) Object.assign(duty, { lateEvent: number, lateBy: (time - duty.deadline) / SECOND });
    }

    const hit = (clause, instances) =>
      this.pending().filter(({ source, values }) => bindings(clause(source), instances, values).length > 0);
    for (const duty of hit(({ unless }) => unless, completed)) {
      Object.assign(duty, { state: "cancelled", settledBy: number });
    }
    const closed = hit(({ before }) => before, acting);
    for (const duty of closed) Object.assign(duty, { state: "violated", settledBy: number });
    for (const duty of hit(({ paused }) => paused?.until, acting).filter(({ pausedAt }) => pausedAt !== undefined)) {
      duty.deadline = deadlineAfterPause(duty.source.within, duty.deadline, duty.pausedAt, time, zone);
      duty.pausedAt = undefined;
      this.resumed++;
    }
    for (const duty of hit(({ paused }) => paused?.from, completed)) duty.pausedAt ??= time;

    const openings = policy.obligations.flatMap((source) =>
      bindings(source.after, acting).map((values) => ({ source, values, before: this.holdersOf(source, values) })),
    );
    const firing = policy.reactions.filter(({ granted }) => !granted || decision === "grant");
    const effects = firing.flatMap((each) =>
      bindings(each.trigger, acting).flatMap((values) => each.effects.map((effect) => [effect, values])),
    );
    const changed = this.apply([...this.sanctions(closed), ...effects], time);

    const issued = this.duties.length;
    for (const { source, values, before } of openings) {
      const { by, within } = source;
      const deadline = by ? Number(values.t) * SECOND : within === undefined ? null : periodEnd(within, time, zone);
      for (const holder of new Set([...before, ...this.holdersOf(source, values)])) {
        if (deadline === null || deadline >= time) this.open(source, holder, values, number, deadline);
        else this.invalid++;
      }
    }
    const fits = (reference, values?) => bindings(reference, attempted, values).length > 0;
    const actedAsAttempt =
      attemptBreaches.length > 0 ||
      closed.some(({ source, values }) => fits(source.before, values)) ||
      firing.some(({ trigger }) => fits(trigger)) ||
      this.duties.slice(issued).some(({ source, values }) => fits(source.after, values));
    if (actedAsAttempt) this.attempts++;
    this.conclude(number, changed);
    past.push(now);
  }

  breachesAmong(instances, now) {
    return (this.policy.nevers ?? []).flatMap(({ name, trigger, where, unless }) =>
      distinct(bindings(trigger, instances))
        .filter((values) => holds(where, values, now) && !(unless && holds(unless, values, now)))
        .map((values) => ({ rule: name, values })),
    );
  }

  fulfils(now, duty) {
    const { event, state } = now;
    const { where } = duty.source;
    if (!event.resource || (event.attempt && !testsOutcome(where))) return false;
    return this.mayAct(event.subject, duty) && state.covers(duty, event) && holds(where, duty.values, now);
  }

  /** The effects of `on violated` for these duties. */
  sanctions(duties) {
    return (this.policy.sanctions ?? []).flatMap(({ obligation, effects }) =>
      duties.flatMap((duty) => (duty.obligation === obligation ? effects.map((effect) => [effect, duty.values]) : [])),
    );
  }

  apply(effects, time) {
    for (const [effect, values] of effects) {
      this.state.apply(effect, values, effect.for === undefined ? undefined : periodEnd(effect.for, time, this.zone));
    }
    return effects.length > 0;
  }

  isBound(who, { categories }, values) {
    return categories.some((each) => this.state.isMember(who, filled(each, values), "obligations"));
  }

  holdersOf(obligation, values) {
    if (obligation.any || obligation.anyone) return [null];
    const candidates = values.self ? [values.self] : [...this.state.principals].filter((each) => !isPattern(each));
    return candidates.filter((each) => this.isBound(each, obligation, values));
  }

  mayAct(who, { source, holder, values }) {
    if (who === undefined) return source.anyone && !source.except;
    if (source.except && who === values.w) return false;
    return source.anyone || (source.any ? this.isBound(who, source, values) : who === holder);
  }

  open(source, holder, bound, openedBy, deadline = null) {
    const values = { ...bound, self: holder };
    const task = { obligation: source.name, holder, action: source.action, resource: filled(source.resource, values) };
    const life = { state: "pending", openedBy, settledBy: null, deadline, lateEvent: null, lateBy: null };
    this.duties.push({ source, values, seen: new Set(), ...task, ...life });
  }

  /** What follows every change: standing duties, accountability, assertions and conflicts. */
  conclude(event, changed) {
    const { state, policy } = this;
    for (const source of policy.obligations.filter(({ after }) => !after)) {
      const isNew = (holder) => !this.duties.some((duty) => duty.source === source && duty.holder === holder);
      for (const holder of this.holdersOf(source, {}).filter(isNew)) this.open(source, holder, {}, event);
    }
    for (const duty of this.pending().filter(({ source, seen }) => !source.anyone && (changed || seen.size === 0))) {
      const candidates = duty.holder ? [duty.holder] : [...state.principals];
      duty.seen.add(candidates.some((who) => this.mayAct(who, duty) && state.canSome(who, duty)));
    }
    if (!changed) return;
    const held = policy.claims.map((claim) => state.holds(claim));
    for (const [i, before] of this.held.entries()) if (before && !held[i]) this.assertions.push({ event, line: i + 1 });
    this.held = held;
    const conflict = state.hasConflict();
    if (conflict && !this.hadConflict) this.conflictBegins.push(event);
    if (conflict) this.conflictAfter.push(event);
    this.hadConflict = conflict;
  }
}
