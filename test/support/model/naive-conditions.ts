// Schemes and conditions, with look-backs that read the whole history again each time. It shares no code with src/.
import { periodEnd, SECOND } from "./naive-periods.js";
import { filled } from "./naive-state.js";

const items = (value) => [value ?? []].flat().map(String);

/** Each simple condition by its text, as a function of the event, the variables and the policy's state. */
const SIMPLE = {
  "level >= 2": ({ level }) => Number(level) >= 2,
  "level != 1": ({ level }) => level !== undefined && level !== 1,
  'not level == "1"': ({ level }) => level !== 1,
  'key == "1"': ({ key }) => key === "1",
  "key == $x": ({ key }, { x }) => key === x,
  "$w in c0": (_, { w }, state) => state.isMember(w, "c0"),
  'outcome != "void"': ({ outcome }) => outcome !== undefined,
  "tags matches _": ({ tags }) => tags !== undefined,
  'tags matches ["t1*", u]': ({ tags }) => items(tags).some((tag) => tag.startsWith("t1") || tag === "u"),
  'not tags matches "t${any}"': ({ tags }) => !items(tags).some((tag) => /^t./.test(tag)),
  'tags matches "t${x}"': ({ tags }, { x }) => items(tags).includes(`t${x}`),
  '$x matches "1*"': (_, { x }) => x.startsWith("1"),
  'tags matches "t${first}" and $first == $x': ({ tags }, { x }) =>
    items(tags).find((tag) => /^t./.test(tag)) === `t${x}`,
};

const INNER = {
  "$other != $w": ({ other, w }) => other !== w,
  "$value != $x": ({ value, x }) => value !== x,
  "$value >= 2": ({ value }) => Number(value) >= 2,
};

/** Whether a condition tests the attribute that marks an attempt. */
export const testsOutcome = (condition) => JSON.stringify(condition ?? "").includes("outcome");

/** `now` has the `event`, its `instances` so far, the `past` and the `state`. */
export function holds(condition, values, now) {
  if (condition === undefined) return true;
  if (typeof condition === "string") return SIMPLE[condition](now.event, values, now.state);
  if (condition.not) return !holds(condition.not, values, now);
  if (condition.and) return condition.and.every((each) => holds(each, values, now));
  if (condition.or) return condition.or.some((each) => holds(each, values, now));
  const found = lookBack(condition, values, now);
  if (condition.function === "earlier") return found;
  if (found === undefined) return false;
  const { comparator, other } = condition;
  if (other === "$x") return (found === values.x) === (comparator === "==");
  return { "==": Number(found) === other, ">=": Number(found) >= other, "<": Number(found) < other }[comparator];
}

function lookBack({ function: name, reference, window, since, where }, outside, now) {
  const seesThisEvent = name !== "earlier" && name !== "last";
  const history = [...now.past, ...(seesThisEvent ? [now] : [])].map(({ event, instances }) => ({
    time: event.time,
    instances: instances.filter(({ attempted }) => !attempted),
  }));
  const start = history.findLastIndex(({ instances }) => bindings(since, instances, outside).length > 0) + 1;
  const isWithin = ({ time }) => {
    const age = now.event.time - time;
    if (window?.to !== undefined) return window.from <= age && age <= window.to;
    return window === undefined || now.event.time * SECOND <= periodEnd(window, time * SECOND, now.zone);
  };
  const found = history
    .slice(start)
    .filter(isWithin)
    .flatMap(({ instances }) => distinct(bindings(reference, instances, outside)))
    .filter((values) => !where || INNER[where](values))
    .map(({ value }) => value);
  if (name === "earlier") return found.length > 0;
  if (name === "last") return found.at(-1);
  if (name === "sum") return found.reduce((tenths, value) => tenths + (Math.round(value * 10) || 0), 0) / 10;
  return name === "count" ? found.length : new Set(found).size;
}

export const distinct = (list) => [...new Map(list.map((each) => [JSON.stringify(each), each])).values()];

/** Gives `now` each binding of each scheme once. An instance is `attempted` unless its event is an ordinary one to it. */
export function matchSchemes(now) {
  const { event, state } = now;
  const { schemes, actionGroups, resourceGroups } = state.policy;
  // A scheme counts only those of a lower rank.
  for (const scheme of schemes.toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0))) {
    const hasHole = scheme.resource === "d/${x}";
    if (!state.fits(scheme.subject, event.subject) || !state.fits(scheme.action, event.action, actionGroups)) continue;
    if (hasHole ? !event.resource?.startsWith("d/") : !state.fits(scheme.resource, event.resource, resourceGroups))
      continue;
    const bound = [scheme.subject === "$w" ? event.subject : event.whom, hasHole ? event.resource.slice(2) : event.key];
    if (scheme.due) bound.push(event.due);
    const values = bound.map(String);
    if (bound.includes(undefined) || !holds(scheme.where, { w: values[0], x: values[1] }, now)) continue;
    const attempted = event.attempt !== undefined && !testsOutcome(scheme.where);
    now.instances.push({ scheme: scheme.name, values, attempted });
    if (!scheme.general) continue;
    const general = { scheme: "any-event", values: values.slice(0, 2), attempted };
    const same = now.instances.find((each) => each.scheme === "any-event" && `${each.values}` === `${general.values}`);
    if (same) same.attempted &&= attempted;
    else now.instances.push(general);
  }
}

/** The variables' values for each instance that a reference matches, given those that are known. */
export function bindings(reference, instances, known = {}) {
  return instances.flatMap(({ scheme, values: actual }) => {
    const values = { ...known };
    const fits = (wanted, i) => {
      if (wanted.startsWith("$")) values[wanted.slice(1)] ??= actual[i];
      return wanted === "_" || filled(wanted, values) === actual[i];
    };
    return scheme === reference?.scheme && reference.values.every(fits) ? [values] : [];
  });
}
