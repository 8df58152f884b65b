import fc from "fast-check";
import { expect, test } from "vitest";
import { decide } from "../../../../src/analysis/decision.js";
import { answerView } from "../../../../src/report/picture/views/answer.js";
import { CLINIC, grantsIn, namesIn, policyGraphOf } from "../../../support/pictures.js";
import { staticPolicy } from "../../../support/untidy-policies.js";

const ask = (words: string) => answerView(policyGraphOf(CLINIC), words.split(" ")[0], words.split(" ").slice(1));

test("a denial shows the ban, and the permit that it overrides", () => {
  const view = ask("can ann read record/vip");
  expect(grantsIn(view)).toEqual(["ban doctor: read record/vip", "permit staff: read record/*"]);
  expect(view.notes[0]).toContain("whose decision is deny");
});

test("a ban that does not pass down is not on the path", () => {
  const view = ask("can sue read record/vip");
  expect(grantsIn(view)).toEqual(["permit staff: read record/*"]);
  expect(namesIn(view, "C")).toEqual(["doctor", "staff", "surgeon"]);
  expect(namesIn(view, "R")).toEqual(["record/*", "record/vip"]);
});

test("with no path, the principal's categories are shown", () => {
  const view = ask("can vic read log");
  expect([grantsIn(view), namesIn(view, "C")]).toEqual([[], ["visitor"]]);
  expect(view.notes[0]).toContain("undetermined");
});

test("the other questions", () => {
  expect(namesIn(ask("who-can write log"), "P")).toEqual(["abe", "ann", "sue"]);
  expect(grantsIn(ask("what-can ned"))).toEqual(["forbid nurse: write log", "permit staff: read record/*"]);
  expect(namesIn(ask("members nurse"), "P")).toEqual(["ned"]);
  expect(namesIn(ask("categories sue"), "C")).toEqual(["doctor", "staff", "surgeon"]);
  expect(namesIn(ask("obligations ian"), "O")).toEqual(["tell"]);
  expect(namesIn(ask("obligations ned"), "O")).toEqual([]);
});

test("the paths of a request agree with its decision", () => {
  fc.assert(
    fc.property(staticPolicy, (text) => {
      const policy = policyGraphOf(text);
      const { state } = policy;
      const leaves = ({ names, order }) => names.ids().filter((id) => order.childrenOf(id).length === 0);
      for (const who of state.principals.names.ids()) {
        for (const action of leaves(state.actions)) {
          for (const resource of leaves(state.resources)) {
            const names = [
              state.principals.names.name(who),
              state.actions.names.name(action),
              state.resources.names.name(resource),
            ];
            const grants = grantsIn(answerView(policy, "can", names));
            const drawn = grants.some((grant) => !grant.startsWith("permit"))
              ? "deny"
              : grants.length > 0
                ? "grant"
                : "undetermined";
            expect(drawn).toBe(decide(state, who, action, resource));
          }
        }
      }
    }),
    { numRuns: 60 },
  );
});
