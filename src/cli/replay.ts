// `cbaco replay`: goes through a saved trace again.

import type { Command } from "commander";
import { readSource } from "../files/text-file.js";
import { JsonField } from "../portgraph/json-field.js";
import { DerivationText } from "../report/derivation-text.js";
import { jsonResults } from "../report/run-results.js";
import { Replay } from "../rewrite/trace/replay.js";
import { CbacoError } from "../source/error.js";
import { addExamples, addOutputOptions, type OutputOptions, wholeNumber } from "./options.js";
import { withOutput } from "./streams.js";

interface ReplayOptions extends OutputOptions<"text" | "json" | "html"> {
  readonly from?: number;
}

export function register(program: Command): void {
  const command = program
    .command("replay")
    .description("print the steps of a trace, the graphs that they lead to (json), or a page to step through (html)")
    .argument("<trace>", "a file written by --trace")
    .option("--from <step>", "with --format html: start the page at this step", wholeNumber);
  addOutputOptions(command, ["text", "json", "html"]);
  addExamples(command, "cbaco replay trace.json", "cbaco replay trace.json --format html -o steps.html");
  command.action(replay);
}

async function replay(path: string, options: ReplayOptions): Promise<void> {
  const trace = JsonField.parse(readSource(path));
  if (options.format === "html") return (await import("./derivation-page.js")).writeTracePage(trace, path, options);
  if (options.from !== undefined) throw new CbacoError("--from is for the page", { hint: "add `--format html`" });
  // A first pass refuses a damaged trace before anything is printed.
  new Replay(trace).run(() => {});
  await withOutput(options.output, (output) => {
    const replayed = new Replay(trace);
    if (options.format === "text") {
      const text = new DerivationText(output);
      text.start(replayed.graph);
      replayed.run((step) => text.step(step));
      return;
    }
    const printer = jsonResults(replayed.graph, output);
    replayed.run((step, steps) => {
      if (step.kind === "result") printer.result({ status: step.status, steps, failed: undefined });
    });
    printer.end();
  });
}
