import type { Table } from "../../files/table/read-table.js";
import { CbacoError } from "../../source/error.js";
import { listed, quoted } from "../../source/wording.js";
import { spellName } from "../../syntax/policy/spelling.js";
import { CategoryNames } from "../category-names.js";
import type { Imported, Warning } from "../imported.js";
import { fileNames } from "../layout.js";
import { Outline } from "../outline.js";
import { type Grant, readGrants } from "./grants.js";
import { type Links, NO_LINKS, readHierarchy, readMembers } from "./links.js";
import { suspects } from "./suspects.js";

export interface Tables {
  readonly members?: Table;
  readonly grants: Table;
  readonly hierarchy?: Table;
}

export function importCsv(tables: Tables): Imported {
  const members = tables.members ? readMembers(tables.members) : NO_LINKS;
  const hierarchy = tables.hierarchy ? readHierarchy(tables.hierarchy) : NO_LINKS;
  const read = readGrants(tables.grants);
  const grants = withOneHolder(read.grants, members, hierarchy);
  if (grants.length === 0) throw new CbacoError(`${tables.grants.path} has no grants`);
  if (tables.members && members.roles.size === 0) throw new CbacoError(`${tables.members.path} has no members`);
  if (!tables.members && grants.some(({ role }) => role !== "")) {
    throw new CbacoError(`${tables.grants.path} grants to roles, but nothing says who is in them`, {
      hint: "add --members FILE, with the columns `user,role`",
    });
  }
  const given = [tables.members, tables.grants, tables.hierarchy].flatMap((table) => table ?? []);
  return {
    text: outlineOf(grants, members, hierarchy).text([`Imported from ${fileNames(given.map(({ path }) => path))}.`]),
    warnings: [
      ...given.flatMap(aboutFile),
      ...given.flatMap(({ path, leftOut }) => leftOut.map((what) => ({ message: `${path}: ${what}` }))),
      ...members.warnings,
      ...read.warnings,
      ...hierarchy.warnings,
      ...aboutBothHolders(read.grants, tables),
      ...aboutUsersAsRoles(read.grants, grants, tables),
      ...suspects(grants, members, hierarchy),
    ],
  };
}

/** Settles whether each grant is to a user or to a role. A column such as `subject` may hold both kinds. */
function withOneHolder(grants: readonly Grant[], members: Links, hierarchy: Links): Grant[] {
  const roles = new Set(hierarchy.roles.keys());
  for (const links of [members, hierarchy])
    for (const above of links.roles.values()) for (const role of above) roles.add(role);
  return grants.map((grant) => {
    const { user, role } = grant;
    if (user === "") return grant;
    if (role !== "") return members === NO_LINKS ? { ...grant, role: "" } : { ...grant, user: "" };
    return roles.has(user) && !members.roles.has(user) ? { ...grant, user: "", role: user } : grant;
  });
}

function aboutFile({ path, rows, guessedEncoding }: Table): Warning[] {
  if (rows.length === 0) return [{ message: `${path} has no rows` }];
  const hint = "if names come out wrong, name the encoding with --encoding";
  return guessedEncoding ? [{ message: `${path} is not UTF-8, and was read as Windows-1252`, hint }] : [];
}

function aboutBothHolders(grants: readonly Grant[], tables: Tables): Warning[] {
  if (!grants.some(({ user, role }) => user !== "" && role !== "")) return [];
  const [holder, hint] = tables.members
    ? ["role", "without --members it grants to the user alone"]
    : ["user", "with --members, which may be the same file, it grants to the role"];
  return [{ message: `${tables.grants.path}: a row with both a user and a role grants to the ${holder}`, hint }];
}

function aboutUsersAsRoles(read: readonly Grant[], settled: readonly Grant[], { grants }: Tables): Warning[] {
  const names = new Set(settled.filter(({ role }, at) => role !== "" && read[at]?.role === "").map(({ role }) => role));
  if (names.size === 0) return [];
  const message = `${grants.path}: a grant to ${listed([...names].map(quoted))} goes to all in the role of that name`;
  return [{ message, hint: "if it is a user, give it a row in the file of --members" }];
}

function outlineOf(grants: readonly Grant[], members: Links, hierarchy: Links): Outline {
  const outline = new Outline();
  const names = new CategoryNames();
  const category = (role: string): string => names.name(`role ${role}`, role);
  for (const [role, parents] of hierarchy.roles) {
    outline.declare("category", category(role));
    for (const parent of parents) outline.declare("category", category(role), category(parent));
  }
  for (const [user, roles] of members.roles) {
    outline.declare("principal", spellName(user));
    for (const role of roles) outline.declare("principal", spellName(user), category(role));
  }
  // Roles get their names before users do, so that a role is never the one renamed.
  for (const { role } of grants) if (role !== "") category(role);
  for (const { effect, user, role, action, resource } of grants) {
    const holder = role === "" ? names.name(`user ${user}`, user) : category(role);
    if (role === "") outline.declare("principal", spellName(user), holder);
    outline.rule(effect, holder, [spellName(action)], [spellName(resource)]);
  }
  return outline;
}
