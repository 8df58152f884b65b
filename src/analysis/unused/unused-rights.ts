// The stated permits and assignments that no granted event of a history needed.

import { type Form, fill, matchForm, type Values } from "../../compile/form.js";
import { type NameTable, NONE, shown } from "../../compile/name-table.js";
import type { GrantForm, Link, Policy } from "../../compile/policy.js";
import { entry, listsBy } from "../../source/multimap.js";
import { type Span, textOf } from "../../source/source.js";
import { isBinding, SUPERUSER } from "../../syntax/kubernetes-names.js";
import type { GrantStatement } from "../../syntax/policy/ast.js";
import type { Removal } from "../checks/fix/removal.js";
import { conditionsOf, partsOf } from "../checks/support/conditions.js";
import { fitting, formOfTerm } from "../checks/support/forms.js";
import { PossibleChanges } from "../checks/support/possible-changes.js";
import { edgeOfGrant, edgeOfLink } from "../checks/support/spans.js";
import { isCluster } from "../kubectl-questions.js";
import { byText, obligedCategories } from "../listing.js";
import type { Entities } from "../state/entities.js";
import { PolicyState } from "../state/policy-state.js";
import { isClusterGroup, keyOfGrant, type PermitUse, type Usage } from "./usage.js";

/** How many names a pattern counts for, beside those that the policy has under it. */
const PATTERN_WIDTH = 1000;
/** The same for each part that a cluster's name leaves open, such as the namespace of `get`. */
const OPEN_PART_WIDTH = 10;

export interface Permit {
  /** A family's permit has its templates here. */
  readonly names: readonly [category: string, action: string, resource: string];
  readonly span: Span;
  /** About how many requests it covers. */
  readonly width: number;
}

export interface UnusedRights {
  /** The widest first. */
  readonly permits: readonly Permit[];
  readonly assignments: readonly {
    readonly names: readonly [principal: string, category: string];
    readonly span: Span;
  }[];
  /** The permits on groups and patterns that were used, the widest first. */
  readonly wide: readonly (Permit & { readonly use: PermitUse })[];
  /** For an imported cluster, the bindings through which no event was permitted. */
  readonly bindings: readonly string[] | undefined;
  /** What takes them all out of the policy's text. */
  readonly removals: readonly Removal[];
}

/** `after` is the state at the end of the history, which knows every name that `usage` refers to. */
export function unusedRights(policy: Policy, usage: Usage, after: PolicyState): UnusedRights {
  const state = new PolicyState(policy);
  const widths = { action: widthsIn(after.actions), resource: widthsIn(after.resources) };
  const described = ({ category, action, resource, origin }: PermitUse["grant"]): Permit => ({
    names: [after.categories.name(category), after.actions.names.name(action), after.resources.names.name(resource)],
    span: origin.span,
    width: widths.action(action) * widths.resource(resource),
  });
  const { category: categories, principal: principals } = policy.names;
  // No manifest can take away the superuser's rights, nor say who is in a group.
  const superuser = isCluster(state) ? categories.find(SUPERUSER) : NONE;
  const isGroup = (category: number): boolean => isClusterGroup(policy, categories.name(category));
  const grants = [...policy.grants].filter(
    (grant) => grant.kind === "permit" && grant.category !== superuser && !usage.permits.has(keyOfGrant(grant)),
  );
  const forms = unusedForms(policy, usage, after);
  const ofFamily = (grant: GrantForm): Permit => {
    const width = (kind: "action" | "resource"): number =>
      widths[kind](
        after.entities(kind).region({ text: grant[kind].literals[0] as string, pattern: grant[kind].pattern }).own,
        grant[kind],
      );
    return {
      names: [spelling(grant.category), spelling(grant.action), spelling(grant.resource)],
      span: grant.origin.span,
      width: width("action") * width("resource"),
    };
  };
  const needed = neededOtherwise(state);
  const idle = (stated: readonly Link[], used: Usage["assignments"]): Link[] =>
    stated.filter(({ from, to }) => !used.get(from)?.has(to) && !needed.has(to));
  const links = idle(policy.assignments, usage.assignments).filter(({ to }) => !isGroup(to));
  // A group is a subject of a binding, as a user is.
  const ofGroups = idle(
    policy.inclusions.filter(({ from, to }) => isGroup(from) && isBinding(categories.name(to))),
    usage.groupBindings,
  );
  const listed = (holders: NameTable, { from, to, origin }: Link): UnusedRights["assignments"][number] => ({
    names: [holders.name(from), categories.name(to)],
    span: origin.span,
  });
  const assignments = [
    ...links.map((link) => listed(principals, link)),
    ...ofGroups.map((link) => listed(categories, link)),
  ];
  const wide = [...usage.permits.values()].map((use) => ({ ...described(use.grant), use }));
  return {
    permits: widestFirst(distinct([...grants.map(described), ...forms.map(ofFamily)])),
    assignments: distinct(assignments).sort(byNames),
    wide: widestFirst(wide.filter(({ width, use }) => width > 1 && use.grant.origin.event === undefined)),
    bindings: policy.names.action.parts && unusedBindings(policy, usage),
    removals: [
      ...grants.flatMap((grant) => edgeOfGrant(grant) ?? []),
      ...forms.map(removalOfForm),
      ...removalsOfLinks(links, policy),
      ...ofGroups.map(edgeOfLink),
    ],
  };
}

/** The permits of families that no category of theirs used. */
function unusedForms(
  { familyGrants }: Policy,
  usage: Usage,
  { categories, actions, resources }: PolicyState,
): GrantForm[] {
  const used = listsBy(usage.permits.values(), ({ grant }) => grant.category);
  const wasUsed = (form: GrantForm): boolean =>
    [...used].some(([category, uses]) => {
      const values: Values = [];
      if (!matchForm(form.category, categories.name(category), values)) return false;
      const action = actions.names.find(fill(form.action, values), form.action.pattern);
      const resource = resources.names.find(fill(form.resource, values), form.resource.pattern);
      return uses.some(({ grant }) => grant.action === action && grant.resource === resource);
    });
  return familyGrants.filter((form) => form.kind === "permit" && !wasUsed(form));
}

/** The categories that bring a denial or a duty, now or after some event, or that a condition or an `only` tests. */
function neededOtherwise(state: PolicyState): Set<number> {
  const { policy, orders, categories } = state;
  const possible = new PossibleChanges(state);
  const tested = conditionsOf(policy)
    .flatMap(({ condition }) => partsOf(condition))
    .flatMap((part) => (part.kind === "membership" ? part.category : []));
  const excepted = policy.assertions.flatMap(({ claim }) => (claim.kind === "only" ? claim.categories.items : []));
  const forms = [
    ...[...tested, ...excepted].map(formOfTerm),
    ...possible.added("forbid").map(({ category }) => category),
  ];
  const named = forms.flatMap((form) => fitting(categories, form));
  return new Set([
    ...orders.auth.allBelow(named.concat(state.grants.forbid.categories())),
    ...orders.auth.allAbove(possible.banned()),
    ...orders.obl.allBelow(policy.obligations.flatMap((obligation) => obligedCategories(state, obligation))),
  ]);
}

function unusedBindings({ names: { category } }: Policy, usage: Usage): string[] {
  const names = category.ids().flatMap((id) => (usage.categories.has(id) ? [] : category.name(id)));
  return names.filter(isBinding).sort(byText);
}

function widthsIn({ names, order }: Entities): (id: number, form?: Form) => number {
  const known = new Map<number, number>();
  const ownWidth = (id: number): number => {
    const open = names.parts?.partsOf(id)?.filter((part) => part === undefined).length ?? 0;
    return names.get(id).pattern ? PATTERN_WIDTH : OPEN_PART_WIDTH ** open;
  };
  const widthOf = (id: number): number => order.allBelow([id]).reduce((sum, each) => sum + ownWidth(each), 0);
  return (id, form) => {
    if (form && (form.slots.length > 0 || id < 0)) return form.pattern ? PATTERN_WIDTH : 1;
    return entry(known, id, () => widthOf(id));
  };
}

function spelling({ literals, slots, pattern, span }: Form): string {
  return slots.length === 0 ? shown({ text: literals[0] as string, pattern }) : textOf(span).replace(/^"(.*)"$/, "$1");
}

function removalOfForm({ category, action, resource, origin }: GrantForm): Removal {
  return { statement: origin.span as GrantStatement, terms: [category.span, action.span, resource.span] };
}

/** A principal that loses every assignment stays declared, by the statement of its first. */
function removalsOfLinks(links: readonly Link[], policy: Policy): Removal[] {
  const stated = listsBy(policy.assignments, ({ from }) => from);
  return [...listsBy(links, ({ from }) => from)].flatMap(([principal, own]) =>
    own.map((link, at) => ({
      ...edgeOfLink(link),
      declares: at === 0 && own.length === stated.get(principal)?.length,
    })),
  );
}

interface Listed {
  readonly names: readonly string[];
}

function distinct<Item extends Listed>(items: readonly Item[]): Item[] {
  return [...listsBy(items, ({ names }) => JSON.stringify(names)).values()].map(([first]) => first as Item);
}

export function byNames(one: Listed, other: Listed): number {
  return one.names.reduce((order, name, at) => order || byText(name, other.names[at] as string), 0);
}

function widestFirst<Item extends Permit>(permits: Item[]): Item[] {
  return permits.sort((one, other) => other.width - one.width || byNames(one, other));
}
