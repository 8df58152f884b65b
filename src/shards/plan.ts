// Works out from a policy which shard must see which event.
//
// Each rule gets a key: one of its variables, whose value chooses the shard that holds a duty or judges a breach. The
// key is then followed into all that the rule depends on. An event that carries the key's value goes to that value's
// shard, and one that does not is copied to every shard. So any key is correct, and the best one copies least.
import { type Form, matchForm, type Values } from "../compile/form.js";
import { slotsOf } from "../compile/lower-condition.js";
import type { Condition, LookBack, Never, Obligation, Policy, Reference, Scheme } from "../compile/policy.js";
import { SELF } from "../compile/policy.js";
import { childrenOf } from "../compile/scheme-stages.js";
import { append } from "../source/multimap.js";

export const EVERY_SHARD = -1;

/** Where something goes: to a fixed shard or to every one, or by the value of a variable. */
export type Route = number | Keyed;

export interface Keyed {
  readonly slot: number;
}

/** How the shard of an event that may fulfil a duty is found. */
export type FulfilmentRoute =
  | { readonly by: "shard"; readonly shard: number }
  | { readonly by: "subject" }
  | { readonly by: "resource" }
  | { readonly by: "attribute"; readonly attribute: number; readonly form: Form };

export interface RulePlan {
  readonly rule: Obligation | Never;
  readonly route: Route;
  /** For a rule with a key: the schemes whose events go to every shard for its sake. */
  readonly copied: readonly Scheme[];
  readonly fulfilment?: FulfilmentRoute;
}

export interface Plan {
  readonly shards: number;
  readonly rules: ReadonlyMap<Obligation | Never, RulePlan>;
  /** For each scheme with a pattern, where the events that may match it must go. */
  readonly routes: ReadonlyMap<Scheme, readonly Route[]>;
}

type Need = readonly [scheme: Scheme, route: Route];

/** FNV-1a. Shard files depend on it, so it must never change. */
export function shardOfKey(key: string, shards: number): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return ((hash ^ (hash >>> 15)) >>> 0) % shards;
}

export function hasLookBacks({ pattern }: Scheme): boolean {
  return (pattern?.where?.lookBacks.length ?? 0) > 0;
}

export function planFor(policy: Policy, shards: number): Plan {
  const planner = new Planner(policy, shards);
  const sanctioned = new Set(policy.sanctions.map(({ obligation }) => obligation));
  const rules = [
    ...policy.obligations.map((obligation) => planner.obligation(obligation, sanctioned.has(obligation.index))),
    ...policy.nevers.map((never) => planner.never(never)),
  ];
  // Every shard follows the policy's changes for itself.
  for (const { trigger } of policy.reactions) planner.keep(planner.needs(EVERY_SHARD, [trigger], []));
  // The report counts each scheme's events, so some shard must be able to tell whether an event is one.
  for (const scheme of policy.schemes.filter(hasLookBacks)) planner.scheme(scheme);
  return { shards, rules: new Map(rules.map((plan) => [plan.rule, plan])), routes: planner.routes };
}

class Planner {
  readonly routes = new Map<Scheme, Route[]>();
  private readonly kept = new Set<string>();
  private readonly children: ReturnType<typeof childrenOf>;
  private unkeyed = 0;

  constructor(
    private readonly policy: Policy,
    private readonly shards: number,
  ) {
    this.children = childrenOf(policy.schemes);
  }

  /** @param isSanctioned Its violations change the policy, so every shard must follow all its duties. */
  obligation(rule: Obligation, isSanctioned: boolean): RulePlan {
    const { after, before, unless, paused, where } = rule;
    const needs = (route: Route): Need[] =>
      this.needs(route, [after, before, unless, paused?.from, paused?.until], [where]);
    const cost = ({ slot }: Keyed): number =>
      // There are more cases than people, so they spread more evenly.
      (this.fulfilment(rule, slot) ? 0 : 1) + (slot === SELF ? 0.5 : 0);
    const route = isSanctioned ? EVERY_SHARD : this.bestRoute(after, needs, cost);
    const fulfilment = typeof route === "number" ? undefined : this.fulfilment(rule, route.slot);
    const shard = typeof route === "number" ? route : EVERY_SHARD;
    return { ...this.rulePlan(rule, route, needs(route)), fulfilment: fulfilment ?? { by: "shard", shard } };
  }

  never(rule: Never): RulePlan {
    const needs = (route: Route): Need[] => this.needs(route, [rule.trigger], [rule.where, rule.unless]);
    const route = this.bestRoute(rule.trigger, needs, () => 0);
    return this.rulePlan(rule, route, needs(route));
  }

  scheme(scheme: Scheme): void {
    const lookBacks = this.lookBacksIn(scheme.pattern?.where);
    const needs = (route: Route): Need[] => this.follow([], [[scheme, route]]);
    const slots = new Set(lookBacks.flatMap(({ outer }) => outer));
    this.keep(needs(this.cheapest([...slots], needs, [scheme], () => 0)));
  }

  keep(needs: readonly Need[]): void {
    for (const need of needs) if (this.kept.size < this.kept.add(labelOf(need)).size) append(this.routes, ...need);
  }

  /** All that a rule's references and conditions need, if the rule itself goes by this route. */
  needs(
    route: Route,
    references: readonly (Reference | undefined)[],
    conditions: readonly (Condition | undefined)[],
  ): Need[] {
    const past = conditions.flatMap((condition) => this.pastOf(condition));
    const all = [...references, ...past].filter((reference) => reference !== undefined);
    return this.follow(
      all.map((reference) => this.into(reference, route)),
      [],
    );
  }

  private rulePlan(rule: Obligation | Never, route: Route, needs: readonly Need[]): RulePlan {
    this.keep(needs);
    return { rule, route, copied: typeof route === "number" ? [] : copiedBy(needs) };
  }

  private bestRoute(
    trigger: Reference | undefined,
    needs: (route: Route) => Need[],
    cost: (route: Keyed) => number,
  ): Route {
    const slots = new Set(trigger?.arguments.flatMap((form) => form?.slots ?? []));
    const own = trigger ? this.follow([this.into(trigger, EVERY_SHARD)], [], false).map(([scheme]) => scheme) : [];
    return this.cheapest([...slots], needs, own, cost);
  }

  /** A key is of no use if the rule's `own` events would all be copied. With none, the rule runs whole on one shard. */
  private cheapest(
    slots: readonly number[],
    needs: (route: Route) => Need[],
    own: readonly Scheme[],
    cost: (route: Keyed) => number,
  ): Route {
    const choices = slots.flatMap((slot) => {
      const route = { slot };
      const copied = copiedBy(needs(route));
      return own.every((scheme) => copied.includes(scheme)) ? [] : { route, cost: copied.length + cost(route) };
    });
    return choices.sort((a, b) => a.cost - b.cost)[0]?.route ?? this.unkeyed++ % this.shards;
  }

  /** None if a fulfilling event does not show the key. */
  private fulfilment({ holders, resource, where }: Obligation, slot: number): FulfilmentRoute | undefined {
    if (slot === SELF && holders === "self") return { by: "subject" };
    const isWhole = resource.slots.length === 1 && !resource.pattern;
    // A cluster's resources are under others that a name alone does not show.
    if (resource.slots[0] === slot && (isWhole || resource.literals[1]) && !this.policy.names.resource.parts)
      return { by: "resource" };
    for (const { test } of where?.lookBacks.length === 0 ? where.tests : []) {
      if (test.kind !== "compare" || test.comparator !== "==" || test.left.of !== "attribute") continue;
      const form = typeof test.right === "object" && "slots" in test.right ? test.right : undefined;
      if (carries(form, slot)) return { by: "attribute", attribute: test.left.index, form };
    }
    return undefined;
  }

  /** The route of a reference's scheme, by the parameter that shows the key if one does. */
  private into(reference: Reference, route: Route): Need {
    const scheme = this.policy.schemes[reference.scheme] as Scheme;
    if (typeof route === "number") return [scheme, route];
    const place = reference.arguments.findIndex((form) => carries(form, route.slot));
    return [scheme, place < 0 ? EVERY_SHARD : { slot: place }];
  }

  /**
   * The schemes with patterns that these lead to, each with its route.
   * @param whole Schemes that stand for those `in` them too.
   * @param patterns Schemes that stand only for their own pattern.
   */
  private follow(whole: Need[], patterns: Need[], withPast: boolean = true): Need[] {
    const found: Need[] = [];
    const seen = new Set<string>();
    const isNew = (kind: string, need: Need): boolean => seen.size < seen.add(`${kind} ${labelOf(need)}`).size;
    while (whole.length + patterns.length > 0) {
      for (const need of whole.splice(0).filter((each) => isNew("whole", each))) {
        const [scheme, route] = need;
        if (scheme.pattern) patterns.push(need);
        for (const [child, parent] of this.children[scheme.index] ?? []) whole.push([child, outOf(parent, route)]);
      }
      for (const [scheme, given] of patterns.splice(0).filter((each) => isNew("pattern", each))) {
        const route = typeof given !== "number" && needsPast(scheme, given.slot) ? EVERY_SHARD : given;
        found.push([scheme, route]);
        if (withPast)
          for (const reference of this.pastOf(scheme.pattern?.where)) whole.push(this.into(reference, route));
      }
    }
    return found;
  }

  private lookBacksIn(condition: Condition | undefined): LookBack[] {
    return condition?.lookBacks.map((index) => this.policy.lookBacks[index] as LookBack) ?? [];
  }

  private pastOf(condition: Condition | undefined): Reference[] {
    return this.lookBacksIn(condition).flatMap(({ scheme, since }) => (since ? [scheme, since] : [scheme]));
  }
}

/** The value of a form's one hole in a text, if the text fits. */
export function holeIn(form: Form, text: string): string | undefined {
  const values: Values = [];
  return matchForm(form, text, values) ? values[form.slots[0] as number] : undefined;
}

/** Whether a form's text and a variable's value each give the other. */
function carries(form: Form | undefined, slot: number): form is Form {
  return form?.slots.length === 1 && form.slots[0] === slot && !form.pattern;
}

/** The route of a scheme that is `in` another, given the other's. */
function outOf(parent: Reference, route: Route): Route {
  if (typeof route === "number") return route;
  const slot = parent.arguments[route.slot]?.slots[0];
  return slot === undefined ? EVERY_SHARD : { slot };
}

/** Whether a variable of a scheme may take its value from a look-back, which `split` cannot answer. */
function needsPast({ pattern }: Scheme, slot: number): boolean {
  const binders = pattern?.where?.binders ?? [];
  const derived = binders.some((binder) => binder.left.of !== "attribute" && slotsOf(binder).includes(slot));
  return derived && binders.some(({ left }) => left.of === "look-back");
}

function copiedBy(needs: readonly Need[]): Scheme[] {
  return [...new Set(needs.flatMap(([scheme, route]) => (route === EVERY_SHARD ? scheme : [])))];
}

function labelOf([scheme, route]: Need): string {
  return `${scheme.index} ${typeof route === "number" ? route : `$${route.slot}`}`;
}
