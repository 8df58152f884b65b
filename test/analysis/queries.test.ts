import fc from "fast-check";
import { expect, it } from "vitest";
import { askedRegion } from "../../src/analysis/asked.js";
import { can, categories, members, whatCan, whoCan } from "../../src/analysis/queries.js";
import { placeOf } from "../../src/source/source.js";
import { NaiveState } from "../support/model/naive-state.js";
import { ACTIONS, CATEGORIES, PRINCIPALS, RESOURCES, worlds } from "../support/model/worlds.js";
import { policyFrom } from "../support/policy.js";
import { inOrder } from "../support/simulation.js";

const actions = fc.constantFrom(...ACTIONS, "b7");
const resources = fc.constantFrom(...RESOURCES, "d/13", "d/12*", "d/2*", "d/2/x", "d*", "*");

it("answers who can, wholly or partly, as the axioms do", () => {
  fc.assert(
    fc.property(worlds, fc.constantFrom(...ACTIONS), resources, (world, action, resource) => {
      const { state } = policyFrom(world.text);
      const naive = new NaiveState(world.policy);
      const asked = { action, resource };
      const expected = PRINCIPALS.flatMap((who) => {
        const granted = naive.decide(who, asked) === "grant";
        const all = naive.requests(asked).every((request) => naive.decide(who, request) === "grant");
        if (granted) return [[who, all ? "all" : "most"]];
        if (naive.canSome(who, asked)) return [[who, "part"]];
        if (naive.reaching(who, asked).has("permit")) return [[who, "excluded"]];
        const above = PRINCIPALS.filter((each) => each.endsWith("*") && who.startsWith(each.slice(0, -1)));
        return above.some((pattern) => naive.canSome(pattern, asked)) ? [[who, "none"]] : [];
      });
      const found = whoCan(state, askedRegion(state, "action", action), askedRegion(state, "resource", resource));
      expect(inOrder(found.map(({ principal, share }) => [principal, share]))).toEqual(inOrder(expected));
    }),
    { numRuns: 120 },
  );
});

it("cites lines that, with the declarations, give the same answer by themselves", () => {
  fc.assert(
    fc.property(worlds, fc.constantFrom(...PRINCIPALS, "s-9"), actions, resources, (world, who, action, resource) => {
      const ask = (text) => {
        const { state } = policyFrom(text);
        const [p, a, r] = [
          ["principal", who],
          ["action", action],
          ["resource", resource],
        ].map(([kind, name]) => askedRegion(state, kind, name));
        return can(state, p, a, r);
      };
      const { decision, because } = ask(world.text);
      expect(decision).toBe(new NaiveState(world.policy).decide(who, { action, resource }));
      const cited = new Set(because.map(({ span }) => placeOf(span).line));
      const isDeclaration = (line) => /^(action|resource|category|principal) /.test(line) && !/ (in|when) /.test(line);
      const kept = world.text.split("\n").filter((line, i) => cited.has(i + 1) || isDeclaration(line));
      expect(ask(kept.join("\n")).decision).toBe(decision);
    }),
    { numRuns: 120 },
  );
});

it("lists members, categories and permissions as the axioms do", () => {
  fc.assert(
    fc.property(worlds, fc.constantFrom(...PRINCIPALS), fc.constantFrom(...CATEGORIES), (world, who, category) => {
      const { state } = policyFrom(world.text);
      const naive = new NaiveState(world.policy);
      const id = askedRegion(state, "principal", who).own;
      const row = (name, principal, each) => ({
        name,
        direct: naive.direct(principal).includes(each),
        auth: naive.isMember(principal, each),
        obl: naive.isMember(principal, each, "obligations"),
      });
      const belongs = ({ auth, obl }) => auth || obl;
      expect(inOrder(members(state, state.categories.find(category)))).toEqual(
        inOrder(PRINCIPALS.map((each) => row(each, each, category)).filter(belongs)),
      );
      expect(inOrder(categories(state, id))).toEqual(
        inOrder([...naive.categories].map((each) => row(each, who, each)).filter(belongs)),
      );
      expect(inOrder(whatCan(state, id).granted)).toEqual(
        inOrder(naive.requests().filter((request) => naive.decide(who, request) === "grant")),
      );
    }),
    { numRuns: 100 },
  );
});
