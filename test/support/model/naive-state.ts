import { ACTIONS, CATEGORIES, FAMILY, PRINCIPALS, RESOURCES } from "./worlds.js";

// The model's axioms, stated on names with no index and no cache. It shares no code with src/.

export const filled = (name, values) =>
  name.replace(/\$\{(\w+)\}|^\$(\w+)$/, (_, hole, whole) => values[hole ?? whole]);
export const isPattern = (name) => name.endsWith("*");
export const under = (name, wide) =>
  name === wide || (isPattern(wide) && name.replace(/\*$/, "").startsWith(wide.slice(0, -1)));

/** Whether `name` is at or below `wide`, through patterns and these edges. */
function below(name, wide, edges) {
  const reached = new Set([name]);
  for (const each of reached) for (const [from, to] of edges) if (under(each, from)) reached.add(to);
  return [...reached].some((each) => under(each, wide));
}

const sameGrant = (a, b) => ["kind", "category", "action", "resource"].every((field) => a[field] === b[field]);

export class NaiveState {
  principals = new Set(PRINCIPALS);
  categories = new Set(CATEGORIES);
  resources = new Set(RESOURCES);

  constructor(readonly policy) {
    this.inclusions = policy.inclusions.filter(({ from }) => from !== FAMILY);
    this.grants = policy.grants.filter(({ category }) => category !== FAMILY);
    this.assignments = [...policy.assignments];
    this.years = { ...policy.years };
    for (const [, category] of policy.assignments) this.use(category);
  }

  use(category) {
    if (this.categories.has(category)) return;
    this.categories.add(category);
    for (const each of this.policy.inclusions)
      if (each.from === FAMILY) this.inclusions.push({ ...each, from: category });
    for (const each of this.policy.grants) {
      if (each.category === FAMILY)
        this.grant({ ...each, category, resource: filled(each.resource, { x: category.slice(2) }) });
    }
  }

  grant(grant) {
    this.resources.add(grant.resource);
    this.grants.push(grant);
  }

  assignmentEnds() {
    const ends = new Map();
    for (const [who, category, end = Infinity] of this.assignments) {
      ends.set(`${who} ${category}`, Math.max(end, ends.get(`${who} ${category}`) ?? end));
    }
    return [...ends.values()];
  }

  /** Whether any went. */
  endAssignments(instant) {
    const ends = this.assignmentEnds().includes(instant);
    this.assignments = this.assignments.filter(([, , end = Infinity]) => end > instant);
    return ends;
  }

  apply(effect, values, end?) {
    const [who, category, resource] = [effect.who, effect.category, effect.resource].map(
      (name) => name && filled(name, values),
    );
    if (category && category !== "_") this.use(category);
    if (effect.effect === "assign" || effect.effect === "set") this.principals.add(who);
    if (effect.effect === "assign") this.assignments.push([who, category, end]);
    if (effect.effect === "set") this.years[who] = effect.years;
    if (effect.effect === "unassign") {
      this.assignments = this.assignments.filter(([from, to]) => from !== who || (category !== "_" && to !== category));
    }
    if (effect.effect === "grant") this.grant({ ...effect, category, resource });
    if (effect.effect === "revoke")
      this.grants = this.grants.filter((each) => !sameGrant(each, { ...effect, category, resource }));
  }

  direct(principal) {
    const above = [...this.principals].filter((each) => under(principal, each));
    const closest = above.find((each) => above.every((other) => under(each, other)));
    const byAttributes = [...this.principals].flatMap((each) =>
      this.policy.whens
        .filter(({ negated, years }) => this.years[each] >= years !== negated && (each === closest || !negated))
        .map(({ category }) => [each, category]),
    );
    return [
      ...new Set([...this.assignments, ...byAttributes].filter(([from]) => under(principal, from)).map(([, to]) => to)),
    ];
  }

  included(narrow, wide, order = "permissions") {
    const edges = this.inclusions.filter(({ only }) => !only || only === order).map(({ from, to }) => [from, to]);
    return below(narrow, wide, edges);
  }

  isMember(principal, category, order = "permissions") {
    return this.direct(principal).some((direct) => this.included(direct, category, order));
  }

  covers(wide, { action, resource }) {
    return (
      below(action, wide.action, this.policy.actionGroups) && below(resource, wide.resource, this.policy.resourceGroups)
    );
  }

  reaching(principal, request) {
    const direct = this.direct(principal);
    const reaches = ({ kind, category }) =>
      direct.some((each) => (kind === "ban" ? this.included(category, each) : this.included(each, category)));
    return new Set(
      this.grants.filter((grant) => this.covers(grant, request) && reaches(grant)).map(({ kind }) => kind),
    );
  }

  decide(principal, request) {
    const kinds = this.reaching(principal, request);
    return kinds.has("ban") || kinds.has("forbid") ? "deny" : kinds.has("permit") ? "grant" : "undetermined";
  }

  /** Every request that the policy tells apart; within a wider one, that one too. */
  requests(wide?) {
    const resources = wide ? [...this.resources, wide.resource] : [...this.resources];
    const all = ACTIONS.flatMap((action) => resources.map((resource) => ({ action, resource })));
    return wide ? all.filter((request) => this.covers(wide, request)) : all;
  }

  canSome(principal, wide) {
    return this.requests(wide).some((request) => this.decide(principal, request) === "grant");
  }

  hasConflict() {
    const isConflict = (kinds) => kinds.has("permit") && kinds.has("ban") && !kinds.has("forbid");
    return this.grants.some(
      (ban) =>
        ban.kind === "ban" &&
        this.requests(ban).some((request) =>
          [...this.principals].some((each) => isConflict(this.reaching(each, request))),
        ),
    );
  }

  holds(claim) {
    const all = [...this.principals];
    const named = all.filter((each) => claim.principal && under(each, claim.principal));
    const members = all.filter((each) =>
      (claim.categories ?? [claim.category]).every((category) => category && this.isMember(each, category)),
    );
    switch (claim.claim) {
      case "can":
        return named.every((each) => this.requests(claim).every((request) => this.decide(each, request) === "grant"));
      case "cannot":
        return !named.some((each) => this.canSome(each, claim));
      case "only":
        return all.every((each) => members.includes(each) || !this.canSome(each, claim));
      case "nobody-can":
        return !all.some((each) => claim.accesses.every((access) => this.canSome(each, access)));
      default:
        return members.length <= (claim.limit ?? 0) && !members.some(isPattern);
    }
  }

  knows(subject) {
    return [...this.principals].some((each) => under(subject, each));
  }

  fits(place, text, edges = []) {
    return place === "_" || (text !== undefined && (place.includes("$") || below(text, place, edges)));
  }

  relations() {
    const principals = [...this.principals];
    const triples = (answer) =>
      principals.flatMap((each) =>
        this.requests()
          .filter((request) => this.decide(each, request) === answer)
          .map(({ action, resource }) => [each, action, resource]),
      );
    const stated = (wanted) =>
      this.grants
        .filter(({ kind }) => kind === wanted)
        .map(({ action, resource, category }) => [action, resource, category]);
    const inUse = (category) =>
      category === FAMILY ? [...this.categories].filter((each) => each.startsWith("f/")) : [category];
    const OCA = this.policy.obligations.flatMap(({ name, categories, anyone }) =>
      (anyone ? [] : categories).flatMap(inUse).map((each) => [name, each]),
    );
    return {
      PCA: principals.flatMap((each) => this.direct(each).map((category) => [each, category])),
      ARCA: stated("permit"),
      BARCA: stated("ban"),
      FORBID: stated("forbid"),
      PAR: triples("grant"),
      BAR: triples("deny"),
      UNDET: triples("undetermined"),
      OCA,
      OPA: principals.flatMap((each) =>
        OCA.filter(([, category]) => this.isMember(each, category, "obligations")).map(([name]) => [each, name]),
      ),
    };
  }
}
