// Worlds that also cancel and pause duties, look back, forbid events, and change by the clock.
// Some have dates and calendars, and some have attempts.
import fc from "fast-check";
import { textOf } from "./world-text.js";
import { CATEGORIES, randomFrom, worldOf } from "./worlds.js";

export const ruleWorlds = fc.noBias(fc.integer()).map(ruleWorldOf);

const HOUR = 3600;
const ZONES = ["UTC", "Europe/Berlin", "America/St_Johns", "Australia/Sydney"];
/** Each is shortly before the end of a month, or before some of those zones change their clocks. */
const STARTS = ["2032-01-29", "2032-03-11", "2032-03-26", "2032-10-01", "2032-10-29"];

/** Its `zone` is set if its times are dates, which are then in seconds since 1970. */
export function ruleWorldOf(seed: number) {
  const { policy, events } = worldOf(seed);
  const { chance, pick, some } = randomFrom(~seed);
  const maybe = (odds, make) => (chance(odds) ? make() : undefined);
  const zone = maybe(0.4, () => pick(ZONES));
  const start = zone ? Date.parse(pick(STARTS)) / 1000 : 0;
  const { schemes, obligations } = policy;

  const hours = () => {
    const days = [...new Set(some(1, 6, () => pick(["mon", "tue", "wed", "thu", "fri", "sat", "sun"])))];
    return { days, from: pick(["00:00", "08:30", "12:00"]), to: pick(["12:30", "17:00", "24:00"]) };
  };
  const closed = some(0, 2, (i) =>
    new Date((start + pick([1, 3]) * 24 * HOUR * (i + 1)) * 1000).toISOString().slice(0, 10),
  );
  policy.calendar = zone && { zone: maybe(0.6, () => pick(ZONES)), open: some(0, 3, hours), closed };
  const duration = () => pick([0, 1, 2, 5, 10, 20]) * (zone ? 1.5 * HOUR : 1);
  const dates = () => ({ count: pick([0, 1, 1, 2]), unit: pick(["days", "days", "days", "weeks", "months"]) });
  const period = () => {
    if (!zone || chance(0.2)) return duration();
    const { calendar } = policy;
    return pick([dates(), { ...dates(), calendar }, { seconds: duration(), calendar }]);
  };

  const reference = (who, key, among = [...schemes, { name: "any-event" }]) => {
    const scheme = pick(among);
    return { scheme: scheme.name, values: [who, key, ...(scheme.due ? ["_"] : [])] };
  };
  /** `bound` lists the variables that it may use, and `countable` the schemes whose match at this event it may need. */
  const lookBack = (bound, countable?) => {
    const known = (name) => (bound.includes(name) && chance(0.6) ? `$${name}` : "_");
    const name = pick(["earlier", "earlier", "last", ...(countable?.length === 0 ? [] : ["count", "distinct", "sum"])]);
    // Of two instances in one event, neither is the later, so `last` avoids `any-event`.
    const among = name === "last" ? schemes : name === "earlier" ? undefined : countable;
    const who = chance(0.25) ? "$other" : known("w");
    const key = ["earlier", "count"].includes(name) && chance(0.7) ? known("x") : "$value";
    const wheres = [
      ...(who === "$other" && bound.includes("w") ? ["$other != $w"] : []),
      ...(key === "$value" ? ["$value >= 2", ...(bound.includes("x") ? ["$value != $x"] : [])] : []),
    ];
    const [from, to] = [duration(), duration()].sort((a, b) => a - b);
    const withVariable = name === "last" && bound.includes("x") && chance(0.5);
    return {
      function: name,
      reference: reference(who, key, among),
      window: maybe(0.7, () => (chance(0.25) ? { from, to } : period())),
      since: maybe(0.3, () => reference(known("w"), known("x"), among)),
      where: maybe(0.4, () => pick(wheres)),
      comparator: pick(withVariable ? ["==", "!="] : ["==", ">=", ">=", "<"]),
      other: withVariable ? "$x" : pick(name === "sum" ? [0, 0.3, 2, 13] : [1, 2, 2, 3]),
      mirrored: chance(0.3),
    };
  };
  const condition = (bound, countable?) => {
    const simple = ["level >= 2", "tags matches _", 'tags matches ["t1*", u]', 'not tags matches "t${any}"'];
    if (bound.includes("x")) simple.push("key == $x", 'tags matches "t${x}"', '$x matches "1*"');
    const part = () => (chance(0.3) ? pick(simple) : lookBack(bound, countable));
    if (bound.includes("x") && chance(0.05)) return 'tags matches "t${first}" and $first == $x';
    return pick([part(), part(), part(), { not: part() }, { and: [part(), part()] }, { or: [part(), part()] }]);
  };

  const choosesForItself = 'outcome != "void"';
  for (const scheme of schemes) Object.assign(scheme, { due: scheme.due && !zone, rank: pick([0, 0, 0, 0, 1, 2]) });
  // Left to chance, few events would concern the same duty or the same look-back.
  for (const scheme of schemes.filter(() => chance(0.7))) {
    const action = pick(["a0", "a1", "a2"]);
    Object.assign(scheme, { subject: pick(["$w", "$w", "_"]), action, resource: "d/${x}", where: undefined });
  }
  for (const each of obligations) if (each.after && chance(0.6)) each.resource = "d/${x}";
  for (const event of events.filter(() => chance(0.7))) {
    Object.assign(event, { subject: pick(["p0", "p1"]), resource: pick(["d/1", "d/1", "d/2", "d/0.1", "d/0.2"]) });
  }
  for (const scheme of schemes) {
    const lower = schemes.filter(({ rank }) => rank < scheme.rank);
    if (scheme.rank > 0) scheme.where = condition(["w", "x"], lower);
    else if (chance(0.15)) scheme.where = choosesForItself;
  }
  for (const each of [
    ...obligations.flatMap(({ after, before }) => [after, before]),
    ...policy.reactions.map(({ trigger }) => trigger),
  ]) {
    if (each && zone) each.values.length = 2;
  }

  const timed = (effect) => (effect.effect === "assign" && chance(0.6) ? { ...effect, for: period() } : effect);
  for (const reaction of policy.reactions) reaction.effects = reaction.effects.map(timed);
  policy.sanctions = [];
  for (const each of obligations) {
    const { after } = each;
    if (chance(0.35) && ![after, each.before].some((one) => one?.values.includes("$self"))) {
      Object.assign(each, { anyone: true, any: false, except: after?.values[0] === "$w" && chance(0.4) });
    }
    const hasHolder = !each.any && !each.anyone;
    const bound = ["w", "x"].filter((name) => after?.values.includes(`$${name}`));
    const later = () => reference(hasHolder && chance(0.3) ? "$self" : "_", after && chance(0.5) ? "$x" : "_");
    each.by &&= !zone;
    each.within = after && !each.by ? maybe(0.85, period) : undefined;
    each.where = maybe(0.3, () => (chance(0.3) ? choosesForItself : condition(bound)));
    each.unless = maybe(0.3, later);
    each.paused =
      each.by || each.within !== undefined ? maybe(0.7, () => ({ from: later(), until: later() })) : undefined;
    each.clausesReversed = chance(0.5);
    const who = () => pick(["p1", ...(hasHolder ? ["$self", "$self"] : []), ...(bound.includes("w") ? ["$w"] : [])]);
    const effect = () => timed({ effect: pick(["assign", "unassign"]), who: who(), category: pick(CATEGORIES) });
    policy.sanctions.push(...some(0, 1, () => ({ obligation: each.name, effects: some(1, 2, effect) })));
  }
  if (chance(0.5)) {
    // A duty that is likely to live through a pause or two.
    const [after, from, until] = ["$x", pick(["$x", "_"]), "_"].map((key) => reference("_", key));
    const { calendar } = policy;
    const within = calendar
      ? pick([{ seconds: 12 * HOUR, calendar }, { count: 2, unit: "days", calendar }, 30 * HOUR])
      : 6;
    const task = { action: pick(["a2", "b*"]), resource: "d/${x}" };
    obligations.push({ name: "slow", anyone: true, categories: [], ...task, after, within, paused: { from, until } });
  }
  policy.nevers = some(0, 3, (i) => {
    const trigger = reference(pick(["$w", "$w", "_"]), pick(["$x", "$x", "_"]));
    const bound = ["w", "x"].filter((name) => trigger.values.includes(`$${name}`));
    return {
      name: `n${i}`,
      trigger,
      where: maybe(0.7, () => condition(bound)),
      unless: maybe(0.4, () => condition(bound)),
    };
  });

  const attempt = maybe(0.4, () => ({ marks: ["outcome"], skipped: chance(0.4) }));
  let time = start;
  for (const event of events) {
    time += pick([0, 0.5, 1, 1, 3, 3, 8, 24, 60]) * HOUR;
    const failed = attempt && chance(0.3);
    Object.assign(event, {
      time: zone ? time : event.time,
      subject: chance(0.08) ? undefined : event.subject,
      key: chance(0.2) ? pick(["0.1", "0.2"]) : event.key,
      tags: pick([undefined, "t1", "u", ["t2", "t1"], ["v", "t12"], ["v"]]),
      outcome: failed ? "failed" : "done",
      attempt: failed ? attempt : undefined,
    });
  }
  return { seed, policy, text: textOf(policy), events, zone, now: events.at(-1).time + duration() };
}
