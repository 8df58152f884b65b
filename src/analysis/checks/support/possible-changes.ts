// What events could do to the policy as written, whichever come. A check must not report what they could put right.

import { type Form, isFixed } from "../../../compile/form.js";
import type { Effect, Grant, GrantForm, Link, Policy } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { GROUP_PREFIX } from "../../../syntax/kubernetes-names.js";
import type { GrantKind } from "../../../syntax/policy/ast.js";
import type { Order } from "../../state/membership.js";
import type { PolicyState } from "../../state/policy-state.js";
import { anyName, fitting, mayGive, overlap, shapeOf } from "./forms.js";

/** An assignment that events may make or undo. */
export interface Move {
  /** Anyone, if there is none. */
  readonly who: Form | undefined;
  readonly category: Form;
}

/** What some forms could name, now or later. */
export interface NamedCategories {
  /** Those in use that fit, and the parents that a family would give to a new one. */
  readonly categories: readonly number[];
  /** The shapes of the new ones. */
  readonly forms: readonly Form[];
}

/** Those of `on violated` too. */
export function effectsOf({ reactions, sanctions }: Policy): Effect[] {
  return [...reactions, ...sanctions].flatMap(({ effects }) => effects);
}

/** The categories that a log can name as its subjects' groups: any, or in a cluster's audit log those of groups. */
export function groupsFromLogs({ files }: Policy): Form[] {
  const statements = files.flatMap((file) => file.statements);
  const log = statements.find(
    (each) => each.kind === "log" && each.lines.some((line) => "name" in line && line.name.text === "groups"),
  );
  if (log) return [anyName(log)];
  const cluster = statements.find(({ kind }) => kind === "names");
  return cluster ? [{ ...anyName(cluster), literals: [GROUP_PREFIX, ""] }] : [];
}

export class PossibleChanges {
  /** A user's rule may do anything. */
  readonly unbounded: boolean;
  /** The categories that a `set` may move someone into or out of. */
  readonly byAttribute: readonly Move[];
  readonly joinings: readonly Move[];
  /** `unassign … from _` is left out if it must leave the principal in no category at all. */
  readonly leavings: readonly Move[];
  private readonly effects = new Map<Effect["kind"], Effect[]>();

  constructor(private readonly state: PolicyState) {
    const { whens } = state.policy;
    for (const effect of effectsOf(state.policy)) {
      entry(this.effects, effect.kind, () => []).push(effect);
    }
    this.unbounded = this.effects.has("run");
    const changing = new Set(this.of("set").map(({ attribute }) => attribute));
    const byAttribute: Move[] = whens
      .filter(({ attributes }) => attributes.some((name) => changing.has(name)))
      .map(({ category }) => ({ who: undefined, category }));
    this.byAttribute = byAttribute;
    const grouped = groupsFromLogs(state.policy).map((category) => ({ who: undefined, category }));
    this.joinings = byAttribute.concat(this.of("assign"), grouped);
    const someStay = whens.length > 0 || state.principals.names.hasPatterns;
    this.leavings = byAttribute.concat(
      this.of("unassign").flatMap(({ who, category, span }) =>
        category || someStay ? [{ who, category: category ?? anyName(span) }] : [],
      ),
    );
  }

  of<Kind extends Effect["kind"]>(kind: Kind): readonly (Effect & { kind: Kind })[] {
    return (this.effects.get(kind) ?? []) as (Effect & { kind: Kind })[];
  }

  /** The grants of a kind that effects may add. */
  added(kind: GrantKind): GrantForm[] {
    return this.of("grant").flatMap(({ grant }) => (grant.kind === kind ? [grant] : []));
  }

  /** Those, and the ones that a family gives to each new category. */
  future(kind: GrantKind): GrantForm[] {
    return this.added(kind).concat(this.state.policy.familyGrants.filter((grant) => grant.kind === kind));
  }

  mayUnassign({ from, to }: Link): boolean {
    const { principals, categories } = this.state;
    return this.of("unassign").some(
      ({ who, category }) =>
        mayGive(who, principals.names.get(from)) && (!category || mayGive(category, categories.get(to))),
    );
  }

  mayRevoke({ kind, category, action, resource }: Grant): boolean {
    const { categories, actions, resources } = this.state;
    return this.of("revoke").some(
      ({ grant }) =>
        grant.kind === kind &&
        mayGive(grant.category, categories.get(category)) &&
        mayGive(grant.action, actions.names.get(action)) &&
        mayGive(grant.resource, resources.names.get(resource)),
    );
  }

  namedBy(starts: readonly Form[], order: Order): NamedCategories {
    const { categories, policy } = this.state;
    const shapes = new Map(starts.map((form) => [shapeOf(form), form]));
    const found = new Set<number>();
    for (const form of shapes.values()) {
      for (const category of fitting(categories, form)) found.add(category);
      for (const family of isFixed(form) ? [] : policy.families) {
        if (!family[order] || !overlap(family.form, form)) continue;
        for (const parent of family.parents) shapes.set(shapeOf(parent), parent);
      }
    }
    return { categories: [...found], forms: [...shapes.values()].filter((form) => !isFixed(form)) };
  }

  /** The categories in use that whoever enters one of these forms becomes a member of. */
  entered(forms: readonly Form[], order: Order): Set<number> {
    return new Set(this.state.orders[order].allAbove(this.namedBy(forms, order).categories));
  }

  /** The categories that a ban starts from, now or later. */
  banned(): Set<number> {
    const forms = this.future("ban").map(({ category }) => category);
    const stated = this.state.grants.ban.all().map(({ category }) => category);
    return new Set(stated.concat(this.namedBy(forms, "auth").categories));
  }
}
