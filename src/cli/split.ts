import { type Command, InvalidArgumentError } from "commander";
import { visible } from "../report/visible.js";
import { EVERY_SHARD, planFor, type RulePlan } from "../shards/plan.js";
import { split } from "../shards/split.js";
import { seesHistory } from "../simulate/rewriting/sees-history.js";
import { CbacoError } from "../source/error.js";
import { counted, figure, listed, quoted } from "../source/wording.js";
import { addHistoryOptions, type HistoryFlags } from "./history-options.js";
import { noEvents, preparedRun } from "./history-run.js";
import { addExamples, wholeNumber } from "./options.js";
import { addPolicyOption, type LoadedPolicy, loadPolicy, type PolicyOptions } from "./policy-options.js";
import { Progress } from "./progress.js";
import { tell, withOutput } from "./streams.js";

/** Each has a file open while a history is split. */
const MOST_SHARDS = 1000;

interface Options extends PolicyOptions, HistoryFlags {
  readonly shards: number;
  readonly output: string;
  readonly part?: readonly [part: number, parts: number];
}

export function register(program: Command): void {
  const command = program
    .command("split")
    .description("divide a history into shards that can be simulated apart, and then merged")
    .argument("<history...>", "files or folders, as for simulate");
  addPolicyOption(command)
    .requiredOption("--shards <n>", "how many shards to write", shardCount)
    .requiredOption("-o, --output <folder>", "where to write them, as FOLDER/0, FOLDER/1 and so on")
    .option("--part <i/m>", "these files are part I of M, which other runs split side by side", partOf)
    .action(splitHistory);
  addHistoryOptions(command);
  addExamples(
    command,
    "cbaco split logs --shards 8 -o shards",
    "cbaco split logs/march --part 3/12 --shards 8 -o shards",
  );
}

function shardCount(text: string): number {
  const count = wholeNumber(text);
  if (count < 1 || count > MOST_SHARDS) throw new InvalidArgumentError(`It must be from 1 to ${figure(MOST_SHARDS)}.`);
  return count;
}

function partOf(text: string): [number, number] {
  const [part = 0, parts = 0] = /^\d{1,6}\/\d{1,6}$/.test(text) ? text.split("/").map(Number) : [];
  if (parts < 1 || part > parts) throw new InvalidArgumentError("Write it as 1/4 to 4/4, or as 0/4 to 3/4.");
  return [part, parts];
}

async function splitHistory(paths: string[], options: Options): Promise<void> {
  if (options.output === "-" || options.output === "") throw new CbacoError("--output needs the name of a folder");
  const loaded = await loadPolicy(options);
  const { policy, strategies } = loaded;
  refuseUnsplittable(loaded);
  const { shards, output: folder, part: [part, parts] = [1, 1] } = options;
  const plan = planFor(policy, shards);
  const copiesAll = strategies.size > 0;
  const progress = new Progress();
  const { reading } = await preparedRun(loaded, options, { keeps: "totals", reading: { onProgress: progress.update } });
  const { info, sizes } = await split({ policy, strategies, plan, paths, reading, folder, part, parts }).finally(() =>
    progress.end(),
  );
  for (const message of info.notes) tell({ severity: "note", message });
  for (const warning of info.warnings) tell({ severity: "warning", ...warning });
  const { events } = info.counts;
  if (events === 0 && parts === 1) throw noEvents(paths);
  const copies = sizes.reduce((sum, size) => sum + size, -events);
  const lines = [
    ...[...plan.rules.values()].map(ruleWords),
    ...(copiesAll ? ["a `run` effect may rename or regroup anything, so every event is copied to every shard"] : []),
    ...(!copiesAll && policy.reactions.length > 0 ? ["the events that fire reactions are copied to every shard"] : []),
    `Wrote ${counted(events, "event")} and ${counted(copies, "copy", "copies")} to ${counted(shards, "shard")} in ${folder}; the largest has ${figure(Math.max(...sizes))}.`,
  ];
  await withOutput(undefined, (output) => output.write(lines.map((line) => `${visible(line)}\n`).join("")));
}

function refuseUnsplittable({ path, policy, strategies }: LoadedPolicy): void {
  for (const effect of [...policy.reactions, ...policy.sanctions].flatMap(({ effects }) => effects)) {
    const strategy = effect.kind === "run" ? strategies.get(effect.name) : undefined;
    if (!strategy || !seesHistory(strategy)) continue;
    throw new CbacoError(
      `${path} cannot be split: this effect may look at any event or duty, and a shard has only some`,
      {
        span: effect.span,
        hint: "give each node of its rules a type other than `E` and `D`, or run `cbaco simulate` on the whole history",
      },
    );
  }
}

function ruleWords({ rule, route, copied, fulfilment }: RulePlan): string {
  const name = quoted(rule.name);
  if (route === EVERY_SHARD) return `${name} has an \`on violated\`, so every shard follows all its duties`;
  if (typeof route === "number") return `${name} has no key, so it runs whole on shard ${route}`;
  const everywhere = [
    ...(copied.length > 0 ? [`the events of ${listed(copied.map((scheme) => quoted(scheme.name)))}`] : []),
    ...(fulfilment?.by === "shard" ? ["the events that may fulfil it"] : []),
  ];
  const copies = everywhere.length > 0 ? `; every shard gets ${everywhere.join(", and ")}` : "";
  return `${name} is split by $${rule.variables[route.slot]}${copies}`;
}
