// Each obligation and each `never` in plain words, and why an event is a breach.
import type { Calendar } from "../../../compile/period.js";
import type { Never, Obligation, Policy } from "../../../compile/policy.js";
import type { Breach, LookBackResult } from "../../../simulate/records/records.js";
import { MINUTE } from "../../../source/dates/calendar.js";
import { textOf } from "../../../source/source.js";
import { counted, listed } from "../../../source/wording.js";
import type * as ast from "../../../syntax/policy/ast.js";
import { amountWords, breachReasons, deedWords, eventsWords } from "../../simulation/breach-words.js";
import { EventWords, periodWords, type Scope } from "./events.js";

const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/** What is owed, and then a sentence for each further clause. */
export function obligationSentences(policy: Policy, obligation: Obligation): string[] {
  const { after, action, resource, where, before, unless, within, by, paused } = obligation.statement;
  const words = new EventWords(policy);
  const scope: Scope = new Map([["self", words.variable("holder")]]);
  const event = (reference: ast.SchemeReference): string => words.event(reference, scope);
  const opening = after ? `After each ${event(after)}` : "Once";
  const owed = `${holdersWords(obligation, words, scope)} must do ${words.term(action, scope)} on ${words.term(resource, scope)}`;
  const limits = [
    within && `within ${periodWords(within)}`,
    by && `by the time given as ${words.term(by, scope)}`,
    before && `before the next ${event(before)}`,
  ].filter(Boolean);
  const effects = policy.sanctions
    .filter((sanction) => sanction.obligation === obligation.index)
    .flatMap(({ statement }) => statement.effects);
  return [
    `${opening}, ${owed}${limits.length > 0 ? ` ${limits.join(", and ")}` : ", with no deadline"}.`,
    where && `It counts as done only if ${words.condition(where, scope)}.`,
    unless && `The duty is cancelled by any ${event(unless)} that comes while it is pending.`,
    paused && `The clock stops at any ${event(paused.from)}, and starts again at the next ${event(paused.until)}.`,
    obligation.within?.calendar && calendarSentence(obligation.within.calendar),
    effects.length > 0 &&
      `If the duty is violated, ${listed(
        effects.map((effect) => effectWords(effect, words, scope)),
        Infinity,
      )}.`,
  ].filter((sentence) => typeof sentence === "string");
}

export function neverSentences(policy: Policy, { statement, where, unless }: Never): string[] {
  const words = new EventWords(policy);
  const scope: Scope = new Map();
  const parts = [
    `There must be no ${words.event(statement.trigger, scope)}`,
    statement.where && ` if ${words.condition(statement.where, scope)}`,
    statement.unless && `, unless ${words.condition(statement.unless, scope)}`,
  ];
  const windows = [where, unless].flatMap((each) => each?.lookBacks ?? []).map((at) => policy.lookBacks[at]?.window);
  const calendars = new Set(windows.flatMap((window) => (window?.kind !== "range" && window?.calendar) || []));
  return [`${parts.filter(Boolean).join("")}.`, ...[...calendars].map(calendarSentence)];
}

/** What each look-back came to; or if the rule has none, its conditions with the event's values written in. */
export function breachSentences(policy: Policy, breach: Breach): string[] {
  const { rule, values, lookBacks } = breach;
  if (lookBacks.length > 0) return lookBacks.map((result) => resultWords(policy, breach, result));
  const { where, unless } = rule.statement;
  if (!where && !unless) return ["the rule allows no such event"];
  const words = new EventWords(policy);
  const scope: Scope = new Map(rule.variables.map((name, at) => [name, { text: values[at] as string, isName: true }]));
  return [where && words.condition(where, scope), unless && words.denial(unless, scope)].flatMap((each) => each ?? []);
}

function resultWords(policy: Policy, breach: Breach, result: LookBackResult): string {
  const { lookBack, outer, value } = result;
  const { kind, variables, span } = lookBack;
  // The terminal's "kim refunded 10,400 in 30 days" is plain already.
  if ((kind === "sum" || kind === "count") && !span.since && !span.where && deedWords(policy, result))
    return breachReasons(policy, { ...breach, lookBacks: [result] })[0] as string;
  const scope: Scope = new Map(
    lookBack.outer.map((slot) => [variables[slot] as string, { text: outer[slot] as string, isName: true }]),
  );
  const words = new EventWords(policy);
  const isAboutEvent = kind === "earlier" || value === undefined;
  const finding = isAboutEvent
    ? `there was ${value ? "an" : "no"} earlier ${words.lookBack({ ...span, function: "earlier" }, scope)}`
    : `${words.lookBack(span, scope)} was ${kind === "last" ? `“${value}”` : amountWords(value)}`;
  return `${finding}${eventsWords(result)}`;
}

function holdersWords({ holders, statement }: Obligation, words: EventWords, scope: Scope): string {
  const except = statement.except ? ` other than ${words.term(statement.except, scope)}` : "";
  if (holders === "anyone") return `someone${except}`;
  const categories = words.anyOf(statement.categories.items, scope);
  if (holders === "self") return `that [holder], if a member of ${categories},`;
  return `${holders === "any" ? "some" : "each"} member of ${categories}${except}`;
}

function effectWords(effect: ast.Effect, words: EventWords, scope: Scope): string {
  const term = (each: ast.Term): string => words.term(each, scope);
  switch (effect.kind) {
    case "assign":
      return `${term(effect.who)} is put in ${term(effect.category)}${effect.period ? ` for ${periodWords(effect.period)}` : ""}`;
    case "unassign":
      return `${term(effect.who)} is taken out of ${effect.category.kind === "wildcard" ? "every category" : term(effect.category)}`;
    case "set":
      return `the ${effect.attribute.text} of ${term(effect.who)} becomes ${effect.value.kind === "literal" ? textOf(effect.value) : term(effect.value)}`;
    case "run":
      return `the policy’s procedure “${effect.name.text}” is run`;
    default: {
      const [who, what, on] = [effect.categories, effect.actions, effect.resources].map(({ items }) =>
        words.anyOf(items, scope),
      );
      const standing = { permit: "permitted", ban: "banned", forbid: "forbidden" }[effect.kind];
      return `members of ${who} are ${effect.revoked ? "no longer " : ""}${standing} to do ${what} on ${on}`;
    }
  }
}

function calendarSentence({ name, zone, week, closed }: Calendar): string {
  const clock = (time: number): string =>
    [time / MINUTE / 60, (time / MINUTE) % 60].map((n) => String(Math.floor(n)).padStart(2, "0")).join(":");
  const hours = week.map((day) => day.map(([from, to]) => `${clock(from)} to ${clock(to)}`).join(" and "));
  // Each run of days with the same hours is worded at its first day.
  const runs = hours.flatMap((each, first) => {
    if (each === "" || each === hours[first - 1]) return [];
    let last = first;
    while (hours[last + 1] === each) last++;
    return `${WEEKDAYS[first]}${last > first ? ` to ${WEEKDAYS[last]}` : ""}, ${each}`;
  });
  const but = closed.size > 0 ? `, except on ${counted(closed.size, "closed date")}` : "";
  return `“${name}” is open ${runs.join("; ")}${zone ? ` (${zone})` : ""}${but}.`;
}
