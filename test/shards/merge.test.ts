import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Chalk } from "chalk";
import fc from "fast-check";
import { expect, test } from "vitest";
import { linkUses } from "../../src/compile/uses.js";
import { replayHistory } from "../../src/history/replay.js";
import { writeSimulationJson } from "../../src/report/simulation/data.js";
import { writeSimulationText } from "../../src/report/simulation/text.js";
import { merge } from "../../src/shards/merge.js";
import { PartialFile } from "../../src/shards/partial-file.js";
import { planFor } from "../../src/shards/plan.js";
import { runShard } from "../../src/shards/run-shard.js";
import { split } from "../../src/shards/split.js";
import { doubtWarnings } from "../../src/simulate/doubt-warnings.js";
import { graphEngine, showsHistory } from "../../src/simulate/graph-engine.js";
import { Simulation } from "../../src/simulate/simulation.js";
import { plainLog } from "../../src/syntax/policy/log-description.js";
import { folderWith } from "../support/cli.js";
import { KEYED_RULES, keyedWorldOf } from "../support/model/keyed-worlds.js";
import { rewrittenWorlds } from "../support/model/rewrites.js";
import { ruleWorlds } from "../support/model/rule-worlds.js";
import { filesOf, policyFrom } from "../support/policy.js";

/** A process never writes the same output twice. */
let made = 0;

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 32);
const LOG = 'log "*.jsonl" {\n  attempt where outcome == "failed"\n}\n';
const PLAIN = new Chalk({ level: 0 });

const layouts = fc.noBias(
  fc.record({
    shards: fc.integer({ min: 1, max: 5 }),
    parts: fc.integer({ min: 1, max: 3 }),
    order: fc.constantFrom("in order", "dealt out", "newest first"),
    hasNow: fc.boolean(),
  }),
);

/** The events as the lines of some files: cut in order, dealt out like cards, or each file backwards. */
function historyFiles({ events, zone }, { parts, order }) {
  const lines = events.map(({ attempt, ...event }) =>
    JSON.stringify({ ...event, time: zone ? new Date(event.time * 1000).toISOString() : event.time }),
  );
  const partOf = (at) => (order === "dealt out" ? at % parts : Math.floor((at * parts) / lines.length));
  return Array.from({ length: parts }, (_, part) => {
    const own = lines.filter((_, at) => partOf(at) === part);
    return `${(order === "newest first" ? own.reverse() : own).join("\n")}\n`;
  });
}

async function printed(simulation) {
  const summary = simulation.summary();
  const warnings = [...doubtWarnings(simulation, summary), ...simulation.warnings.list()];
  const run = { simulation, summary, warnings, policyPath: "policy.cbaco", historyPaths: ["history"] };
  let text = "";
  const output = { write: (part) => (text += part), paint: PLAIN };
  writeSimulationJson(output, run);
  await writeSimulationText(output, run, true);
  return `${text}${simulation.leftOut} left out, and ${simulation.knowsNobody ? "nobody" : "somebody"} is known`;
}

async function expectSingleRunsReport(world, layout, scratch) {
  const { policy } = policyFrom(world.text + LOG);
  const { strategies } = linkUses(policy, filesOf({ "rules.strat": world.rules ?? "" }));
  fc.pre(!showsHistory({ strategies }));
  const engine = graphEngine({ strategies });
  const folder = join(scratch, "shards");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const paths = historyFiles(world, layout).map((text, part) => {
    writeFileSync(join(scratch, `${part}.jsonl`), text);
    return join(scratch, `${part}.jsonl`);
  });
  const reading = {
    attributes: policy.eventAttributes,
    logs: policy.logs.map(plainLog),
    map: { subject: "subject", resource: "resource" },
    timezone: world.zone,
    ties: "reverse",
    attempts: world.events.some(({ attempt }) => attempt?.skipped) ? "skip" : undefined,
  };
  const now = layout.hasNow ? (world.seed % 2 ? world.now : world.events.at(-3).time) * 1e6 : undefined;

  const single = await replayHistory(
    paths,
    reading,
    (clock) => new Simulation(policy, { clock, engine, keeps: "all", now }),
  );
  single.sink.finish();
  single.sink.addCounts(single);

  const plan = planFor(policy, layout.shards);
  for (const [at, path] of paths.entries()) {
    await split({ policy, strategies, plan, paths: [path], reading, folder, part: at + 1, parts: paths.length });
  }
  const files = Array.from({ length: layout.shards }, (_, shard) => {
    const output = join(folder, `${made++}.part`);
    const request = { policy, strategies, policyPath: "policy.cbaco", engine, output, hasRows: true, nowOn: () => now };
    runShard({ ...request, folder: join(folder, String(shard)) });
    return new PartialFile(output);
  });
  expect(await printed(merge(files.reverse(), true).simulation)).toBe(await printed(single.sink));
  return plan;
}

test.each([
  ["random policies with reactions, look-backs and clocks", ruleWorlds, RUNS],
  ["random policies that users' rules rewrite", rewrittenWorlds, Math.ceil(RUNS / 4)],
])("split, run and merge give the single run's report on %s", async (_, worlds, numRuns) => {
  const scratch = folderWith();
  const routes = new Set();

  await fc.assert(
    fc.asyncProperty(worlds, layouts, async (world, layout) => {
      const plan = await expectSingleRunsReport(world, layout, scratch);
      for (const { route } of plan.rules.values()) routes.add(typeof route);
    }),
    { numRuns },
  );
  expect([...routes].sort(), "some rules have a key, and some have none").toEqual(["number", "object"]);
});

test.each(Object.entries(KEYED_RULES))("a key is followed through %s", async (_, rule) => {
  const scratch = folderWith();
  for (let seed = 0; seed < RUNS / 32; seed++) {
    const layout = { shards: 5, parts: 1, order: "in order", hasNow: false };
    const plan = await expectSingleRunsReport(keyedWorldOf(rule, seed), layout, scratch);
    expect([...plan.rules.values()].map(({ route }) => typeof route)).toEqual(["object"]);
  }
});
