// Each finding against its definition, tried on every principal, action and resource of a random policy.
import fc from "fast-check";
import { expect, test } from "vitest";
import { decide } from "../../../src/analysis/decision.js";
import type { Grant } from "../../../src/compile/policy.js";
import type { Code } from "../../../src/source/diagnostic.js";
import type { Span } from "../../../src/source/source.js";
import { findingsOf, fixed } from "../../support/findings.js";
import { policyFrom } from "../../support/policy.js";
import { staticPolicy } from "../../support/untidy-policies.js";

type Edge = { from: number; to: number };

function leads(edges: readonly Edge[], from: number, to: number) {
  const seen = new Set([from]);
  for (const node of seen) for (const edge of edges) if (edge.from === node) seen.add(edge.to);
  return seen.has(to);
}

function worldOf(text: string) {
  const { policy, state } = policyFrom(text);
  const orders = {
    auth: policy.inclusions.filter(({ auth }) => auth),
    obl: policy.inclusions.filter(({ obl }) => obl),
  };
  const direct = (principal: number) => [...state.membership.standing(principal).direct.keys()];
  const isIn = (principal: number, category: number, order: "auth" | "obl" = "auth") =>
    direct(principal).some((each) => leads(orders[order], each, category));
  const reaches = ({ kind, category }: Grant, principal: number) =>
    kind === "ban" ? direct(principal).some((each) => leads(orders.auth, category, each)) : isIn(principal, category);
  const requests = ({ action, resource }: { action: number; resource: number }) =>
    state.actions.order
      .allBelow([action])
      .flatMap((each) => state.resources.order.allBelow([resource]).map((other) => [each, other] as const));
  const covers = (grant: Grant, action: number, resource: number) =>
    requests(grant).some(([each, other]) => each === action && other === resource);
  const all = (kind: Grant["kind"]) => [...policy.grants].filter((grant) => grant.kind === kind);
  const applies = (kind: Grant["kind"], principal: number, action: number, resource: number) =>
    all(kind).filter((grant) => reaches(grant, principal) && covers(grant, action, resource));
  const principals = state.principals.names.ids();
  return { policy, state, orders, principals, direct, isIn, reaches, requests, covers, all, applies };
}

/** Holds the statements that have a finding, as often as they have it, to those that should. */
function holds(code: Code, expected: (world: ReturnType<typeof worldOf>) => Span[]) {
  let seen = 0;
  fc.assert(
    fc.property(staticPolicy, (text) => {
      const world = worldOf(text);
      const { statements } = world.policy.files[0] ?? { statements: [] };
      const numbers = (spans: Span[]) =>
        spans.map((span) => statements.findLastIndex(({ start }) => start <= span.start)).sort();
      const found = findingsOf(code, text).map(({ span }) => span);
      expect(numbers(found)).toEqual(numbers(expected(world)));
      seen += found.length;
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 120) },
  );
  expect(seen).toBeGreaterThan(0);
}

test("conflict", () =>
  holds("conflict", ({ principals, all, reaches, requests, applies }) =>
    [...new Set(all("ban").map(({ origin }) => origin.span))].flatMap((statement) => {
      const permits = all("ban")
        .filter(({ origin }) => origin.span === statement)
        .flatMap((ban) =>
          principals
            .filter((id) => reaches(ban, id))
            .flatMap((id) => requests(ban).map(([a, r]) => [id, a, r] as const)),
        )
        .flatMap((triple) => (applies("forbid", ...triple).length > 0 ? [] : applies("permit", ...triple)));
      return [...new Set(permits.map(({ origin }) => origin.span))].map(() => statement);
    }),
  ));

test("shadowed", () =>
  holds("shadowed", ({ state, orders, principals, all, reaches, covers, applies }) =>
    state.grants.permit
      .all()
      .filter((permit) => {
        const { category, action, resource } = permit;
        const members = principals.filter((id) => reaches(permit, id));
        if (members.length > 0) return members.every((id) => applies("forbid", id, action, resource).length > 0);
        return all("forbid").some(
          (forbid) => covers(forbid, action, resource) && leads(orders.auth, category, forbid.category),
        );
      })
      .map(({ origin }) => origin.span),
  ));

test("ban-not-inherited", () =>
  holds("ban-not-inherited", ({ state, principals, isIn, requests }) => {
    const escaped = (ban: Grant) =>
      principals.some(
        (id) => isIn(id, ban.category) && requests(ban).some(([a, r]) => decide(state, id, a, r) === "grant"),
      );
    return [
      ...new Set(
        state.grants.ban
          .all()
          .filter(escaped)
          .map(({ origin }) => origin.span),
      ),
    ];
  }));

test.each(["obliged-but-denied", "obliged-but-not-permitted"] as const)("%s", (code) =>
  holds(code, ({ policy, state, principals, isIn, requests }) =>
    policy.obligations
      .filter(({ holders, categories, action, resource: { literals, pattern, slots } }) => {
        const resource = state.resources.names.find(literals[0] ?? "", pattern || slots.length > 0);
        const names = state.resources.names.under("r/");
        // The one template stands for every name under `r/`, but not for what is merely declared in such a pattern.
        const roots = slots.length > 0 ? names.filter((id) => !state.resources.names.get(id).pattern) : [resource];
        const points =
          slots.length > 0
            ? state.actions.order.allBelow([action]).flatMap((a) => names.map((r) => [a, r] as const))
            : [];
        const tasks = roots.flatMap((root) => requests({ action, resource: root })).concat(points);
        const answers = principals
          .filter((id) => categories.some(({ to }) => isIn(id, to, "obl")))
          .filter((id) => holders !== "each" || !state.principals.names.get(id).pattern)
          .map((id) => tasks.map(([a, r]) => decide(state, id, a, r)));
        return (holders === "any" && answers.length > 0 ? [answers.flat()] : answers).some((own) =>
          code === "obliged-but-denied"
            ? own.every((answer) => answer === "deny")
            : !own.includes("grant") && own.includes("undetermined"),
        );
      })
      .map(({ statement }) => statement),
  ),
);

test("unused resources", () => {
  fc.assert(
    fc.property(staticPolicy, (text) => {
      const { state, principals } = worldOf(text);
      const { names, order } = state.resources;
      const isGranted = (r: number) =>
        principals.some((id) => state.actions.names.ids().some((a) => decide(state, id, a, r) === "grant"));
      const unreached = names.ids().filter((id) => names.get(id).declared && !order.allBelow([id]).some(isGranted));
      const found = findingsOf("unused", text).filter(({ message }) => message.includes("on resource"));
      expect(found.map(({ span }) => span.start)).toEqual(unreached.map((id) => names.get(id).span.start));
    }),
  );
});

test("once the reported edges are gone, no edge is redundant or stated twice", () => {
  fc.assert(
    fc.property(staticPolicy, (text) => {
      const { policy, state, orders, all } = worldOf(fixed(text));
      const others = <Item>(items: readonly Item[], item: Item) => items.filter((each) => each !== item);
      for (const link of policy.inclusions.filter(({ from, to }) => from !== to)) {
        const own = (["auth", "obl"] as const).filter((order) => link[order]);
        expect(own.every((order) => leads(others(orders[order], link), link.from, link.to))).toBe(false);
      }
      for (const link of policy.assignments) {
        const rest = others(policy.assignments, link).filter(({ from }) =>
          state.principals.order.reaches(link.from, from),
        );
        const paths = rest.filter(({ from, to }) => to !== link.to || from === link.from);
        const implied = [orders.auth, orders.obl].every((order) => paths.some(({ to }) => leads(order, to, link.to)));
        const carries = ({ category }: Grant) =>
          leads(orders.auth, category, link.to) && !rest.some(({ to }) => leads(orders.auth, category, to));
        expect(implied && !all("ban").some(carries)).toBe(false);
      }
      for (const grant of [...all("permit"), ...all("ban")]) {
        const alike = others(all(grant.kind), grant).filter(
          ({ action, resource }) => action === grant.action && resource === grant.resource,
        );
        const implies = ({ category }: Grant) =>
          grant.kind === "ban"
            ? leads(orders.auth, category, grant.category)
            : leads(orders.auth, grant.category, category);
        expect(alike.some(implies)).toBe(false);
      }
      for (const { categories } of policy.obligations) {
        for (const link of categories)
          expect(others(categories, link).some(({ to }) => leads(orders.obl, link.to, to))).toBe(false);
      }
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 200) },
  );
});

test.each(["f/${p}/x", "f/${p}${p}"])("a family without end, in %s, is a finding, not a failure", (parent) => {
  const text = `category "f/\${p}" in "${parent}"\nprincipal ann in "f/1"`;
  expect(findingsOf("syntax", text)).toMatchObject([{ message: expect.stringContaining("without end") }]);
});
