// Who is granted what, as formulas over the memberships and the grants that effects can change.
import { type Form, fill, type Values } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Effect, GrantForm } from "../../compile/policy.js";
import { append, entry } from "../../source/multimap.js";
import type { GrantKind } from "../../syntax/policy/ast.js";
import { FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Categories } from "./categories.js";
import type { Scope } from "./flows.js";
import type { Principals } from "./principals.js";
import { filled, isExact, isMany, mayName, namedBy, nameOf, shapeOf } from "./texts.js";
import { type Context, combinations, type Draft, type Variable } from "./variables.js";

type Kind = "action" | "resource";

export interface GrantNames {
  readonly kind: GrantKind;
  readonly category: string;
  readonly action: string;
  readonly resource: string;
}

/** A grant that the start does not have: a family's, for a category not yet in use, or an effect's. */
interface Later extends GrantNames {
  /** Whether a family gives it. */
  byFamily: Formula;
}

/** A grant that covers a request, while `holds` does. */
interface Cover {
  readonly category: string;
  readonly holds: Formula;
}

/** An action on a resource. Those that the same grants cover are one object. */
export interface Request extends Readonly<Record<GrantKind, readonly Cover[]>> {
  readonly answers: Map<string, Formula>;
}

const KINDS: readonly GrantKind[] = ["permit", "ban", "forbid"];

export class Access {
  private readonly later = new Map<string, Later>();
  /** Those on a listed name, by that name, and those on a pattern or on other text. */
  private readonly byResource = new Map<string | undefined, Later[]>();
  private readonly withParts = new Set<string>();
  private readonly revoked: readonly GrantForm[];
  private readonly requests = new Map<string, Request>();
  private readonly ancestors = { action: new Map<string, Reached>(), resource: new Map<string, Reached>() };

  constructor(
    private readonly context: Context,
    private readonly categories: Categories,
    private readonly principals: Principals,
  ) {
    const { policy, formulas, budget } = context;
    const scoped: (readonly [Effect, Scope])[] = [
      ...policy.reactions.flatMap((reaction) => reaction.effects.map((effect) => [effect, reaction] as const)),
      ...policy.sanctions.flatMap(({ effects, obligation }) =>
        effects.map((effect) => [effect, policy.obligations[obligation] as Scope] as const),
      ),
    ];
    this.revoked = scoped.flatMap(([effect]) => (effect.kind === "revoke" ? [effect.grant] : []));
    for (const category of categories.names.filter((name) => !categories.isKnown(name))) {
      for (const form of policy.familyGrants) {
        budget.spend();
        const [fits, values] = categories.fit(form.category, category);
        if (fits === FALSE) continue;
        const names = namesOf(form, category, values);
        const grant = this.add(names);
        if (grant) grant.byFamily = formulas.or(grant.byFamily, fits);
        else this.withParts.add(category);
      }
    }
    for (const [effect, scope] of scoped) if (effect.kind === "grant") this.addAll(effect.grant, scope);
  }

  request(action: string, resource: string): Request {
    const { state, formulas, texts, flows, budget } = this.context;
    const covers: Record<GrantKind, Cover[]> = { permit: [], ban: [], forbid: [] };
    const add = (grant: GrantNames, fits: Formula): void => {
      const holds = fits === FALSE ? FALSE : formulas.and(fits, this.holds(grant));
      if (holds !== FALSE) covers[grant.kind].push({ category: grant.category, holds });
    };
    const above = this.above("resource", resource);
    for (const [on, sure] of lowest(above)) {
      for (const [act, alsoSure] of lowest(this.above("action", action))) {
        for (const kind of KINDS) {
          for (const grant of state.grants[kind].covering(act, on)) {
            const names = {
              action: this.nameOf("action", grant.action),
              resource: this.nameOf("resource", grant.resource),
            };
            add({ kind, category: state.categories.name(grant.category), ...names }, formulas.and(sure, alsoSure));
          }
        }
      }
    }
    for (const grant of this.laterOn(resource, texts.isListed(flows.kinds.resource, resource) ? above : undefined)) {
      budget.spend();
      add(
        grant,
        formulas.and(this.covers("action", grant.action, action), this.covers("resource", grant.resource, resource)),
      );
    }
    budget.spend(2);
    const key = KINDS.map((kind) =>
      covers[kind].map(({ category, holds }) => `${holds.id} ${category}\n`).join(""),
    ).join("\0");
    return entry(this.requests, key, () => ({ ...covers, answers: new Map() }));
  }

  /** The different requests on these actions and resources. */
  requestsOn(actions: readonly string[], resources: readonly string[]): Request[] {
    const found = new Set<Request>();
    for (const action of actions) for (const resource of resources) found.add(this.request(action, resource));
    return [...found];
  }

  /** Those of these actions that some ban may cover. */
  banned(actions: readonly string[]): string[] {
    const stated = this.context.state.grants.ban.all().map((ban) => this.nameOf("action", ban.action));
    const later = [...this.later.values()].flatMap((grant) => (grant.kind === "ban" ? grant.action : []));
    const tops = [...new Set([...stated, ...later])];
    return actions.filter((action) => tops.some((top) => this.covers("action", top, action) !== FALSE));
  }

  /** The listed names and the patterns that are at or under a name. */
  under(kind: Kind, top: string): (readonly [string, Formula])[] {
    const { texts, flows } = this.context;
    const all = [...texts.listed(flows.kinds[kind]), ...texts.patterns(flows.kinds[kind])];
    this.context.budget.spend(all.length);
    return all.map((name) => [name, this.covers(kind, top, name)] as const).filter(([, covers]) => covers !== FALSE);
  }

  /** Whether `names kubernetes` makes a name one of parts. A stranger with parts is then like some name that is listed. */
  hasParts(kind: Kind, name: string): boolean {
    return this.context.state.names(kind).parts?.isPlain(namedBy(name).text) === false;
  }

  /** Whether a grant would bring a name with parts that the policy lacks, and with it overlaps that no model lists. */
  addsParts(grant: GrantNames): boolean {
    return (["action", "resource"] as const).some(
      (kind) => this.hasParts(kind, grant[kind]) && this.idOf(kind, grant[kind]) === NONE,
    );
  }

  /** Whether that is so for a grant that comes with a category. */
  bringsParts(category: string): boolean {
    return (
      this.withParts.size > 0 &&
      [...this.categories.above(category, "either").keys()].some((name) => this.withParts.has(name))
    );
  }

  /** Whether a name is a group or a pattern, or could be. */
  isWide(kind: Kind, name: string): boolean {
    const { order } = this.context.state.entities(kind);
    if (this.hasParts(kind, name)) return true;
    const isGroup = ([id]: readonly [number, Formula]): boolean =>
      order.childrenOf(id).length > 0 &&
      this.context.texts.same(this.context.flows.kinds[kind], this.nameOf(kind, id), name) !== FALSE;
    return namedBy(name).pattern || [...this.above(kind, name)].some(isGroup);
  }

  /** With `focused`, the permit must come through a category that stands for one. */
  granted(principal: string, request: Request, focused: boolean = false): Formula {
    return entry(request.answers, `${Number(focused)}${principal}`, () => {
      const { formulas } = this.context;
      const permitted = this.reaches("permit", principal, request, focused);
      if (permitted === FALSE) return FALSE;
      const denied = formulas.or(this.reaches("forbid", principal, request), this.reaches("ban", principal, request));
      return formulas.and(permitted, formulas.not(denied));
    });
  }

  /** Whether some subject is granted it. */
  grantedToSomeone(request: Request): Formula {
    const { formulas, texts, flows } = this.context;
    if (request.permit.length === 0) return FALSE;
    return entry(request.answers, "", () =>
      formulas.any(texts.listed(flows.kinds.principal).map((principal) => this.granted(principal, request))),
    );
  }

  reaches(kind: GrantKind, principal: string, request: Request, focused: boolean = false): Formula {
    const { formulas, budget } = this.context;
    budget.spend(request[kind].length);
    const reached = (category: string): Formula =>
      kind === "ban"
        ? this.principals.isAtOrAbove(principal, category)
        : this.principals.member(principal, category, "auth", focused);
    return formulas.any(request[kind].map(({ category, holds }) => formulas.and(holds, reached(category))));
  }

  /** Whether what is said of `top` holds for a name. */
  covers(kind: Kind, top: string, name: string): Formula {
    const { texts, flows, formulas } = this.context;
    const wide = namedBy(top);
    const fits = (other: string): Formula => {
      const { text, pattern } = namedBy(other);
      if (wide.pattern) return texts.starts(flows.kinds[kind], text, wide.text);
      return pattern ? FALSE : texts.same(flows.kinds[kind], text, top);
    };
    let covers = fits(name);
    for (const [id, sure] of this.above(kind, name)) {
      if (covers !== TRUE) covers = formulas.or(covers, formulas.and(sure, fits(this.nameOf(kind, id))));
    }
    return covers;
  }

  change(grant: GrantNames, value: boolean, when: Formula, draft: Draft): void {
    if (!this.isVague(grant)) draft.write(this.variable(grant), value, when);
    else draft.write(value ? this.variable(grant) : this.vagueRevocation(grant.kind), true, when);
    // Two texts for one grant cannot be told apart, so to revoke one leaves the other in doubt.
    if (!value && !this.isVague(grant)) draft.write(this.anyRevocation(grant.kind), true, when);
  }

  private holds(grant: GrantNames): Formula {
    const { formulas, variables } = this.context;
    if (this.later.size + this.revoked.length === 0) return TRUE;
    const later = this.later.get(keyOf(grant));
    const revokers = this.revoked.filter((form) => mayState(form, grant));
    const isVague = later !== undefined && this.isVague(later);
    if (!later && revokers.length === 0) return TRUE;
    let holds = formulas.or(variables.holds(this.variable(grant)), later?.byFamily === UNKNOWN ? UNKNOWN : FALSE);
    const isLoose = (form: Form): boolean => this.context.texts.partition.isLoose(form);
    const doubts = [
      ...(revokers.some(({ action, resource }) => isLoose(action) || isLoose(resource))
        ? [this.vagueRevocation(grant.kind)]
        : []),
      ...(isVague && revokers.length > 0 ? [this.anyRevocation(grant.kind)] : []),
    ];
    for (const doubt of doubts) holds = formulas.and(holds, formulas.not(variables.holds(doubt)));
    return grant.kind === "ban" ? formulas.and(holds, this.categories.inUse(grant.category)) : holds;
  }

  private variable(grant: GrantNames): Variable {
    const { state, variables } = this.context;
    const { kind, category, action, resource } = grant;
    const later = this.later.get(keyOf(grant));
    const ids = [
      state.categories.find(category),
      this.idOf("action", action),
      this.idOf("resource", resource),
    ] as const;
    const initial = later?.byFamily === TRUE || (!ids.includes(NONE) && state.grants[kind].find(...ids) !== undefined);
    const many = isMany(keyOf(grant)) || this.isVague(grant);
    return variables.get({ kind: "grant", name: keyOf(grant) }, undefined, "", { initial, many });
  }

  private vagueRevocation(kind: GrantKind): Variable {
    return this.context.variables.get({ kind: "revocation", name: kind }, undefined, "vague", { many: true });
  }

  private anyRevocation(kind: GrantKind): Variable {
    return this.context.variables.get({ kind: "revocation", name: kind }, undefined, "", { many: true });
  }

  private isVague({ action, resource }: GrantNames): boolean {
    const { texts, flows } = this.context;
    return [texts.isVague(flows.kinds.action, action), texts.isVague(flows.kinds.resource, resource)].includes(true);
  }

  private addAll(form: GrantForm, scope: Scope): void {
    const { texts, flows, budget } = this.context;
    const slots = [...new Set([form.category, form.action, form.resource].flatMap((each) => each.slots))];
    const usable = new Set(this.categories.names);
    for (const taken of combinations(slots.map((slot) => texts.listed(flows.slot(scope, slot))))) {
      budget.spend(2);
      const values: Values = [];
      for (const [at, slot] of slots.entries()) values[slot] = taken[at];
      for (const category of texts.readings(flows.kinds.category, fill(form.category, values))) {
        if (usable.has(category)) this.add(namesOf(form, category, values));
      }
    }
  }

  private add(names: GrantNames): Later | undefined {
    const { texts, flows } = this.context;
    if (this.addsParts(names)) return undefined;
    return entry(this.later, keyOf(names), () => {
      const grant = { ...names, byFamily: FALSE };
      const isPlain = !namedBy(names.resource).pattern && texts.isListed(flows.kinds.resource, names.resource);
      this.isVague(names);
      append(this.byResource, isPlain ? names.resource : undefined, grant);
      return grant;
    });
  }

  private laterOn(resource: string, above: Reached | undefined): Iterable<Later> {
    if (!above || this.later.size === 0) return this.later.values();
    const names = new Set([undefined, resource, ...[...above.keys()].map((id) => this.nameOf("resource", id))]);
    return [...names].flatMap((name) => this.byResource.get(name) ?? []);
  }

  /** The entities of the start that are at or above a name. */
  private above(kind: Kind, name: string): Reached {
    return entry(this.ancestors[kind], name, () => {
      const { state, texts, flows } = this.context;
      const { names, order } = state.entities(kind);
      const { text, pattern } = namedBy(name);
      const { prefix } = shapeOf(text);
      const closest = isExact(text) ? state.entities(kind).region({ text, pattern }).own : names.closestPattern(prefix);
      const found = new Map(order.allAbove(closest === NONE ? [] : [closest]).map((each) => [each, TRUE]));
      const mayBeAbove = (other: number): boolean => {
        const entity = names.get(other);
        if (entity.pattern) return texts.starts(flows.kinds[kind], text, entity.text) !== FALSE;
        return !pattern && texts.same(flows.kinds[kind], text, entity.text) !== FALSE;
      };
      const unsure = texts.isVague(flows.kinds[kind], name) ? names.under(prefix).filter(mayBeAbove) : [];
      for (const each of order.allAbove([...unsure, ...this.byParts(kind, name)]))
        if (!found.has(each)) found.set(each, UNKNOWN);
      return found;
    });
  }

  /** With `names kubernetes`: the entities that may decide for text because of its parts, however it is spelt. */
  private byParts(kind: Kind, name: string): number[] {
    const names = this.context.state.names(kind);
    const { text, pattern } = namedBy(name);
    if (!names.parts || names.parts.isPlain(text) || pattern) return [];
    if (isExact(text)) return [names.locate(text)].filter((id) => id !== NONE);
    const start = names.parts.readStart(shapeOf(text).prefix);
    return start ? names.parts.below(start) : names.ids().filter((id) => names.parts?.partsOf(id));
  }

  private idOf(kind: Kind, name: string): number {
    const { text, pattern } = namedBy(name);
    return this.context.state.names(kind).find(text, pattern);
  }

  private nameOf(kind: Kind, id: number): string {
    return nameOf(this.context.state.names(kind).get(id));
  }
}

/** Entities, each with how sure it is that it belongs. */
type Reached = ReadonlyMap<number, Formula>;

/** The first is under all the others that are sure. */
function lowest(above: Reached): (readonly [number, Formula])[] {
  return [...above].filter(([, sure], at) => at === 0 || sure !== TRUE);
}

export function namesOf(form: GrantForm, category: string, values: Readonly<Values>): GrantNames {
  return { kind: form.kind, category, action: filled(form.action, values), resource: filled(form.resource, values) };
}

function keyOf({ kind, category, action, resource }: GrantNames): string {
  return JSON.stringify([kind, category, action, resource]);
}

export function grantWithKey(key: string): GrantNames {
  const [kind, category, action, resource] = JSON.parse(key) as [GrantKind, string, string, string];
  return { kind, category, action, resource };
}

export function mayState(form: GrantForm, grant: GrantNames): boolean {
  const places = ["category", "action", "resource"] as const;
  return form.kind === grant.kind && places.every((place) => mayName(form[place], grant[place]));
}
