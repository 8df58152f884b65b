// The names whose members a policy's rules look at, apart from the grants that it states.
import { namesInClaim } from "../../compile/claim-names.js";
import { type Form, isFixed } from "../../compile/form.js";
import type { EntityKind, GrantForm, Place, Policy } from "../../compile/policy.js";
import { quoted } from "../../source/wording.js";
import { conditionsOf, partsOf } from "../checks/support/conditions.js";
import { covers, formOf, formOfTerm } from "../checks/support/forms.js";
import { effectsOf, groupsFromLogs } from "../checks/support/possible-changes.js";
import type { Route } from "./reach.js";

/** Who is in these categories, or what is under these actions or resources, can change an outcome. */
export interface Watched {
  readonly kind: EntityKind;
  readonly form: Form;
  /** Ends the sentence "… is now in `x`, which …". */
  readonly which: string;
  /** For a category. */
  readonly route: Route;
  /** It is about events, so a gain or a loss on the same line does not tell of it. */
  readonly ofEvents: boolean;
}

export const ROUTES = {
  permissions: { order: "auth", passesUp: false },
  obligations: { order: "obl", passesUp: false },
  bans: { order: "auth", passesUp: true },
} as const satisfies Record<string, Route>;

/** @param revocable The stated grants that a reaction can revoke. */
export function watchedIn(policy: Policy, revocable: readonly GrantForm[] = []): Watched[] {
  const watched: Watched[] = [];
  const watch = (kind: EntityKind, form: Form, which: string, more: Partial<Watched> = {}): void => {
    watched.push({ kind, form, which, route: ROUTES.permissions, ofEvents: false, ...more });
  };
  const watchPlace = (kind: EntityKind, place: Place, which: string): void => {
    for (const id of place && "entities" in place ? place.entities : []) {
      watch(kind, formOf(policy.names[kind].get(id)), which, { ofEvents: true });
    }
  };
  const watchGrant = ({ kind, category, action, resource }: GrantForm, which: string, ofFamily: boolean): void => {
    // What a family gives to the categories in use is stated. But a ban on a new one passes up to its parents.
    if (kind === "ban") watch("category", category, which, { route: ROUTES.bans });
    else if (!ofFamily) watch("category", category, which);
    watch("action", action, which);
    watch("resource", resource, which);
  };

  for (const part of conditionsOf(policy).flatMap(({ condition }) => partsOf(condition))) {
    if (part.kind === "membership")
      watch("category", formOfTerm(part.category), "a condition tests", { ofEvents: true });
  }
  for (const { name, pattern } of policy.schemes) {
    for (const kind of ["action", "resource"] as const)
      watchPlace(kind, pattern?.[kind], `event ${quoted(name)} matches`);
  }
  for (const { name, action, resource, categories, families } of policy.obligations) {
    const which = `obligation ${quoted(name)} names`;
    watchPlace("action", { entities: [action] }, which);
    watch("resource", resource, which, { ofEvents: true });
    // With a family, it matters which of its categories binds a principal, and not only that one does.
    const named = families.length > 0 ? categories.map(({ to }) => formOf(policy.names.category.get(to))) : [];
    for (const form of named.concat(families)) watch("category", form, which, { route: ROUTES.obligations });
  }
  for (const effect of effectsOf(policy)) {
    if (effect.kind === "grant") watchGrant(effect.grant, `a reaction's \`${effect.grant.kind}\` names`, false);
  }
  for (const grant of revocable) watchGrant(grant, `a revocable \`${grant.kind}\` names`, false);
  for (const grant of policy.familyGrants) watchGrant(grant, `a family's \`${grant.kind}\` names`, true);
  for (const { claim } of policy.assertions) {
    for (const [kind, name] of namesInClaim(claim)) watch(kind, formOfTerm(name), "an assertion names");
  }
  return watched;
}

/** The categories that are found by a name which comes from an event or an attribute, as in `assign $who to $role`. */
export function speltCategories(policy: Policy): string[] {
  const forms = [
    ...watchedIn(policy).flatMap(({ kind, form }) => (kind === "category" ? form : [])),
    ...groupsFromLogs(policy),
    ...effectsOf(policy).flatMap((effect) =>
      "grant" in effect ? effect.grant.category : "category" in effect ? (effect.category ?? []) : [],
    ),
    ...policy.whens.map(({ category }) => category),
    ...policy.families.flatMap(({ form, parents }) => [form, ...parents]),
  ].filter((form) => !isFixed(form));
  const { category } = policy.names;
  const names = forms.length > 0 ? category.ids().map((id) => category.name(id)) : [];
  return names.filter((name) => forms.some((form) => covers(form, name)));
}
