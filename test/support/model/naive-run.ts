import { filled, isPattern, NaiveState } from "./naive-state.js";

const WHERE = {
  "level >= 2": ({ level }) => Number(level) >= 2,
  "level != 1": ({ level }) => level !== undefined && level !== 1,
  'not level == "1"': ({ level }) => level !== 1,
  'key == "1"': ({ key }) => key === "1",
  "$w in c0": (_, who, state) => state.isMember(who, "c0"),
};

/** Each binding of each scheme once, as `[scheme, ...values]`. */
function instancesOf(state, event) {
  const { schemes, actionGroups, resourceGroups } = state.policy;
  const direct = schemes.flatMap((scheme) => {
    const hasHole = scheme.resource === "d/${x}";
    if (!state.fits(scheme.subject, event.subject) || !state.fits(scheme.action, event.action, actionGroups)) return [];
    if (hasHole ? !event.resource?.startsWith("d/") : !state.fits(scheme.resource, event.resource, resourceGroups))
      return [];
    const values = [
      scheme.subject === "$w" ? event.subject : event.whom,
      hasHole ? event.resource.slice(2) : event.key,
    ];
    if (scheme.due) values.push(event.due);
    if (values.includes(undefined) || (scheme.where && !WHERE[scheme.where](event, values[0], state))) return [];
    return [{ scheme, values: values.map(String) }];
  });
  const general = direct
    .filter(({ scheme }) => scheme.general)
    .map(({ values }) => ["any-event", ...values.slice(0, 2)]);
  const all = [...direct.map(({ scheme, values }) => [scheme.name, ...values]), ...general];
  return [...new Map(all.map((each) => [each.join(" "), each])).values()];
}

/** The variables' values for each instance that a reference matches, given those that are known. */
function bindings(reference, instances, known = {}) {
  return instances.flatMap(([scheme, ...actual]) => {
    const values = { ...known };
    const fits = (wanted, i) => {
      if (wanted.startsWith("$")) values[wanted.slice(1)] ??= actual[i];
      return wanted === "_" || filled(wanted, values) === actual[i];
    };
    return scheme === reference?.scheme && reference.values.every(fits) ? [values] : [];
  });
}

/** Takes a history through the six steps, looking at every duty each time. */
export function naiveRun({ policy, events, now }) {
  const state = new NaiveState(policy);
  const duties = [];
  const run = {
    state,
    duties,
    accesses: [],
    assertions: [],
    conflictBegins: [],
    conflictAfter: [],
    ET: [],
    invalid: 0,
  };
  const pending = () => duties.filter((duty) => duty.state === "pending");
  const isBound = (who, { categories }, values) =>
    categories.some((each) => state.isMember(who, filled(each, values), "obligations"));
  const holdersOf = (obligation, values) => {
    if (obligation.any) return [null];
    const candidates = values.self ? [values.self] : [...state.principals].filter((each) => !isPattern(each));
    return candidates.filter((each) => isBound(each, obligation, values));
  };
  const mayAct = (who, { source, holder, values }) =>
    source.any ? isBound(who, source, values) && !(source.except && who === values.w) : who === holder;
  const open = (source, holder, bound, openedBy, deadline = null) => {
    const values = { ...bound, self: holder };
    const request = { action: source.action, resource: filled(source.resource, values) };
    duties.push({
      source,
      values,
      seen: new Set(),
      obligation: source.name,
      holder,
      ...request,
      state: "pending",
      openedBy,
      settledBy: null,
      deadline,
    });
  };
  const expire = (time) => {
    for (const duty of pending()) if (duty.deadline !== null && duty.deadline < time) duty.state = "violated";
  };
  let held = policy.claims.map(() => true);
  const conclude = (event, changed) => {
    for (const source of policy.obligations.filter(({ after }) => !after)) {
      const isNew = (holder) => !duties.some((duty) => duty.source === source && duty.holder === holder);
      for (const holder of holdersOf(source, {}).filter(isNew)) open(source, holder, {}, event);
    }
    for (const duty of pending().filter(({ seen }) => changed || seen.size === 0)) {
      duty.seen.add(
        (duty.holder ? [duty.holder] : [...state.principals]).some(
          (who) => mayAct(who, duty) && state.canSome(who, duty),
        ),
      );
    }
    if (!changed) return;
    const holds = policy.claims.map((claim) => state.holds(claim));
    for (const [i, before] of held.entries()) if (before && !holds[i]) run.assertions.push({ event, line: i + 1 });
    held = holds;
    const conflict = state.hasConflict();
    if (conflict && !run.hadConflict) run.conflictBegins.push(event);
    if (conflict) run.conflictAfter.push(event);
    run.hadConflict = conflict;
  };

  conclude(null, true);
  events.forEach((event, index) => {
    const number = index + 1;
    expire(event.time);
    const decision = event.subject && event.resource ? state.decide(event.subject, event) : undefined;
    if (decision && decision !== "grant") run.accesses.push({ event: number, decision });
    const instances = instancesOf(state, event);
    for (const scheme of new Set(instances.map(([name]) => name))) run.ET.push([number, scheme]);
    for (const duty of pending()) {
      const fulfils = decision && mayAct(event.subject, duty) && state.covers(duty, event);
      const closes = bindings(duty.source.before, instances, duty.values).length > 0;
      if (fulfils || closes) Object.assign(duty, { state: fulfils ? "fulfilled" : "violated", settledBy: number });
    }
    const openings = policy.obligations.flatMap((source) =>
      bindings(source.after, instances).map((values) => ({ source, values, before: holdersOf(source, values) })),
    );
    const firing = policy.reactions.filter(({ granted }) => !granted || decision === "grant");
    const effects = firing.flatMap((each) =>
      bindings(each.trigger, instances).flatMap((values) => each.effects.map((effect) => [effect, values])),
    );
    for (const [effect, values] of effects) state.apply(effect, values);
    for (const { source, values, before } of openings) {
      const deadline = source.by ? Number(values.t) : source.within === undefined ? null : event.time + source.within;
      for (const holder of new Set([...before, ...holdersOf(source, values)])) {
        if (deadline === null || deadline >= event.time) open(source, holder, values, number, deadline);
        else run.invalid++;
      }
    }
    conclude(number, effects.length > 0);
  });
  expire(now);
  run.duties = duties.map(({ source, values, seen, ...duty }) => ({
    ...duty,
    permitted: seen.size === 2 ? "sometimes" : seen.has(true) ? "always" : "never",
  }));
  run.strangers = new Set(
    events.map(({ subject }) => subject).filter((subject) => subject && !state.knows(subject)),
  ).size;
  return run;
}
