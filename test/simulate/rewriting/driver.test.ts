import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { edgeFault } from "../../../src/analysis/graph/typing.js";
import { graphJson } from "../../../src/portgraph/graph-json.js";
import { Session } from "../../../src/rewrite/session.js";
import { ROOT } from "../../support/cli.js";
import { scriptOf } from "../../support/rewriting.js";
import { simulated } from "../../support/simulation.js";

const POLICY = `
action read, sign, shut, hire, brief
resource "r/*"
category staff
principal ann, bob in staff
permit staff to [read, sign, shut, hire, brief] "r/*"
event seen($who, $r) = $who read "r/\${r}"
event shut($r) = _ shut "r/\${r}"
event hired($who) = _ hire _ where whom == $who
event dated($who, $due) = $who hire _ where due == $due
obligation own: staff must sign "r/\${r}" after seen($self, $r) before shut($r) within 10s
obligation second: any staff except $who must brief "r/\${r}" after seen($who, $r)
obligation welcome: staff must brief "r/0"
obligation someone: any staff must shut "r/0"
obligation dated: staff must shut "r/9" after dated($self, $due) by $due
on hired($who) { assign $who to staff }`;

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

  test("keeps only the last event and the pending duties if nobody is to see it", () => {
    const graph = graphAfter({ tracker: "rewrite" });
    expect(graph.index("E").nodes.size).toBe(1);
    expect(
      new Set(
        graph
          .index("D")
          .nodes.toArray()
          .map((node) => node.get("state")),
      ),
    ).toEqual(new Set(["pending"]));
  });
});
