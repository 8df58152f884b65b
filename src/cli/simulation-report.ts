// The report of `simulate` and of `merge`, with the flags that shape it.
import type { Command } from "commander";
import { writeSimulationCsv, writeSimulationJson } from "../report/simulation/data.js";
import { writeSimulationText } from "../report/simulation/text.js";
import { counted } from "../source/wording.js";
import { acceptOption, type Failure, failOnOption, fails } from "./fail-on.js";
import type { FinishedRun } from "./history-run.js";
import { addOutputOptions, type OutputOptions } from "./options.js";
import { tell, withOutput } from "./streams.js";

export interface ReportFlags extends OutputOptions<"text" | "json" | "csv"> {
  readonly summary?: boolean;
  readonly all?: boolean;
  readonly failOn: readonly Failure[];
}

export function addReportOptions(command: Command): Command {
  return addOutputOptions(command, ["text", "json", "csv"])
    .option("--summary", "print only the totals, which takes little memory")
    .option("--all", "show every row, and the fulfilled duties too")
    .addOption(failOnOption())
    .addOption(acceptOption());
}

/** It sets the exit code too. */
export async function printReport(run: FinishedRun, flags: ReportFlags): Promise<void> {
  if (fails(run, flags.failOn)) process.exitCode = 1;
  const { breaches } = run.summary;
  if (flags.format === "csv" && breaches > 0) {
    const hint = "`cbaco relations BREACHES --history LOG --format csv` lists them, and so does --format json";
    tell({
      severity: "note",
      message: `this table holds only duties, and not the ${counted(breaches, "breach", "breaches")}`,
      hint,
    });
  }
  const write = { text: writeSimulationText, json: writeSimulationJson, csv: writeSimulationCsv }[flags.format];
  await withOutput(flags.output, (output) => write(output, run, flags.all ?? false));
}
