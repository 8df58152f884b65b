import type { Command } from "commander";
import { readSource } from "../files/text-file.js";
import { JsonField } from "../portgraph/json-field.js";
import { DerivationText } from "../report/derivation-text.js";
import { jsonResults } from "../report/run-results.js";
import { Replay } from "../rewrite/trace/replay.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { withOutput } from "./streams.js";

export function register(program: Command): void {
  const command = program
    .command("replay")
    .description("print the steps of a trace, or with --format json the graphs that they lead to")
    .argument("<trace>", "a file written by --trace");
  addOutputOptions(command, ["text", "json"]);
  addExamples(command, "cbaco replay trace.json");
  command.action(replay);
}

async function replay(path: string, options: OutputOptions<"text" | "json">): Promise<void> {
  const trace = JsonField.parse(readSource(path));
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
