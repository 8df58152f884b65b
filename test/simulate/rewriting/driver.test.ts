import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { edgeFault } from "../../../src/analysis/graph/typing.js";
import { graphJson } from "../../../src/portgraph/graph-json.js";
import { Session } from "../../../src/rewrite/session.js";
import { ROOT } from "../../support/cli.js";
import { scriptOf } from "../../support/rewriting.js";
import { simulated, started } from "../../support/simulation.js";

const POLICY = `
action read, sign, shut, hire, brief
resource "r/*"
category staff
principal ann, bob in staff
permit staff to [read, sign, shut, hire, brief] "r/*"
event seen($who, $r) = $who read "r/\${r}"
event shut($r) = _ shut "r/\${r}"
event hired($recruit) = _ hire _ where whom == $recruit
event dated($who, $due) = $who hire _ where due == $due
obligation own: staff must sign "r/\${r}" after seen($self, $r) before shut($r) within 10s
obligation second: any staff except $who must brief "r/\${r}" after seen($who, $r)
obligation welcome: staff must brief "r/0"
obligation someone: any staff must shut "r/0"
obligation dated: staff must shut "r/9" after dated($self, $due) by $due
on hired($recruit) { assign $recruit to staff }`;

const EVENTS = [
  [1, "ann", "read", "r/1"],
  [2, "ann", "sign", "r/1"],
  [3, "bob", "brief", "r/1"],
  [4, "bob", "read", "r/2"],
  [5, "ann", "shut", "r/2"],
  [6, "ann", "read", "r/3"],
  [7, "ann", "hire", "r/0", { whom: "cy", due: 0 }],
].map(([time, subject, action, resource, rest]) => ({ time, subject, action, resource, ...rest }));

const run = (strategy?: string, options = {}) => simulated(POLICY, EVENTS, { strategy, now: 100, ...options });

/** The duties that each obligation has in each state, as in `own violated 2`. */
function tally({ report }): string[] {
  const words = report.duties.map(({ obligation, state }) => `${obligation} ${state}`);
  return [...new Set(words)].sort().map((word) => `${word} ${words.filter((other) => other === word).length}`);
}

describe("a copy of the standard rules", () => {
  const text = readFileSync(join(ROOT, "policies/std/duties.strat"), "utf8");
  const without = (...rules: string[]) => {
    const definitions = new RegExp(`^rule (${rules.join("|")}) \\{.*?^\\}`, "gms");
    return run(text.replace(definitions, "").replace(new RegExp(`one\\((${rules.join("|")})\\)`, "g"), "fail"));
  };
  const whole = [
    ...["own fulfilled 1", "own violated 2", "second fulfilled 1", "second pending 2"],
    ...["someone pending 1", "welcome pending 3"],
  ];

  test("does what the monitor does", () => {
    expect(tally(run(text))).toEqual(whole);
    expect(run(text).json).toBe(run(undefined, { tracker: "monitor" }).json);
  });

  test("fulfils nothing without the rules that fulfil", () => {
    expect(without("fulfilByHolder", "fulfilByMember").report.summary).toMatchObject({ duties: 10, fulfilled: 0 });
  });

  test("violates nothing without the rules that violate", () => {
    expect(without("violateByDeadline", "violateByClosing").report.summary).toMatchObject({ duties: 10, violated: 0 });
  });

  test.each([
    ["openForMember", "own"],
    ["openForBinding", "second"],
    ["openOnJoining", "welcome"],
    ["openAtStart", "someone"],
  ])("without %s opens no `%s` duty, and all the others", (rule, obligation) => {
    expect(tally(without(rule))).toEqual(whole.filter((line) => !line.startsWith(obligation)));
  });

  test("issues a duty that is already overdue without `invalidate`", () => {
    expect(run(text).report.summary.invalid).toBe(1);
    expect(tally(without("invalidate"))).toContain("dated violated 1");
  });

  test("processes no event without the rules that move `now`", () => {
    expect(without("firstNow").report.summary).toMatchObject({ unprocessed: 7, fulfilled: 0 });
    expect(without("moveNow").report.summary).toMatchObject({ unprocessed: 6, fulfilled: 0 });
  });
});

describe("a user's strategy", () => {
  const withRule = (rule: string) => run(`rule mine { ${rule} }\n#processEvent#; try(one(mine))`);
  const warningsOf = ({ simulation }) => simulation.warnings.list().map(({ message }) => message);

  test.each(["id", "fail"])("`%s` gives no duty", (strategy) => {
    expect(run(strategy).report).toMatchObject({ duties: [], summary: { unprocessed: 7 } });
  });

  test("may skip an event, and goes on with the next", () => {
    const skipping = run(
      "rule second { match e: E { number == 2 }, e.Out { Arity == 0 } }\nnot(match(second)); #processEvent#",
    );
    expect(skipping.report.summary.unprocessed).toBe(1);
    expect(tally(skipping)).toContain("own violated 3");
  });

  test("may move a deadline", () => {
    const { report } = withRule('match d: D { state == "pending", deadline < 500e6 } set d.deadline = 500e6');
    expect(report.duties.find(({ resource, obligation }) => resource === "r/3" && obligation === "own")).toMatchObject({
      state: "pending",
      deadline: 500,
    });
  });

  test("may settle a duty, and open one of its own", () => {
    expect(
      tally(withRule('match d: D { state == "pending", obligation == "welcome" } set d.state = "violated"')),
    ).toContain("welcome violated 3");
    const opened = withRule(`match e: E { now == true, number == 1 }
      add d: D { obligation = "own", state = "pending", holder = "bob", resource = "r/7" }`);
    expect(tally(opened)).toContain("own pending 1");
  });

  test("may delete a duty as soon as it is settled", () => {
    const pruning = 'rule prune { match d: D { obligation == "own", state != "pending" } delete d blackhole d }';
    expect(run(`${pruning}\n#processEvent#; repeat(one(prune))`).json).toBe(run().json);
  });

  test("may change the policy, and a new member then gets the duties that need no event", () => {
    const { report } = withRule(`match e: E { now == true, number == 2 }, c: C
      add p: P { ent = "dee" }, p -- c { type = "PC" }`);
    expect(report.duties.filter(({ holder }) => holder === "dee")).toHaveLength(1);
    expect(report.summary.changes).toBe(2);
  });

  const own = 'match d: D { obligation == "own" }';
  test.each([
    [`${own} set d.state = "waived"`, 1, "needs a `state`"],
    [`${own} set d.deadline = "soon"`, 1, "needs a time in microseconds"],
    [`${own} unset d.holder`, 1, "needs text as its `holder`"],
    [`${own} where d.state == "fulfilled" set d.holder = "bob"`, 2, "it changed the `holder`"],
    [`${own}, e: E { number == 3 } set d.state = "pending"`, 3, "is settled, and never changes"],
    [
      'match d: D { obligation == "second" }, e: E { number == 2 } delete d blackhole d',
      2,
      "must first be fulfilled or violated",
    ],
    [`${own} set d.type = "E"`, 1, "a `DP` edge joins"],
    ["match e: E add d: D", 1, "needs the name of one of the policy's obligations"],
    ["match e: E { now == false } set e.now = true", 2, "2 events are `now`"],
    ['match e: E, c: C add e -- c { type = "EP" }', 1, "a `EP` edge joins"],
  ])("stops at `%s`", (rule, event, fault) => {
    expect(() => withRule(rule)).toThrow(new RegExp(`^rule \`mine\` .* at event ${event}: .*${fault}`));
  });

  test("is warned if it skips the reactions, or fails when only the clock moves", () => {
    expect(warningsOf(run("#advanceNow#"))).toEqual([expect.stringContaining("did not run the policy's reactions")]);
    expect(warningsOf(run('(one(firstNow))orelse(one(moveNow)); update("react")'))).toEqual([
      expect.stringContaining("only the clock had moved"),
    ]);
  });

  test("may not take reactions back", () => {
    expect(() => run("if(#processEvent#)then(#processEvent#)")).toThrow(/undid a change .* at event 7/);
  });

  test("is stopped if it never ends", () => {
    expect(() => run("rule any { match e: E }\nrepeat(one(any))", { maxSteps: 50 })).toThrow(/50 steps.*at event 1/);
  });
});

describe("the graph after a history", () => {
  const graphAfter = (options) => run(undefined, options).simulation.engine.graph.graph;

  test("has the paper's edges, one `now`, and nothing auxiliary", () => {
    const graph = graphAfter({ keepsHistory: true });
    const edges = graph.edges.toArray();
    expect(edges.flatMap((edge) => edgeFault(edge) ?? (edge.get("aux") ? edge.type : []))).toEqual([]);
    expect(edges.map(({ type }) => type)).toEqual(expect.arrayContaining("DP DPr DE EE EP EA ER EG".split(" ")));
    expect(graph.find("E", "now", true).map((node) => node.get("number"))).toEqual([7]);
    const [signed] = graph.find("D", "ent", "(ann, sign, r/1)");
    expect(signed.edges("DE").map((edge) => `${edge.get("ev")} ${edge.to.node.get("ent")}`)).toEqual(["i e1", "f e2"]);
    expect(JSON.parse(JSON.stringify(graphJson(graph)))).toEqual(graphJson(graph));
  });

  test("answers a query about duties", () => {
    const graph = graphAfter({ keepsHistory: true });
    new Session(graph).run(scriptOf('repeat(one(markDuty("violated"))); #explainDuties#; #paint#').main);
    const marked = (type) =>
      graph.find(type, "viewMark", type === "D" ? "answer" : "path").map((node) => node.get("ent"));
    expect(marked("D")).toEqual(["(bob, sign, r/2)", "(ann, sign, r/3)"]);
    expect(marked("E")).toEqual(["e4", "e5", "e6"]);
    expect(graph.find("E", "viewColor", "lightblue").map((node) => node.get("ent"))).toEqual(["e7"]);
  });

  test("keeps only the last event, and the pending and overdue duties, if nobody is to see it", () => {
    const graph = graphAfter({ tracker: "rewrite" });
    const others = Array.from(graph.index("D").nodes).filter((node) => node.get("state") !== "pending");
    expect(graph.index("E").nodes.size).toBe(1);
    expect(others.map((node) => node.get("ent"))).toEqual(["(ann, sign, r/3)"]);
  });
});

const RENTALS = `
action rent, bring, extend, lose, close, reopen, inspect, pay
category client, barred
principal ida, joe in client
event rented($who, $bike) = $who rent $bike
event lost($bike) = _ lose $bike
event closed = _ close _
event reopened = _ reopen _
event swapped in closed, reopened = _ extend _
obligation return: client must bring $bike after rented($self, $bike) unless lost($bike) within 10s
  paused from closed until reopened
obligation fee: any client must pay $bike after rented(_, $bike) within 3s
obligation service: anyone except $who must inspect $bike after rented($who, $bike) within 3s
obligation deposit: client must pay $bike where amount >= 50 after rented($self, $bike) within 3s
on violated return { assign $self to barred for 5s }`;

const RIDES = [
  [0, "ida", "rent", "b1"],
  [1, "ida", "pay", "b1", { amount: 10 }],
  [1, "ida", "inspect", "b1"],
  [2, "joe", "inspect", "b1"],
  [2, "ida", "pay", "b1", { amount: 50 }],
  [2, "joe", "rent", "b2"],
  [3, "joe", "lose", "b2", { attempt: { marks: [] } }],
  [4, undefined, "close", "shop"],
  [6, undefined, "extend", "shop"],
  [9, undefined, "reopen", "shop"],
  [10, "joe", "pay", "b2", { amount: 60, attempt: { marks: [] } }],
  [11, "joe", "pay", "b2", { amount: 60 }],
  [12, "ida", "inspect", "b2"],
  [13, "joe", "lose", "b2"],
  [30, "ida", "bring", "b1"],
].map(([time, subject, action, resource, rest]) => ({ time, subject, action, resource, ...rest }));

describe("cancelling, pausing and lateness", () => {
  const text = readFileSync(join(ROOT, "policies/std/duties.strat"), "utf8");
  const outcomes = (strategy) =>
    simulated(RENTALS, RIDES, { strategy }).report.duties.map(
      ({ obligation, resource, state, deadline, settledBy, lateEvent }) =>
        `${obligation} ${resource}: ${state} by ${settledBy}, due ${deadline}, late ${lateEvent}`,
    );
  const whole = [
    "return b1: violated by null, due 15, late 15",
    "fee b1: fulfilled by 2, due 3, late null",
    "service b1: fulfilled by 4, due 3, late null",
    "deposit b1: fulfilled by 5, due 3, late null",
    "return b2: cancelled by 14, due 17, late null",
    "fee b2: violated by null, due 5, late 12",
    "service b2: violated by null, due 5, late 13",
    "deposit b2: violated by null, due 5, late 12",
  ];

  test("are the same in both engines, with the sanction", () => {
    const { json, report } = simulated(RENTALS, RIDES, { tracker: "monitor" });
    expect(outcomes(text)).toEqual(whole);
    expect(report.changes).toHaveLength(2);
    for (const options of [{ tracker: "rewrite" }, { keepsHistory: true }, { strategy: text }]) {
      expect(simulated(RENTALS, RIDES, options).json).toBe(json);
    }
  });

  test.each([
    ["cancelDuty", ["return b2"]],
    ["pauseDuty", ["return b1", "return b2"]],
    ["resumeDuty", ["return b1", "return b2"]],
    ["fulfilByAnyone", ["service b1"]],
    ["fulfilOnCondition", ["deposit b1"]],
    ["lateByHolder", ["return b1"]],
    ["lateByMember", ["fee b2"]],
    ["lateByAnyone", ["service b2"]],
    ["lateOnCondition", ["deposit b2"]],
  ])("are the work of rules: without %s, only %j differ", (rule, duties) => {
    const changed = outcomes(text.replace(`one(${rule})`, "fail")).filter((line) => !whole.includes(line));
    expect(changed.map((line) => line.split(":")[0])).toEqual(duties);
  });

  test("a run that keeps its events in the graph can be dumped and loaded at any of them", () => {
    const strategy =
      'rule count { match e: E { !has(seen) }, c: C { ent == "barred" } set e.seen = true, c.n = coalesce(c.n, 0) + 1 }\n#processEvent#; repeat(one(count))';
    const end = ({ simulation, report }) => [
      report.summary,
      graphJson(simulation.engine.graph.graph).nodes.map(({ id, ...node }) => node),
    ];
    const expected = end(simulated(RENTALS, RIDES, { strategy }));
    for (const cut of [1, 8, 11, 14]) {
      const first = started(RENTALS, { strategy });
      first.feed(RIDES, 0, cut);
      const second = started(RENTALS, { strategy, from: JSON.parse(JSON.stringify(first.simulation.dump())) });
      second.feed(RIDES, cut);
      expect(end(second.finish())).toEqual(expected);
    }
  });
});

describe("a copy of the rules of release 0.1.0", () => {
  const strategy = readFileSync(join(ROOT, "test/simulate/rewriting/fixtures/duties-0.1.0.strat"), "utf8");

  test("gives the same duties as the standard ones", () => {
    expect(run(strategy).json).toBe(run().json);
  });

  test("is stopped by an obligation with a clause that it would ignore", () => {
    expect(() => simulated(RENTALS, RIDES, { strategy })).toThrow("copy the rules that open duties");
  });
});
