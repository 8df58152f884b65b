import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cbaco, folderWith, ROOT } from "../support/cli.js";
import { COUNTER_RULES, COUNTERS } from "../support/random-strategies.js";

const folderFor = (main: string, graph: object = COUNTERS) =>
  folderWith({
    "rules.strat": COUNTER_RULES,
    "main.strat": `use "rules.strat"\n${main}`,
    "g.json": JSON.stringify(graph),
  });

const RUN = "run main.strat --graph g.json";

test("prints each result by what changed, and succeeds if any result does", () => {
  const { status, stdout } = cbaco(RUN, folderFor("all(mark); drop"));
  expect(status).toBe(0);
  expect(stdout).toMatchInlineSnapshot(`
    "result 1: succeeded after 2 steps
      - #1: X { n = 1 }
      position: #2
      banned: #0
    result 2: failed after 1 step, at main.strat:2
      position: #0 and #2
      banned: #1
    result 3: succeeded after 2 steps
      - #1: X { n = 1 }
      position: #0
      banned: #2
    3 results: 2 succeeded, 1 failed
    "
  `);
});

test("--steps prints the derivation, as `replay` does from the trace", () => {
  const folder = folderFor("try(drop; fail); setPos(one(crtGraph)); up");
  const { stdout } = cbaco(`${RUN} --steps --trace t.json`, folder);
  expect(stdout).toMatchInlineSnapshot(`
    "   0  drop with x = #1  (rules.strat:3)
            - #1
       1  the attempt fails, and is undone  (main.strat:2)
    back to the start
       2  setPos  (main.strat:2)
            position: #0
       3  up with x = #0  (rules.strat:2)
            ~ #0.n = 1
       4  result: id

    succeeded after 1 step
      ~ #0.n = 1, was 0
      position: #0
    "
  `);
  expect(stdout.split("\n\n")[0]).toBe(cbaco("replay t.json", folder).stdout.trimEnd());
});

test("a seeded run prints the results that its trace replays to", () => {
  const folder = folderFor("all(up); repeat(ppick(up, mark, {0.5, 0.5}))(2); drop");
  const run = cbaco(`${RUN} --seed 3 --trace t.json --format json`, folder);
  expect(run.json().results).toHaveLength(3);
  expect(cbaco("replay t.json --format json", folder).stdout).toBe(run.stdout);
});

test("a strategy with no success exits with 1, and --main runs another", () => {
  const folder = folderFor("fail");
  expect(cbaco(RUN, folder)).toMatchObject({ status: 1, stdout: "failed after 0 steps, at main.strat:2\n" });
  expect(cbaco(`${RUN} --main up`, folder).status).toBe(0);
});

test("a runaway prints no result and leaves no trace file", () => {
  const folder = folderFor("all(up); try(drop; repeat(id))");
  const { status, stdout, stderr } = cbaco(`${RUN} --max-steps 50 --format json --trace t.json`, folder);
  expect([status, stdout, existsSync(join(folder, "t.json"))]).toEqual([2, "", false]);
  expect(stderr).toContain("--> main.strat:2:20");
});

test("a run that only grows is stopped before it exhausts the heap", () => {
  const folder = folderFor("rule grow { match x: X add y: X, x -- y } repeat(grow)");
  const { status, stderr } = cbaco(RUN, folder, { env: { NODE_OPTIONS: "--max-old-space-size=200" } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("takes too much memory")]);
});

test("warns of a node type that nothing has, and escapes names", () => {
  const graph = { nodes: [{ id: 1, type: "X", ent: "a\u001b[2J", n: 0 }] };
  const { stdout, stderr } = cbaco(RUN, folderFor("rule slip { match x: Z } try(slip); up", graph));
  expect(stderr).toContain("`slip` cannot match: no node has the type `Z`");
  expect(stdout).toContain("~ a\\u001b[2J.n = 1, was 0");
});

test("the interaction net computes 2 × 3, in whatever order", () => {
  for (const seed of [1, 2]) {
    const run = `run arithmetic.strat --graph two-times-three.json --format json --seed ${seed}`;
    const { graph } = cbaco(run, join(ROOT, "policies/interaction-nets")).json().results[0];
    expect(graph).toMatchObject({ nodes: [{ id: "answer", attributes: { value: 6 } }], edges: [] });
  }
});
