import { expect, test } from "vitest";
import { simulated } from "../support/simulation.js";

const TEAMS = Array.from({ length: 20 }, (_, n) => n);
const POLICY = [
  'action join, open, read\nresource "file/*"\ncategory guest\nprincipal ann in guest',
  "event joining($who, $team) = $who join $team\nevent opening($file) = _ open $file",
  'on joining($who, $team) { assign $who to "team/${team}" }\non opening($file) { permit guest to read $file }',
  'category "team/${n}"\npermit "team/${n}" to read "file/${n}"',
  ...TEAMS.map((n) => `assert ann cannot read "file/${n}"\nassert nobody in guest and "team/${n}"`),
  'assert nobody can read "file/9*"',
].join("\n");

test.each([
  ["join", "7", ['assert ann cannot read "file/7"', 'assert nobody in guest and "team/7"']],
  ["open", "file/3", ['assert ann cannot read "file/3"']],
  ["open", "file/95", ['assert nobody can read "file/9*"']],
])("among many assertions, `%s %s` breaks just those that it concerns", (action, resource, broken) => {
  const { report } = simulated(POLICY, [{ time: 1, subject: "ann", action, resource }]);
  expect(report.assertions.map(({ line }) => POLICY.split("\n")[line - 1])).toEqual(broken);
});
