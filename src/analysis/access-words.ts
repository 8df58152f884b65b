// An action on a resource, in words. A cluster's are given as kubectl's, so `get@prod` on `secrets:db` reads
// "get secrets named db in prod".

import type { Policy } from "../compile/policy.js";
import { quoted } from "../source/wording.js";
import { RESOURCES } from "../syntax/kubernetes-names.js";
import type { PolicyState } from "./state/policy-state.js";

export interface Access {
  readonly action: string;
  readonly resource: string;
  /** These two only for an imported cluster. Without one, it is about every namespace, or every object. */
  readonly namespace?: string;
  readonly name?: string;
}

type Quote = (word: string) => string;

/** From the names that a policy or an event has. */
export function accessOf({ names }: Policy, action: string, resource: string): Access {
  if (!names.action.parts) return { action, resource };
  const [verb = "*", namespace] = names.action.parts.read(action) ?? [action];
  const parts = names.resource.parts?.read(resource);
  return { action: verb, resource: parts ? RESOURCES.write(parts.slice(0, 3)) : resource, namespace, name: parts?.[3] };
}

export function accessIn({ policy, actions, resources }: PolicyState, action: number, resource: number): Access {
  return accessOf(policy, actions.names.label(action), resources.names.label(resource));
}

export function accessWords(access: Access): string {
  return `${quoted(access.action)} ${targetWords([access], quoted)}`;
}

/** What comes after the action. All of them must be in one namespace, or in none. */
export function targetWords(accesses: readonly Access[], quote: Quote): string {
  const objects = accesses.map(
    ({ resource, name }) =>
      quote(resource) + (name === undefined ? "" : name === "" ? " with no name" : ` named ${quote(name)}`),
  );
  const namespace = accesses[0]?.namespace;
  return objects.join(", ") + (namespace === undefined ? "" : ` in ${quote(namespace)}`);
}
