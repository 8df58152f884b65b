// The changes that could alter the outcome of some history, though nobody gains or loses by them as the policy stands.
//
// Two versions with the same rules treat every history alike if all of this holds:
// - they know the same principals;
// - every principal gets the same, and so does whoever joins any category;
// - that stays so without the edges that reactions can remove, and those edges are the same;
// - the categories and groups that the rules look at hold the same.

import type { Form } from "../../compile/form.js";
import { judgesAccess } from "../../compile/judges-access.js";
import { NONE } from "../../compile/name-table.js";
import type { EntityKind, Grant, Link } from "../../compile/policy.js";
import { listsBy } from "../../source/multimap.js";
import { quoted } from "../../source/wording.js";
import { accessIn, accessWords } from "../access-words.js";
import { covers, fitting, formOf, mayGive } from "../checks/support/forms.js";
import { PossibleChanges } from "../checks/support/possible-changes.js";
import { obligedCategories } from "../listing.js";
import { grantFact } from "../reasons.js";
import { categoryInUse } from "../state/families.js";
import type { PolicyState } from "../state/policy-state.js";
import type { ChangedRule } from "./changed-rules.js";
import { type Cohort, type Example, examplesOfChange, type Shift } from "./compare.js";
import { LatentList } from "./latent-list.js";
import { addAllNewcomers, hasStandIn, joinedBy, namedByEvents } from "./newcomers.js";
import { beyond, openings, reaches } from "./reach.js";
import { type Assignment, type Removable, removableIn, without } from "./removable.js";
import { align, type Edge, grantEdge, linkEdge, type Renames, type Side, type Sides } from "./sides.js";
import { ROUTES, type Watched, watchedIn } from "./watched.js";

const VERBS: Readonly<Record<Shift, string>> = {
  "undetermined>grant": "gains",
  "deny>grant": "gains",
  "grant>undetermined": "loses",
  "grant>deny": "is now denied",
  "undetermined>deny": "is now denied",
  "deny>undetermined": "is no longer denied",
  "absent>held": "is now under",
  "held>absent": "is no longer under",
};
const TENSES = { added: "now", removed: "no longer" } as const;
const UNDER_RUN = "a `run` effect may act on that, so the versions cannot be shown to be alike";

/** `cohorts` are those that gain or lose between `written`, whose states this adds names to. */
export function latentChanges(written: Sides, cohorts: readonly Cohort[], renames: Renames): ChangedRule[] {
  const [before, after] = [written.old.here, written.new.here];
  const list = new LatentList(written, cohorts);
  for (const side of [written.new, written.old]) compareNames(side, list);
  const compare = (): void => {
    addAllNewcomers(before, after, renames);
    const sides = align(before, after, renames);
    const removable = [removableIn(after), removableIn(before)] as const;
    compareRemovable(sides.new, removable[0], removable[1], list);
    compareRemovable(sides.old, removable[1], removable[0], list);
    const watched = [watchedBy(after, removable[0]), watchedBy(before, removable[1])];
    const grants = removable.map((each) => each.grants);
    const compareWithout = (gone: readonly (readonly Assignment[])[]): void =>
      without([after, before], gone, grants, () =>
        compareStates(sides, watched, list, ", once reactions have taken something away"),
      );
    compareStates(sides, watched, list, "");
    compareWithout([goneSingly(sides.new, ...removable), goneSingly(sides.old, removable[1], removable[0])]);
    if (removable.some(({ together }) => together.length > 0)) {
      compareWithout(removable.map(({ assignments, together }) => assignments.concat(together)));
    }
  };
  compare();
  // A family's category that only one version has in use comes into use in the other as soon as an event names it.
  if ([shareFamilies(before, after), shareFamilies(after, before)].includes(true)) compare();
  return list.changes();
}

/** What goes one by one, and what this version takes all at once where the other takes it by itself. */
function goneSingly({ across }: Side, ours: Removable, theirs: Removable): Assignment[] {
  const single = new Set(theirs.assignments.map(({ link }) => `${link.from} ${link.to}`));
  const isSingleThere = ({ link }: Assignment): boolean =>
    single.has(`${across.principal[link.from]} ${across.category[link.to]}`);
  return ours.assignments.concat(ours.together.filter(isSingleThere));
}

/** Returns whether any category came into use. */
function shareFamilies({ categories }: PolicyState, other: PolicyState): boolean {
  const { size } = other.categories;
  for (const id of other.policy.families.length > 0 ? categories.ids() : []) {
    categoryInUse(other, categories.name(id), { span: categories.get(id).span });
  }
  return other.categories.size > size;
}

/** The names that only one version has, where having them matters. */
function compareNames({ here, there, across, edit }: Side, list: LatentList): void {
  const { policy } = here;
  const { joinings, unbounded } = new PossibleChanges(here);
  const [ours, theirs] = [policy.names, there.policy.names];
  const onEach = policy.obligations.filter(({ holders }) => holders === "each");
  const obliged = new Set(onEach.flatMap((obligation) => obligedCategories(here, obligation)));
  for (const kind of unbounded ? (["principal", "action", "resource"] as const) : (["principal"] as const)) {
    for (const id of ours[kind].ids()) {
      const { text, pattern } = ours[kind].get(id);
      if (theirs[kind].find(text, pattern) !== NONE || (kind === "principal" && list.isParty(edit, id))) continue;
      const note = (detail: string): void => list.add(edit, kind, id, detail);
      if (unbounded) note(UNDER_RUN);
      else if (judgesAccess(policy) && theirs.principal.closestPattern(text) === NONE)
        note("its events are a stranger's in the other version");
      else if (
        !pattern &&
        onEach.length > 0 &&
        (joinings.length > 0 || here.membership.standing(id).obl.meets(obliged))
      )
        note("a duty for every member goes only to the principals that the policy names");
    }
  }
  const named = new Set(namedByEvents(policy));
  for (const id of ours.category.ids()) {
    const name = ours.category.name(id);
    if (across.category[id] !== NONE) continue;
    if (unbounded) list.add(edit, "category", id, UNDER_RUN);
    else if (!judgesAccess(there.policy)) list.add(edit, "category", id, "with no category, no access is judged");
    else if (named.has(name) && !hasStandIn(here, id) && !there.policy.families.some(({ form }) => covers(form, name)))
      list.add(edit, "category", id, "an event can put someone in it by its name");
  }
}

/** What reactions can remove must be the same word for word: an edge that is implied today may be all that is left. */
function compareRemovable(side: Side, ours: Removable, theirs: Removable, list: LatentList): void {
  const { here, there, across } = side;
  const { unbounded } = new PossibleChanges(here);
  const why = unbounded ? UNDER_RUN : "a reaction can undo that";
  const note = (edge: Edge, fact: string): void => {
    if (!list.isShown(edge)) list.addEdge(edge, `${TENSES[side.edit]} ${fact}; ${why}`);
  };
  const isIn = (kind: "category" | "action" | "resource", { to }: Link): string =>
    `in ${quoted(here.names(kind).name(to))}`;
  const isAssigned = ({ link, basis }: Assignment): boolean => {
    const twin = there.membership.link(
      across.principal[link.from] as number,
      across.category[link.to] as number,
      basis,
    );
    return twin !== undefined && !twin.alone === !link.alone;
  };
  const isGranted = ({ kind, category, action, resource }: Grant): boolean =>
    !!there.grants[kind].find(
      across.category[category] as number,
      across.action[action] as number,
      across.resource[resource] as number,
    );
  for (const each of ours.assignments) {
    if (!isAssigned(each)) note(linkEdge(side, "principal", each.link), isIn("category", each.link));
  }
  for (const grant of ours.grants) {
    if (!isGranted(grant)) note(grantEdge(side, grant), `stated: ${grantFact(here, grant)}`);
  }
  const values = new Map(theirs.attributes.map(({ principal, name, value }) => [`${principal} ${name}`, value]));
  for (const { principal, name, value } of ours.attributes) {
    if (values.get(`${across.principal[principal]} ${name}`) === value) continue;
    const fact = `${TENSES[side.edit]} has ${quoted(`${name} = ${JSON.stringify(value)}`)}`;
    list.add(
      side.edit,
      "principal",
      principal,
      `${fact}; ${unbounded ? why : "a `when` may act on that after a `set`"}`,
    );
  }
  for (const kind of unbounded ? (["category", "action", "resource"] as const) : []) {
    const linksOf = ({ policy }: PolicyState): readonly (Link & { auth?: boolean; obl?: boolean })[] =>
      kind === "category" ? policy.inclusions : policy.groups[kind];
    const stated = new Set(linksOf(there).map(({ from, to, auth, obl }) => [from, to, auth, obl].join()));
    for (const link of linksOf(here)) {
      const twin = [across[kind][link.from], across[kind][link.to], link.auth, link.obl].join();
      if (!stated.has(twin)) note(linkEdge(side, kind, link), isIn(kind, link));
    }
  }
}

function watchedBy(state: PolicyState, { grants }: Removable): Watched[] {
  const form = (kind: EntityKind, id: number): Form => formOf(state.names(kind).get(id));
  // With a `run` effect, every edge is compared word for word.
  const revocable = (new PossibleChanges(state).unbounded ? [] : grants).map((grant) => ({
    ...grant,
    category: form("category", grant.category),
    action: form("action", grant.action),
    resource: form("resource", grant.resource),
  }));
  return watchedIn(state.policy, revocable);
}

/** `watched` is of the new version, and then of the old. */
function compareStates(sides: Sides, watched: readonly Watched[][], list: LatentList, when: string): void {
  const states = [sides.new.here, sides.old.here];
  const compareAccess = (end: string): void => {
    for (const example of examplesOfChange(sides, list)) {
      list.addEdge(example.edge, `${exampleWords(sides.new.here, example)}${end}`);
    }
  };
  compareAccess(when);
  // Under a ban, a permit changes no decision, and a forbid none either. But they make and settle conflicts.
  const bans = states.map(({ grants }) => grants.ban.all());
  without(states, [], bans, () => compareAccess(`${when}, but for a ban, which conflicts with a permit`));
  for (const [at, side] of [sides.new, sides.old].entries()) {
    const byKind = listsBy(watched[at] ?? [], ({ kind }) => kind);
    compareMembers(side, byKind.get("category") ?? [], list, when);
    for (const kind of ["action", "resource"] as const) compareGroups(side, kind, byKind.get(kind) ?? [], list);
  }
}

function exampleWords(state: PolicyState, { principal, item, shift }: Example): string {
  const name = state.principals.names.label(principal);
  const category = joinedBy(name);
  const who = category === undefined ? quoted(name) : `whoever joins ${quoted(category)}`;
  const what = typeof item === "string" ? quoted(item) : accessWords(accessIn(state, ...item));
  return `${who} ${VERBS[shift]} ${what}`;
}

/** Who is, in one version only, in a category that a rule looks at. */
function compareMembers(side: Side, watched: readonly Watched[], list: LatentList, when: string): void {
  const { here, there, across } = side;
  const possible = new PossibleChanges(here);
  for (const [route, rules] of listsBy(watched, (each) => each.route)) {
    const found = rules.flatMap((rule) => {
      const { form } = rule;
      const ids = route === ROUTES.bans ? possible.namedBy([form], "auth").categories : fitting(here.categories, form);
      return ids.map((category) => ({ ...rule, category }));
    });
    const byCategory = listsBy(found, ({ category }) => category);
    for (const { edge, principals, items } of openings(side, route, byCategory)) {
      if (when && list.isTold(edge)) continue;
      for (const { category, which, ofEvents } of items) {
        const twin = across.category[category] as number;
        const differs = (id: number): boolean =>
          twin === NONE || !reaches(there, route, twin, across.principal[id] as number);
        if ((!ofEvents && list.isShown(edge)) || !principals.some(differs)) continue;
        const place = `${route.passesUp ? "at or above" : "in"} ${quoted(here.categories.name(category))}`;
        const fact = `${TENSES[side.edit]} ${place}, which ${which}`;
        list.addEdge(edge, fact + when);
      }
    }
  }
}

/** What is, in one version only, under an action or a resource that a rule looks at. */
function compareGroups(side: Side, kind: "action" | "resource", watched: readonly Watched[], list: LatentList): void {
  const { here, there, across } = side;
  const { names, order } = here.entities(kind);
  const isInThere = (id: number, top: number): boolean =>
    there.entities(kind).order.reaches(across[kind][id] as number, across[kind][top] as number);
  const links = here.policy.groups[kind].filter(({ from, to }) => !isInThere(from, to));
  const found = order.allAbove(links.map(({ to }) => to)).flatMap((top) => {
    const entity = names.get(top);
    const rule = watched.find(({ form }) => (form.pattern ? covers(form, entity.text) : mayGive(form, entity)));
    return rule ? { ...rule, top } : [];
  });
  const byTop = listsBy(found, ({ top }) => top);
  for (const link of links) {
    const edge = linkEdge(side, kind, link);
    for (const { top, which, ofEvents } of beyond(order, link.to, false, byTop, (id) => isInThere(link.from, id))) {
      if (!ofEvents && list.isShown(edge)) continue;
      list.addEdge(edge, `${TENSES[side.edit]} in ${quoted(names.name(top))}, which ${which}`);
    }
  }
}
