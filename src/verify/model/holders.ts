// Whom an obligation binds, and whether they are permitted to do what it asks, as formulas.
import { fill, type Values } from "../../compile/form.js";
import { slotsOf } from "../../compile/lower-condition.js";
import { type Effect, type Obligation, type Policy, SELF } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import { FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Request } from "./access.js";
import type { Events } from "./events.js";

export class Holders {
  private readonly known = new Map<string, Formula>();
  private readonly requests = new Map<string, Request>();
  private readonly candidates: readonly string[];

  constructor(
    private readonly events: Events,
    private readonly obligation: Obligation,
  ) {
    this.candidates = events.principals.all();
  }

  /** The names that may be members, and when they are. */
  members(values: Readonly<Values>, focused: boolean): (readonly [string, Formula])[] {
    const { texts, flows, formulas } = this.events.context;
    return texts.listed(flows.kinds.principal).flatMap((name) => {
      const member = this.isBound(name, values, focused);
      return member === FALSE ? [] : [[name, formulas.and(member, this.events.principals.isNamed(name))] as const];
    });
  }

  /** With `focused`, only through categories that stand for one. */
  isBound(principal: string, values: Readonly<Values>, focused: boolean): Formula {
    const { state, texts, flows, formulas, budget } = this.events.context;
    const { index, families } = this.obligation;
    const names = families.map((form) => fill(form, values));
    budget.spend();
    return entry(this.known, `${Number(focused)}${principal}\0${names.join("\0")}`, () => {
      const member = (category: string): Formula => this.events.principals.member(principal, category, "obl", focused);
      const named = [...(state.obliged[index]?.named.keys() ?? [])].map((id) => member(state.categories.name(id)));
      const ofFamilies = names.map((name) => {
        const readings = texts.readings(flows.kinds.category, name);
        return formulas.and(formulas.any(readings.map(member)), readings[0] === name ? TRUE : UNKNOWN);
      });
      return formulas.any([...named, ...ofFamilies]);
    });
  }

  /** Whether the holder is granted something that would fulfil a duty, or for `any`, some member who may fulfil it. */
  isPermitted(values: Readonly<Values>, resource: string): Formula {
    const { access, context } = this.events;
    const { formulas, texts, flows } = context;
    const { holders, except, action } = this.obligation;
    const requests = [...access.actions.under(access.actions.nameOf(action))].flatMap(([act, sure]) =>
      [...access.resources.under(resource)].map(([on, alsoSure]) => ({
        request: entry(this.requests, `${act}\0${on}`, () => access.request(act, on)),
        sure: formulas.and(sure, alsoSure),
      })),
    );
    const may = (principal: string): Formula =>
      formulas.any(requests.map(({ request, sure }) => formulas.and(sure, access.granted(principal, request))));
    if (holders !== "any") return may(values[SELF] as string);
    const barred = except === undefined ? undefined : values[except];
    const able: Formula[] = [];
    for (const principal of this.candidates) {
      const isBarred = barred === undefined ? FALSE : texts.same(flows.kinds.principal, principal, barred);
      const eligible = formulas.and(this.isBound(principal, values, false), formulas.not(isBarred));
      const isAble = eligible === FALSE ? FALSE : formulas.and(eligible, may(principal));
      if (isAble === TRUE) return TRUE;
      able.push(isAble);
    }
    return formulas.any(able);
  }
}

/** The slots whose values tell two duties apart once they are open, where these effects run for them. */
export function slotsThatMatter(obligation: Obligation, effects: readonly Effect[], policy: Policy): number[] {
  const { resource, families, before, unless, paused, where, except, by, holders, variables, ...rest } = obligation;
  // A new field that says when a duty is pending must be modelled before this compiles again.
  ({}) satisfies Record<Exclude<keyof typeof rest, Followed>, never>;
  const forms = [
    resource,
    ...(holders === "any" ? families : []),
    ...[before, unless, paused?.from, paused?.until].flatMap((reference) => reference?.arguments ?? []),
    ...effects.flatMap((effect) => Object.values("grant" in effect ? effect.grant : effect) as unknown[]),
  ];
  const read = [
    ...(where?.binders.map(({ left }) => left) ?? []),
    ...(where?.tests.flatMap(({ reads }) => reads) ?? []),
  ];
  const used = new Set([
    ...[SELF, except, by],
    ...forms.flatMap((form) => (form && typeof form === "object" && "slots" in form ? form.slots : [])),
    ...(where?.binders.flatMap(slotsOf) ?? []),
    ...read.map(({ of, index }) => (of === "variable" ? index : undefined)),
    ...(where?.lookBacks.flatMap((index) => policy.lookBacks[index]?.outer ?? []) ?? []),
  ]);
  return [...variables.keys()].filter((slot) => used.has(slot));
}

type Followed = "index" | "name" | "statement" | "categories" | "action" | "after" | "within";
