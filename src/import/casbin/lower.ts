import { entry } from "../../source/multimap.js";
import { spellName } from "../../syntax/policy/spelling.js";
import { CategoryNames } from "../category-names.js";
import { Outline } from "../outline.js";
import type { Roles } from "./roles.js";
import type { Rule } from "./rules.js";
import type { Audience, Role } from "./scopes.js";
import type { Shape } from "./shape.js";
import { keyOf, type Term } from "./terms.js";

/** Writes the roles and the rules in the words of a policy. */
export function lower(rules: readonly Rule[], roles: Roles, shape: Shape): Outline {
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
  return outline;
}

function spell({ text, prefix }: Term): string {
  return spellName(text, prefix);
}
