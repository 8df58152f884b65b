// `cbaco watch`: its flags. The work is in live-run.ts.
import { type Command, Option } from "commander";
import { SECOND } from "../source/dates/calendar.js";
import { acceptOption, failOnOption } from "./fail-on.js";
import { addHistoryOptions } from "./history-options.js";
import type { WatchFlags } from "./live-run.js";
import { addExamples, wholeNumber } from "./options.js";
import { addPolicyOption } from "./policy-options.js";
import { addStateOptions, duration } from "./state-options.js";

export function register(program: Command): void {
  const command = program
    .command("watch")
    .description("follow a growing log, and print each finding as it happens")
    .argument("<log>", "a file or a pipe of JSON Lines, CSV or plain lines; - is standard input");
  addPolicyOption(command)
    .addOption(new Option("--format <format>", "json is one object a line").choices(["text", "json"]).default("text"))
    .option("--remind <duration>", "tell of a pending duty this long before its deadline, such as 1h", duration)
    .addOption(
      new Option("--clock <clock>", "whether deadlines pass by the wall clock, or only by the log's times")
        .choices(["wall", "events"])
        .default("wall"),
    );
  const lateness = new Option("--lateness <duration>", "hold events and deadlines this long, to put them in order");
  addStateOptions(command, lateness.default(SECOND, "1s"))
    .addOption(failOnOption())
    .addOption(acceptOption())
    .option("--max-steps <n>", "stop a strategy that takes more steps on one event", wholeNumber)
    .action(async (path: string, flags: WatchFlags) => (await import("./live-run.js")).watch(path, flags));
  addHistoryOptions(command);
  addExamples(
    command,
    "cbaco watch /var/log/app/audit.jsonl --remind 1h --state watch.state",
    "cat old.csv | cbaco watch - --clock events --format json",
  );
}
