import type { Command } from "commander";
import { merge } from "../shards/merge.js";
import { PartialFile } from "../shards/partial-file.js";
import { policyDigest } from "../shards/split.js";
import { CbacoError } from "../source/error.js";
import { concludedRun, leftOutNotes, type RunFlags } from "./history-run.js";
import { addExamples } from "./options.js";
import { loadPolicy, type PolicyOptions } from "./policy-options.js";
import { addReportOptions, printReport, type ReportFlags } from "./simulation-report.js";

export function register(program: Command): void {
  const command = program
    .command("merge")
    .description("join the results of all shards into the report of a single run")
    .argument("<partial...>", "what `simulate --partial` wrote, one for each shard")
    .option("-p, --policy <file>", "refuse results that are not from this policy")
    .action(mergeShards);
  addExamples(addReportOptions(command), "cbaco merge results/*.part --format json");
}

async function mergeShards(paths: string[], options: PolicyOptions & RunFlags & ReportFlags): Promise<void> {
  const files = paths.map((path) => new PartialFile(path));
  const wanted = options.policy === undefined ? undefined : policyDigest(await loadPolicy(options));
  const other = wanted && files.find(({ head }) => head.parts[0]?.policy !== wanted);
  if (other) throw new CbacoError(`${other.path} is from another policy than ${options.policy}`);
  const { simulation, head } = merge(files, !options.summary);
  const { parts } = head;
  const loaded = { path: head.policyPath, policy: simulation.policy, strategies: new Map() };
  const run = concludedRun(
    loaded,
    parts.flatMap((part) => part.paths),
    options,
    simulation,
    {
      notes: [...parts.flatMap(({ notes }) => notes), ...leftOutNotes(simulation)],
      warnings: parts.flatMap(({ warnings }) => warnings),
      unjudged: simulation.leftOut,
      mustHaveEvents: true,
    },
  );
  await printReport(run, options);
}
