// The grants of a model that are not simply there: those of families and effects, and those that an effect can revoke.
import { fill, type Values } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { GrantForm } from "../../compile/policy.js";
import { append, entry } from "../../source/multimap.js";
import type { GrantKind } from "../../syntax/policy/ast.js";
import { FALSE, type Formula, TRUE, UNKNOWN } from "../search/formula.js";
import type { Categories } from "./categories.js";
import { effectsIn, type Scope } from "./flows.js";
import type { Groups } from "./groups.js";
import { filled, isMany, mayName, namedBy } from "./texts.js";
import { type Context, combinations, type Draft, type Variable } from "./variables.js";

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

export class Grants {
  readonly later = new Map<string, Later>();
  /** Those on a listed name, by that name, and those on a pattern or on other text. */
  private readonly byResource = new Map<string | undefined, Later[]>();
  private readonly revoked: readonly GrantForm[];
  private readonly known = new Map<string, Formula>();
  /** The categories with a family's grant that `addsParts`. */
  private readonly withParts = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly categories: Categories,
    readonly actions: Groups,
    readonly resources: Groups,
  ) {
    const { policy, formulas, budget } = context;
    const effects = effectsIn(policy);
    this.revoked = effects.flatMap(([effect]) => (effect.kind === "revoke" ? [effect.grant] : []));
    for (const category of categories.names.filter((name) => !categories.isKnown(name))) {
      for (const form of policy.familyGrants) {
        budget.spend();
        const [fits, values] = categories.fit(form.category, category);
        if (fits === FALSE) continue;
        const grant = this.add(namesOf(form, category, values));
        if (grant) grant.byFamily = formulas.or(grant.byFamily, fits);
        else this.withParts.add(category);
      }
    }
    for (const [effect, scope] of effects) if (effect.kind === "grant") this.addAll(effect.grant, scope);
  }

  /** The later grants that may cover a resource. */
  laterOn(resource: string): Iterable<GrantNames> {
    const { resources } = this;
    if (this.later.size === 0 || !this.context.texts.isListed(resources.position, resource)) return this.later.values();
    const above = [...resources.above(resource).keys()].map((id) => resources.nameOf(id));
    return [...new Set([undefined, resource, ...above])].flatMap((name) => this.byResource.get(name) ?? []);
  }

  /** For one that is stated, or among the later ones. */
  holds(grant: GrantNames): Formula {
    if (this.later.size + this.revoked.length === 0) return TRUE;
    const { formulas, variables, texts } = this.context;
    const key = keyOf(grant);
    return entry(this.known, key, () => {
      const later = this.later.get(key);
      const revokers = this.revoked.filter((form) => mayState(form, grant));
      if (!later && revokers.length === 0) return TRUE;
      const all = [formulas.or(variables.holds(this.variable(grant)), later?.byFamily === UNKNOWN ? UNKNOWN : FALSE)];
      // A vague grant may be any of several, so to revoke one leaves those in doubt, and the other way round.
      if (revokers.some((form) => texts.partition.isLoose(form.action) || texts.partition.isLoose(form.resource))) {
        all.push(formulas.not(variables.holds(this.revocation(grant.kind, true))));
      }
      if (revokers.length > 0 && this.isVague(grant)) {
        all.push(formulas.not(variables.holds(this.revocation(grant.kind, false))));
      }
      if (grant.kind === "ban") all.push(this.categories.inUse(grant.category));
      return formulas.all(all);
    });
  }

  change(grant: GrantNames, value: boolean, when: Formula, draft: Draft): void {
    const isVague = this.isVague(grant);
    if (value || !isVague) draft.write(this.variable(grant), value, when);
    if (!value) draft.write(this.revocation(grant.kind, isVague), true, when);
  }

  /** Whether a grant would bring a name with parts that the policy lacks, and with it overlaps that no model lists. */
  addsParts({ action, resource }: GrantNames): boolean {
    const isNew = (groups: Groups, name: string): boolean => groups.hasParts(name) && groups.idOf(name) === NONE;
    return isNew(this.actions, action) || isNew(this.resources, resource);
  }

  /** Whether that is so for a grant that comes with a category. */
  bringsParts(category: string): boolean {
    const { withParts, categories } = this;
    return withParts.size > 0 && [...categories.above(category, "either").keys()].some((name) => withParts.has(name));
  }

  private variable(grant: GrantNames): Variable {
    const { state, variables } = this.context;
    const key = keyOf(grant);
    const ids = [
      state.categories.find(grant.category),
      this.actions.idOf(grant.action),
      this.resources.idOf(grant.resource),
    ] as const;
    const isStated = !ids.includes(NONE) && state.grants[grant.kind].find(...ids) !== undefined;
    const initial = isStated || this.later.get(key)?.byFamily === TRUE;
    return variables.get({ kind: "grant", name: key }, undefined, "", {
      initial,
      many: isMany(key) || this.isVague(grant),
    });
  }

  private revocation(kind: GrantKind, isVague: boolean): Variable {
    return this.context.variables.get({ kind: "revocation", name: kind }, undefined, ` ${isVague}`, { many: true });
  }

  private isVague({ action, resource }: GrantNames): boolean {
    const { texts } = this.context;
    return [texts.isVague(this.actions.position, action), texts.isVague(this.resources.position, resource)].includes(
      true,
    );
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
    if (this.addsParts(names)) return undefined;
    return entry(this.later, keyOf(names), () => {
      const grant = { ...names, byFamily: FALSE };
      const { resource } = names;
      const isPlain = !namedBy(resource).pattern && this.context.texts.isListed(this.resources.position, resource);
      append(this.byResource, isPlain ? resource : undefined, grant);
      return grant;
    });
  }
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
