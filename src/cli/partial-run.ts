// `cbaco simulate SHARD --partial FILE`. A shard has no verdict of its own, so it exits with 0 whenever its file is written.
import { runShard } from "../shards/run-shard.js";
import { engineFor } from "../simulate/engine-choice.js";
import { CbacoError } from "../source/error.js";
import { nowOn } from "./history-run.js";
import type { LoadedPolicy } from "./policy-options.js";
import { tell } from "./streams.js";

interface PartialFlags {
  readonly partial: string;
  readonly summary?: boolean;
  readonly now?: string;
  readonly maxSteps?: number;
}

export async function simulateShard(
  loaded: LoadedPolicy,
  paths: readonly string[],
  flags: PartialFlags,
): Promise<void> {
  const [folder = "", another] = paths;
  if (another !== undefined)
    throw new CbacoError("--partial takes one shard", { hint: "run it once for each, with a file for each" });
  if (flags.partial === "-" || flags.partial === "") throw new CbacoError("--partial needs the name of a file");
  const { engine, inGraph } = await engineFor(loaded, { maxSteps: flags.maxSteps });
  if (inGraph)
    throw new CbacoError(
      `${loaded.path} has a \`run\` effect that may look at any event or duty, and a shard has only some`,
    );
  const { shard, shards } = runShard({
    policy: loaded.policy,
    strategies: loaded.strategies,
    policyPath: loaded.path,
    engine,
    folder,
    output: flags.partial,
    hasRows: !flags.summary,
    nowOn: (clock) => nowOn(clock, flags.now),
  });
  tell({
    severity: "note",
    message: `wrote the result of shard ${shard} to ${flags.partial}; \`cbaco merge\` gives the verdict from all ${shards}`,
  });
}
