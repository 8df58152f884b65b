import { entry } from "../../source/multimap.js";
import { spellName } from "../../syntax/policy/spelling.js";
import { CategoryNames } from "../category-names.js";
import { Outline } from "../outline.js";
import type { Constraint } from "./constraints.js";
import type { Model } from "./model.js";
import type { Roles } from "./roles.js";
import type { Rule } from "./rules.js";
import type { Audience, Role } from "./scopes.js";
import { keyOf, type Term } from "./terms.js";

/** Writes the roles, the rules and the constraints in the words of a policy. */
export function lower(rules: readonly Rule[], roles: Roles, { shape, constraints }: Model): Outline {
  const outline = new Outline();
  const names = new CategoryNames();
  const categories = new Map<Audience, string>();

  function roleCategory({ kind, role, domain }: Role): string {
    const category = names.name(JSON.stringify([kind, role, domain]), domain === "" ? role : `${domain}/${role}`);
    if (roles.isPrincipal(role)) outline.declare("principal", spellName(role), category);
    else outline.declare("category", category);
    return category;
  }

  function categoryOf(audience: Audience): string {
    if (!("principals" in audience)) return roleCategory(audience);
    const category = names.name(JSON.stringify({ of: audience.principals.map(keyOf) }), audience.label);
    for (const principal of audience.principals) outline.declare("principal", spell(principal), category);
    return category;
  }

  /** Casbin's constraints are on the roles of `g`, and take no notice of domains. */
  function inAnyDomain(role: string): string {
    const domains = [...(roles.graph("g").domains.get(role) ?? [])];
    if (domains.includes("")) return roleCategory({ kind: "g", role, domain: "" });
    const category = names.name(JSON.stringify({ inAnyDomain: role }), role);
    outline.declare("category", category);
    for (const domain of domains) outline.declare("category", roleCategory({ kind: "g", role, domain }), category);
    return category;
  }

  function claimsOf(constraint: Constraint): string[] {
    const [role = "", needed = ""] = constraint.roles;
    if (constraint.kind === "at-most") return [`at most ${constraint.limit} in ${inAnyDomain(role)}`];
    if (constraint.kind === "never-together") {
      return constraint.sets.map((set) => `nobody in ${set.map(inAnyDomain).join(" and ")}`);
    }
    // No claim says that one category lies within another, so those who break the constraint are listed.
    const category = names.name(JSON.stringify({ role, needed }), `${role}-without-${needed}`);
    outline.declare("category", category);
    const qualified = new Set(roles.graph("g").withAllHolders([needed]));
    for (const name of roles.graph("g").withAllHolders([role]).slice(1)) {
      if (!qualified.has(name) && roles.isPrincipal(name)) outline.declare("principal", spellName(name), category);
    }
    return [`nobody in ${category}`];
  }

  for (const kind of roles.ofSubject) {
    for (const [domain, members] of roles.graph(kind).members) {
      for (const [role, holders] of members) {
        const category = roleCategory({ kind, role, domain });
        for (const name of holders) {
          if (roles.isRole(name)) outline.declare("category", roleCategory({ kind, role: name, domain }), category);
          else outline.declare("principal", spellName(name), category);
        }
      }
    }
  }
  for (const [field, kind] of roles.groups) {
    const sort = field === shape.action ? "action" : "resource";
    for (const [group, members] of roles.graph(kind).members.get("") ?? []) {
      for (const member of members) outline.declare(sort, spellName(member), spellName(group));
    }
  }
  for (const { effect, audience, remarks, ...rule } of rules) {
    const category = entry(categories, audience, () => categoryOf(audience));
    const [actions, resources] = [rule.actions.map(spell), rule.resources.map(spell)];
    if (effect) outline.rule(effect, category, actions, resources, remarks);
    else outline.mention(actions, resources, remarks);
  }
  for (const constraint of constraints) outline.assert(`${constraint.place}: ${constraint.text}`, claimsOf(constraint));
  return outline;
}

function spell({ text, prefix }: Term): string {
  return spellName(text, prefix);
}
