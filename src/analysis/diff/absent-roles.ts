// A binding to a role that was not imported grants nothing in the policy, but may grant anything in the cluster.

import type { Policy } from "../../compile/policy.js";
import { isBinding } from "../../syntax/kubernetes-names.js";

/** The bindings to absent roles that have a subject or a role that they did not have before. */
export function newBindingsToAbsentRoles(old: Policy, now: Policy): string[] {
  const before = subjectsWithNoRole(old);
  return [...new Set([...subjectsWithNoRole(now)].flatMap(([key, binding]) => (before.has(key) ? [] : binding)))];
}

/** The name of each such binding, under a key for each of its subjects. */
function subjectsWithNoRole({ names, assignments, inclusions }: Policy): Map<string, string> {
  const found = new Map<string, string>();
  if (!names.action.parts) return found;
  const withRole = new Set(inclusions.map(({ from }) => from));
  for (const [subjects, links] of [
    [names.principal, assignments],
    [names.category, inclusions],
  ] as const) {
    for (const { from, to } of links) {
      const { text, span } = names.category.get(to);
      if (withRole.has(to) || !isBinding(text)) continue;
      // Only the comment on the binding's own line names the role.
      const line = span.source.line(span.source.locate(span.start).line);
      found.set(JSON.stringify([line.trim(), subjects.name(from)]), text);
    }
  }
  return found;
}
