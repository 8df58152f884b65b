import type { Matcher } from "./matcher.js";

/** Which fields of a request, by their place, make its principal, its action and its resource. */
export interface Shape {
  readonly subject: number | undefined;
  readonly action: number | undefined;
  readonly resource: readonly number[];
}

const SUBJECT = /^(sub|subj|subject|user|username|user_?id|uid|principal|role|who)$/i;
const ACTION = [/^(act|action)$/i, /^(method|verb|op|operation|perm|permission)$/i];
const RESOURCE = /^(obj|object|res|resource|path|url|uri|dom|domain|tenant|org)$/i;

/** Goes by the fields' names, then by what `g` is asked about, then by the usual order. */
export function shapeOf(names: readonly string[], matcher: Matcher): Shape {
  const named = (...patterns: RegExp[]): number | undefined =>
    patterns.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at >= 0);
  const unknown = [...names.keys()].filter(
    (at) => ![SUBJECT, RESOURCE, ...ACTION].some((pattern) => pattern.test(names[at] ?? "")),
  );
  const member = matcher.calls.find(({ name }) => name === "g")?.items[0];
  const subject =
    named(SUBJECT) ??
    unknown.find((at) => member?.kind === "request" && member.field === at) ??
    unknown.find((at) => at === 0);
  const action = named(...ACTION) ?? (names.length > 2 ? unknown.findLast((at) => at !== subject) : undefined);
  return { subject, action, resource: [...names.keys()].filter((at) => at !== subject && at !== action) };
}
