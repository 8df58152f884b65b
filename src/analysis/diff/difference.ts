// What `cbaco diff` finds: gains and losses as the policies are written, and all else that could change an outcome.

import { isFixed } from "../../compile/form.js";
import type { SourceFiles } from "../../compile/includes.js";
import type { Policy } from "../../compile/policy.js";
import type { Span } from "../../source/source.js";
import { type Access, accessOf } from "../access-words.js";
import { redundantObligations } from "../checks/redundant/inherited.js";
import { redundantSchemes } from "../checks/redundant/schemes.js";
import { CheckContext } from "../checks/support/context.js";
import { effectsOf } from "../checks/support/possible-changes.js";
import { Alphabet, byText, type StarredNames, starredNames } from "../listing.js";
import { PolicyState } from "../state/policy-state.js";
import { type ChangedRule, changedRules } from "./changed-rules.js";
import { type Clause, clausesOf, type Definitions } from "./clauses.js";
import { type Cohort, compareRelations, type Outcome } from "./compare.js";
import { latentChanges } from "./latent.js";
import { addExpectedNewcomers, joinedBy } from "./newcomers.js";
import { renamedCategories } from "./renames.js";
import { align, type Renames } from "./sides.js";

export interface Version {
  readonly policy: Policy;
  /** Where the files that it uses are. */
  readonly files: SourceFiles;
}

/** An action and a resource, or an obligation alone. */
export type Item = readonly [action: string, resource: string] | readonly [obligation: string];

export interface Change {
  readonly item: Item;
  readonly outcome: Outcome;
}

/** A principal, or whoever an event puts in the category of this name. */
export interface Party {
  readonly name: string;
  readonly newcomer: boolean;
  /** In the new version. */
  readonly id: number;
  /** In the order of the items. Parties that fare alike share one list. */
  readonly changes: readonly Change[];
}

export interface Difference {
  /** Those that gain or lose something: principals by name, then newcomers. */
  readonly parties: readonly Party[];
  /** Rules, and then the entities whose change shows in nobody's gains or losses yet. */
  readonly changed: readonly ChangedRule[];
  /** A renaming is no difference. */
  readonly renames: Renames;
  /** Of both versions. */
  readonly starred: StarredNames;
  /** An item's action and resource, as a report words them. */
  access(action: string, resource: string): Access;
}

export async function differenceOf(old: Version, now: Version): Promise<Difference> {
  const [before, after] = [new PolicyState(old.policy), new PolicyState(now.policy)];
  const renames = renamedCategories(before, after);
  const changed = changedRules(
    clausesOf(old.policy, (name) => renames.get(name) ?? name, await definitionsOf(old)),
    clausesOf(now.policy, (name) => name, await definitionsOf(now)),
    impliedIn([old.policy, now.policy]),
  ).filter(({ kind }) => kind !== "family" || !hasFixedFamilies(old.policy) || !hasFixedFamilies(now.policy));
  addExpectedNewcomers(before, after, renames);
  const sides = align(before, after, renames);
  const cohorts = compareRelations(sides);
  const parties = cohorts.length > 0 ? partiesIn(cohorts, after) : [];
  const latent = latentChanges(sides, cohorts, renames);
  const access: Difference["access"] = (action, resource) => accessOf(now.policy, action, resource);
  return { parties, changed: changed.concat(latent), renames, starred: starredNames(after), access };
}

export function isEmpty({ parties, changed }: Difference): boolean {
  return parties.length + changed.length === 0;
}

/** In a cluster that no event changes, a ClusterRole counts only where it is bound, and there it is compared in full. */
function hasFixedFamilies(policy: Policy): boolean {
  const { names, whens, families } = policy;
  const canGrow = whens.some(({ category }) => !isFixed(category)) || effectsOf(policy).length > 0;
  const areRoles = families.every(({ form }) => form.literals[0]?.startsWith("ClusterRole "));
  return names.action.parts !== undefined && areRoles && !canGrow;
}

/** Tells the edges that `check` calls redundant, so that `check --fix` makes no difference. */
function impliedIn(policies: readonly Policy[]): (clause: Clause) => boolean {
  const hasLists = ({ obligations, schemes }: Policy): boolean =>
    obligations.some(({ categories }) => categories.length > 1) || schemes.some(({ parents }) => parents.length > 1);
  const spareIn = (policy: Policy): Span[] => {
    const context = new CheckContext(policy);
    const findings = context.possible.unbounded ? [] : redundantObligations(context);
    return findings.concat(redundantSchemes(context)).flatMap(({ removal }) => removal.terms);
  };
  let spare: Set<Span> | undefined;
  return ({ edge }) => {
    if (!edge) return false;
    spare ??= new Set(policies.filter(hasLists).flatMap(spareIn));
    return spare.has(edge);
  };
}

async function definitionsOf({ policy, files }: Version): Promise<Definitions> {
  return policy.uses.length === 0 ? () => "" : (await import("./definitions.js")).definitionsIn(policy, files);
}

function partiesIn(cohorts: readonly Cohort[], state: PolicyState): Party[] {
  const [actions, resources] = [new Alphabet(state.actions.names), new Alphabet(state.resources.names)];
  const parties = cohorts.flatMap(({ principals, access, obligations }) => {
    const changes: Change[] = [];
    for (const action of actions.sorted([...access.keys()])) {
      const shifted = access.get(action) as Map<number, Outcome>;
      for (const resource of resources.sorted([...shifted.keys()])) {
        const item = [actions.names[action] as string, resources.names[resource] as string] as const;
        changes.push({ item, outcome: shifted.get(resource) as Outcome });
      }
    }
    for (const [name, outcome] of [...obligations].sort(([a], [b]) => byText(a, b))) {
      changes.push({ item: [name], outcome });
    }
    return principals.map((id) => {
      const category = joinedBy(state.principals.names.name(id));
      return { name: category ?? state.principals.names.label(id), newcomer: category !== undefined, id, changes };
    });
  });
  return parties.sort((a, b) => Number(a.newcomer) - Number(b.newcomer) || byText(a.name, b.name));
}
