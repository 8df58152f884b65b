import fc from "fast-check";

const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, i) => `${prefix}${i}`);
const some = (most: number, ...lists: string[][]) =>
  fc.array(fc.tuple(...lists.map((list) => fc.constantFrom(...list))), { maxLength: most });

const P = ["p0", "p1", "pq0", "p*", "pq*", "z"];
const C = numbered("c", 5);
const A = ["a0", "a1", "b0", "a*"];
const R = ["r0", "r1", "rs0", "t0", "r*", "rs*"];
const quoted = (names: string[]) => names.map((name) => `"${name}"`);
const plain = (names: string[]) => names.filter((name) => !name.endsWith("*"));

/** The names of every policy below, patterns among them. */
export const NAMES = { P, C, A, R };

/** Small policies with patterns, groups and both orders, whose hierarchies may have cycles. */
export const smallPolicies = fc
  .record({
    assignments: some(6, quoted(P), C),
    inclusions: some(7, C, C, ["", "", "for permissions", "for obligations"]),
    actionGroups: some(2, quoted(A), plain(A)),
    resourceGroups: some(3, quoted(R), plain(R)),
    grants: some(7, ["permit", "permit", "permit", "ban", "forbid"], C, quoted(A), quoted(R)),
    obligations: some(3, C, quoted(A), quoted(R)),
  })
  .map((policy) =>
    [
      `principal ${quoted(P)}\ncategory ${C}\naction ${quoted(A)}\nresource ${quoted(R)}`,
      ...policy.assignments.map(([p, c]) => `principal ${p} in ${c}`),
      ...policy.inclusions.map(([c, d, order]) => `category ${c} in ${d} ${order}`),
      ...policy.actionGroups.map(([a, group]) => `action ${a} in ${group}`),
      ...policy.resourceGroups.map(([r, group]) => `resource ${r} in ${group}`),
      ...policy.grants.map(([kind, c, a, r]) => `${kind} ${c} to ${a} ${r}`),
      ...policy.obligations.map(([c, a, r], i) => `obligation o${i}: ${c} must ${a} ${r}`),
    ].join("\n"),
  );

/** A name that only this entity decides for. */
export const standIn = (name: string) => name.replace("*", "~");
