// Finds the shards that need an event. It knows nothing of the events before, so it sends an event wherever it may
// matter: of a scheme's condition it uses only the tests that need no past, no category and no date.
import { mayHold } from "../analysis/condition.js";
import { PolicyState } from "../analysis/state/policy-state.js";
import { type Form, isFixed, type Values } from "../compile/form.js";
import { type Leaf, leavesOf } from "../compile/lower-condition.js";
import { NONE } from "../compile/name-table.js";
import type { Condition, Obligation, Policy, Scheme, SchemePattern } from "../compile/policy.js";
import { SchemeIndex } from "../simulate/schemes/scheme-index.js";
import { bindPlaces } from "../simulate/schemes/scheme-matcher.js";
import { isDate } from "../source/comparison.js";
import type { HistoryEvent } from "../source/event.js";
import { listsBy } from "../source/multimap.js";
import { EVERY_SHARD, type FulfilmentRoute, hasLookBacks, holeIn, type Plan, type Route, shardOfKey } from "./plan.js";

/** Up to this many schemes, trying each is faster than an index. */
const FEW = 8;
const NO_MEMBERS = (): boolean => false;

interface Fulfilment {
  readonly obligation: Obligation;
  readonly route: FulfilmentRoute;
}

export class Router {
  /** Of the last event: the shards that need it, and by shard the schemes with look-backs that it is to try. */
  readonly shards: number[] = [];
  readonly tried: number[][];
  private readonly isChosen: boolean[];
  private readonly state: PolicyState;
  private readonly schemes: readonly Scheme[];
  private readonly index: SchemeIndex | undefined;
  private readonly conditions: ReadonlyMap<Scheme, Condition | undefined>;
  private readonly fulfilments: ReadonlyMap<number, readonly Fulfilment[]>;
  /** For each place, whether some scheme names entities in it. Otherwise it need not be looked up. */
  private readonly locates: Readonly<Record<"subject" | "resource", boolean>>;

  /** @param copiesAll A rule may rename or regroup anything, so every shard gets every event. */
  constructor(
    policy: Policy,
    private readonly plan: Plan,
    private readonly copiesAll: boolean,
  ) {
    this.state = new PolicyState(policy);
    this.tried = Array.from({ length: plan.shards }, () => []);
    this.isChosen = this.tried.map(() => false);
    this.schemes = [...plan.routes.keys()];
    this.conditions = new Map(this.schemes.map((scheme) => [scheme, withoutState(scheme.pattern?.where)]));
    const stateless = this.schemes.map((scheme) => ({
      ...scheme,
      pattern: { ...(scheme.pattern as SchemePattern), where: undefined },
    }));
    this.index = this.schemes.length > FEW ? new SchemeIndex(this.state, stateless) : undefined;
    const fulfilments = policy.obligations.map((obligation) => ({
      obligation,
      route: plan.rules.get(obligation)?.fulfilment as FulfilmentRoute,
    }));
    this.fulfilments = listsBy(fulfilments, ({ obligation }) => obligation.action);
    const names = (place: "subject" | "resource"): boolean =>
      this.schemes.some(({ pattern }) => pattern?.[place] !== undefined && "entities" in pattern[place]);
    this.locates = { subject: names("subject"), resource: names("resource") || policy.groups.resource.length > 0 };
  }

  route(event: HistoryEvent): void {
    const { shards, state, locates } = this;
    for (const shard of shards) {
      this.isChosen[shard] = false;
      (this.tried[shard] as number[]).length = 0;
    }
    shards.length = 0;
    if (this.copiesAll) {
      this.choose(EVERY_SHARD);
      for (const scheme of this.schemes) this.choose(EVERY_SHARD, scheme);
      return;
    }
    const subject =
      locates.subject && event.subject !== undefined ? state.principals.names.locate(event.subject) : NONE;
    const action = state.actions.names.locate(event.action);
    const resource =
      locates.resource && event.resource !== undefined ? state.resources.names.locate(event.resource) : NONE;
    for (const { index } of this.index?.candidates(event, [subject, action, resource]) ?? this.schemes) {
      const scheme = state.policy.schemes[index] as Scheme;
      const values = bindPlaces(state, scheme.pattern as SchemePattern, event, subject, action, resource);
      if (!values) continue;
      const where = this.conditions.get(scheme);
      if (where && !mayHold(where, values, { attributes: event.values, lists: event.lists, isMember: NO_MEMBERS }))
        continue;
      for (const route of this.plan.routes.get(scheme) as readonly Route[]) this.follow(route, values, scheme);
    }
    if (action === NONE || event.resource === undefined) return;
    const { order } = state.actions;
    for (const wider of order.above(action) ?? order.aboveAmong(action, this.fulfilments)) {
      const fulfilments = this.fulfilments.get(wider);
      if (fulfilments) for (const fulfilment of fulfilments) this.routeFulfilment(fulfilment, event, resource);
    }
  }

  private follow(route: Route, values: Readonly<Values>, scheme: Scheme): void {
    if (typeof route === "number") this.choose(route, scheme);
    else {
      const value = values[route.slot];
      // Without the value the event is incomplete, which any shard can tell.
      this.chooseByKey(value ?? "", scheme);
    }
  }

  private routeFulfilment({ obligation, route }: Fulfilment, event: HistoryEvent, resource: number): void {
    if (route.by === "shard") this.choose(route.shard);
    else if (route.by === "subject") {
      // With no subject it fulfils nothing, but the warning tells whether it nearly did.
      if (event.subject === undefined) this.choose(EVERY_SHARD);
      else this.chooseByKey(event.subject);
    } else if (route.by === "attribute") {
      const value = event.values[route.attribute];
      // A date equals its other spellings, which have other shards. A list is unreadable to any duty that it meets.
      if (value === undefined ? event.lists?.[route.attribute] : isDate(value)) this.choose(EVERY_SHARD);
      else if (value !== undefined) this.chooseByKey(holeIn(route.form, String(value)));
    } else {
      const { names, order } = this.state.resources;
      this.routeResource(obligation.resource, event.resource as string);
      if (resource === NONE || this.state.policy.groups.resource.length === 0) return;
      for (const group of order.above(resource) ?? order.allAbove([resource]))
        this.routeResource(obligation.resource, names.get(group).text);
    }
  }

  /** The key is the form's first hole, which may end at any place where the text after it in the form comes. */
  private routeResource(form: Form, text: string): void {
    if (form.slots.length === 1 && !form.pattern) {
      this.chooseByKey(holeIn(form, text));
      return;
    }
    const [before, after] = form.literals as [string, string];
    if (!text.startsWith(before)) return;
    for (let end = text.indexOf(after, before.length + 1); end >= 0; end = text.indexOf(after, end + 1)) {
      this.chooseByKey(text.slice(before.length, end));
    }
  }

  private chooseByKey(key: string | undefined, scheme?: Scheme): void {
    if (key !== undefined) this.choose(shardOfKey(key, this.plan.shards), scheme);
  }

  private choose(shard: number, scheme?: Scheme): void {
    if (shard === EVERY_SHARD) {
      for (let each = 0; each < this.plan.shards; each++) this.choose(each, scheme);
      return;
    }
    if (!this.isChosen[shard]) this.shards.push(shard);
    this.isChosen[shard] = true;
    const tried = this.tried[shard] as number[];
    if (scheme && hasLookBacks(scheme) && !tried.includes(scheme.index)) tried.push(scheme.index);
  }
}

function withoutState(condition: Condition | undefined): Condition | undefined {
  const isPlain = (leaf: Leaf): boolean => {
    if (leaf.kind !== "compare") return leaf.kind === "matches" && leaf.left.of !== "look-back";
    const { left, right } = leaf;
    if (left.of === "look-back") return false;
    return typeof right !== "object" || ("slots" in right && isFixed(right) && !isDate(right.literals[0] as string));
  };
  return condition && { ...condition, tests: condition.tests.filter(({ test }) => leavesOf(test).every(isPlain)) };
}
