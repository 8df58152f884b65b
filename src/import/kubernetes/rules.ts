// What a role's rules allow, in the spelling of `syntax/kubernetes-names.ts`.

import { checkMemory } from "../../source/memory.js";
import { setAt } from "../../source/multimap.js";
import { resourceName } from "../../syntax/kubernetes-names.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { Role, Rule } from "./objects.js";
import { selects } from "./selectors.js";

/** For each verb, the resources as they are written in a policy. In a namespace, a role's URLs count for nothing. */
export function allowedBy({ rules }: Role, inNamespace: boolean): Map<string, Set<string>> {
  const allowed = new Map<string, Set<string>>();
  for (const rule of rules) {
    const objects = rule.resourceNames.length > 0 ? rule.resourceNames : [undefined];
    const resources = inNamespace ? [] : rule.nonResourceURLs.flatMap(spellUrl);
    for (const object of objects) for (const name of resourcesOf(rule, object)) resources.push(spellName(name));
    for (const verb of resources.length > 0 ? rule.verbs.filter((each) => each !== "") : []) {
      checkMemory("the rules of the roles", resources.length);
      for (const resource of resources) setAt(allowed, verb).add(resource);
    }
  }
  return allowed;
}

export function* resourcesOf({ apiGroups, resources }: Rule, object?: string): Generator<string> {
  for (const group of apiGroups) {
    checkMemory("the rules of the roles", resources.length);
    for (const resource of resources) if (resource !== "") yield resourceName(resource, group, object).normalize();
  }
}

/** Whether a rule lacks something that the API server requires, and so matches no request. */
export function isIncomplete({ verbs, apiGroups, resources, nonResourceURLs }: Rule): boolean {
  return verbs.length === 0 || (nonResourceURLs.length === 0 && (apiGroups.length === 0 || resources.length === 0));
}

/** Every path starts with `/`, so a URL that does not matches nothing. */
function spellUrl(url: string): string[] {
  let end = url.length;
  while (url[end - 1] === "*") end--;
  const path = url !== "" && end === 0 ? "/" : url.slice(0, end);
  return path.startsWith("/") ? [spellName(path.normalize(), end < url.length)] : [];
}

/** The roles with rules of their own that an aggregated role selects, directly or through other aggregated ones. */
export function aggregatedInto(role: Role, clusterRoles: readonly Role[]): Role[] {
  const reached = new Set([role]);
  for (const { selectors } of reached) {
    for (const other of selectors ? clusterRoles : []) {
      if (selectors?.some((selector) => selects(selector, other.labels))) reached.add(other);
    }
  }
  return [...reached].filter(({ selectors }) => !selectors);
}
