// Which schemes are in which, and which rules name them.
import type { Policy, Reference, Scheme } from "../../../compile/policy.js";
import { Hierarchy } from "../../state/hierarchy.js";
import type { StatedEdge } from "./spans.js";

export type Parent = Scheme["parents"][number];

/** What a scheme hands to a parent for each parameter: one of its own variables, by slot, or a name. */
export type ParentArguments = readonly (number | string)[];

export function handedTo(parent: Parent): ParentArguments {
  return parent.arguments.map((form) => form?.slots[0] ?? form?.literals[0] ?? "");
}

export function parentKey(parent: Parent): string {
  return JSON.stringify([parent.scheme, handedTo(parent)]);
}

export function edgeOfParent({ statement, span }: Parent): StatedEdge {
  return { statement, terms: [span] };
}

/** Every place where a rule names a scheme. */
export function referencesIn({ obligations, nevers, reactions, lookBacks }: Policy): Reference[] {
  return [
    ...obligations.flatMap(({ after, before, unless, paused }) => [after, before, unless, paused?.from, paused?.until]),
    ...[...nevers, ...reactions].map(({ trigger }) => trigger),
    ...lookBacks.flatMap(({ scheme, since }) => [scheme, since]),
  ].filter((reference) => reference !== undefined);
}

/** Which scheme is in which, whatever the arguments. */
export function schemeOrder(schemes: readonly Scheme[]): Hierarchy {
  const order = new Hierarchy(schemes.length);
  for (const { index: from, parents } of schemes) {
    for (const { scheme: to, statement } of parents) order.link(from, to, { from, to, origin: { span: statement } });
  }
  return order;
}
