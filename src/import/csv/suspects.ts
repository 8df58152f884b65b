import { setAt } from "../../source/multimap.js";
import { listed, quoted } from "../../source/wording.js";
import type { Warning } from "../imported.js";
import type { Grant } from "./grants.js";
import type { Links } from "./links.js";

/** Names that were carried over as they stand, but were probably meant otherwise. */
export function suspects(grants: readonly Grant[], members: Links, hierarchy: Links): Warning[] {
  const held = new Set([...members.roles.values()].flatMap((roles) => [...roles]));
  const ranked = new Set([...hierarchy.roles].flatMap(([role, parents]) => [role, ...parents]));
  const granted = new Set(grants.map(({ role, user }) => role || user));
  const actions = new Set(grants.map(({ action }) => action));
  const resources = new Set(grants.map(({ resource }) => resource));
  const users = members.roles.keys();
  const rolesWithMembers = new Set(held);
  for (const role of rolesWithMembers) for (const above of hierarchy.roles.get(role) ?? []) rolesWithMembers.add(above);
  const permits = grants.filter(({ effect }) => effect === "permit");
  const known = {
    user: new Set([...members.roles.keys(), ...permits.map(({ user }) => user), ""]),
    action: new Set(permits.map(({ action }) => action)),
    resource: new Set(permits.map(({ resource }) => resource)),
  };
  return [
    ...about(
      [users, [...held, ...ranked, ...granted], actions, resources].flatMap(lookAlikes),
      "names that differ only in letter case or width are kept apart:",
      "spell them alike if they are meant to be one",
    ),
    ...about(
      [...members.roles.keys(), ...granted, ...actions, ...resources].filter((name) => name.includes("*")),
      "a `*` is plain text in",
      "to make a pattern of one at the end of a name, remove the `\\` before it in the output",
    ),
    ...about(
      [
        ...[...held, ...actions].filter((name) => /[,;|\n]/.test(name)),
        // A comma is common in the name of a person or a document.
        ...[...members.roles.keys(), ...granted, ...resources].filter((name) => /[;|\n]/.test(name)),
      ].filter((name) => !name.includes("=")),
      "a cell is one name, not a list, in",
      "give each name a row of its own",
    ),
    ...about(
      [...held].filter((role) => !granted.has(role) && !ranked.has(role)),
      "no grant names the role",
      "a role must be spelled alike in all files, letter case included",
    ),
    ...about(
      grants.map(({ role }) => role).filter((role) => role !== "" && !rolesWithMembers.has(role)),
      "nobody is in the role",
      "its grants and denials reach no one; check its spelling in all files",
    ),
    ...about(
      grants
        .filter(({ effect }) => effect === "forbid")
        .flatMap((grant) =>
          (["user", "action", "resource"] as const).flatMap((part) =>
            known[part].has(grant[part]) ? [] : grant[part],
          ),
        ),
      "a denial changes nothing, as only denials name",
      "check the spelling",
    ),
    ...about(
      [...members.roles.keys()].filter((user) => held.has(user) && !members.roles.get(user)?.has(user)),
      "a user and a role are kept apart though both are named",
      "roles inside roles go in the file of --hierarchy",
    ),
  ];
}

function lookAlikes(names: Iterable<string>): string[] {
  const spellings = new Map<string, Set<string>>();
  for (const name of names) setAt(spellings, name.normalize("NFKC").toLowerCase()).add(name);
  return [...spellings.values()].flatMap((alike) => (alike.size > 1 ? [...alike] : []));
}

function about(names: readonly string[], words: string, hint: string): Warning[] {
  return names.length === 0 ? [] : [{ message: `${words} ${listed([...new Set(names)].map(quoted))}`, hint }];
}
