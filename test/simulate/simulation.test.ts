import { expect, it } from "vitest";
import { dutyWords } from "../../src/report/simulation/wording.js";
import { simulated } from "../support/simulation.js";

const POLICY = `action read, join, leave
resource "home/*"
category staff
permit staff to "*" "home/*"
`;

const event = (subject, action, resource, more = {}) => ({ time: 1, subject, action, resource, ...more });
const warningsOf = ({ simulation }) => simulation.warnings.list().map(({ message }) => message);

it("matches a subject that holds the template's separator", () => {
  const text = `${POLICY}event own($who, $file) = $who read "home/\${who}-\${file}"`;
  const events = [event("mary-jane", "read", "home/mary-jane-cv"), event("mary-jane", "read", "home/mary-cv")];
  expect(simulated(text, events).ET).toEqual([[1, "own"]]);
});

it("counts an event as incomplete if an attribute that it binds is empty", () => {
  const text = `${POLICY}event opened($case) = _ read _ where case == $case`;
  const { report, ET } = simulated(text, [event("ann", "read", "home/a", { case: "" })]);
  expect([ET, report.summary.incomplete]).toEqual([[], 1]);
});

it("does not pass what a pattern lacks to a principal that has it", () => {
  const text = `${POLICY}category unvetted when not vetted == true
forbid unvetted to read "home/*"
principal "temp-*" in staff
principal temp-1 with vetted = true
principal temp-2`;
  const events = ["temp-1", "temp-2", "temp-3"].map((who) => event(who, "read", "home/a"));
  expect(simulated(text, events).report.accesses.map(({ subject }) => subject)).toEqual(["temp-2", "temp-3"]);
});

it("warns of a family's name that reads back with other values", () => {
  const text = `${POLICY}category "team/\${org}-\${id}"
event joined($who, $org, $id) = $who join "home/\${org}/\${id}"
on joined($who, $org, $id) { assign $who to "team/\${org}-\${id}" }`;
  const run = simulated(text, [event("ann", "join", "home/a/b-c"), event("ann", "join", "home/x-y/z")]);
  expect(warningsOf(run)).toEqual([
    "category `team/x-y-z` was made of `x-y` and `z`, but its name reads as `x` and `y-z` (once, at event 2)",
  ]);
});

it("warns apart of each thing that keeps a principal a member", () => {
  const text = `${POLICY}category lead in staff
category staff when years > 1
principal "bot-*" in staff
principal ann in lead
principal bob with years = 2
event left($who) = $who leave _
on left($leaver) { unassign $leaver from staff }`;
  const events = ["ann", "bob", "bot-1", "bot-2"].map((who) => event(who, "leave", "home/a"));
  expect(warningsOf(simulated(text, events))).toEqual([
    expect.stringMatching(/`ann` is in `lead`.*once/),
    expect.stringMatching(/`bot-\*` is in.*2 times/),
    expect.stringMatching(/by its attributes.*once/),
  ]);
});

it("tells a duty on a name that ends in a star from one on a pattern", () => {
  const text = `${POLICY}event seen($r) = _ read $r
    obligation one: anyone must join $r after seen($r)
    obligation all: anyone must join "home/*" after seen(_)`;
  const { report, simulation } = simulated(text, [event("ann", "read", "home/*")]);
  expect(report.duties.map(({ resource, exact }) => [resource, exact?.resource])).toEqual([
    ["home/*", "home/\\*"],
    ["home/*", undefined],
  ]);
  expect([...simulation.ledger.duties()].map(dutyWords)).toEqual([
    "anyone must join home/\\*",
    "anyone must join home/*",
  ]);
});
