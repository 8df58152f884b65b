// `cbaco run`: runs a strategy on a graph, and prints its results.

import { type Command, Option } from "commander";
import type { Policy } from "../compile/policy.js";
import { readSource } from "../files/text-file.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { DerivationText } from "../report/derivation-text.js";
import { jsonResults, textResults } from "../report/run-results.js";
import { DEFAULT_MAX_STEPS } from "../rewrite/budget.js";
import type { Outcome } from "../rewrite/machine.js";
import { absentTypes, loadScript, mainOf } from "../rewrite/scripts.js";
import { Session } from "../rewrite/session.js";
import type { TraceSink } from "../rewrite/trace/recorder.js";
import { TraceWriter } from "../rewrite/trace/recorder.js";
import { POLICY_FILE } from "../source/endings.js";
import { CbacoError } from "../source/error.js";
import { quoted } from "../source/wording.js";
import { graphIn } from "./graph-file.js";
import { addExamples, addOutputOptions, isPage, type OutputOptions, wholeNumber } from "./options.js";
import { addPolicyGraphOptions, policyGraphFor } from "./policy-graph.js";
import type { StateOptions } from "./policy-state.js";
import { tell, withOutput } from "./streams.js";

interface RunOptions extends StateOptions, OutputOptions<"text" | "json" | "html" | "cbaco"> {
  readonly main?: string;
  readonly seed?: number;
  readonly maxSteps: number;
  readonly trace?: string;
  readonly steps?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("rewrite the policy's graph, or any port graph, with a strategy")
    .argument("<script>", "a .strat file")
    .addOption(
      new Option("--graph <file>", "run on this port graph, in JSON or .tlp, instead of a policy").conflicts([
        "policy",
        "history",
        "now",
      ]),
    )
    .option("--main <name>", "run this named strategy or rule instead of the script's main strategy")
    .option("--seed <n>", "let `one` pick at random, and seed `ppick` and `random`", wholeNumber)
    .option("--max-steps <n>", "stop a run that takes more steps", wholeNumber, DEFAULT_MAX_STEPS)
    .option("--trace <file>", "write the derivation tree as JSON, or as a page if the name ends in .html")
    .option("--steps", "print the derivation step by step");
  addPolicyGraphOptions(addOutputOptions(command, ["text", "json", "html", "cbaco"]));
  addExamples(
    command,
    "cbaco run merge.strat --steps",
    "cbaco run merge.strat --format cbaco -o merged.cbaco",
    "cbaco run arithmetic.strat --graph sum.json --trace trace.json",
  );
  command.action(run);
}

async function graphFor(options: RunOptions): Promise<{ graph: PortGraph; policy?: Policy }> {
  if (options.graph !== undefined) return { graph: await graphIn(readSource(options.graph)) };
  const { graph, state } = await policyGraphFor(options);
  return { graph, policy: state.policy };
}

async function run(path: string, options: RunOptions): Promise<void> {
  if (options.steps && options.format !== "text") {
    throw new CbacoError("--steps prints text", { hint: "--trace FILE writes the steps as JSON" });
  }
  if (options.trace !== undefined && options.format === "html") {
    throw new CbacoError("--format html is itself the trace", {
      hint: "`cbaco replay TRACE --format html` makes the page of a JSON trace",
    });
  }
  if (POLICY_FILE.test(path)) {
    throw new CbacoError(`${path} is a policy, not a script`, {
      hint: "`cbaco run SCRIPT.strat -p POLICY` rewrites it, and `cbaco simulate LOG -p POLICY` audits a log",
    });
  }
  const script = loadScript(readSource(path));
  const strategy = mainOf(script, path, options.main);
  const { graph, policy } = await graphFor(options);
  const sessionWith = (trace?: TraceSink): Session => new Session(graph, { ...options, trace });
  const { rules, branches } = sessionWith().survey(strategy);
  for (const { rule, type } of absentTypes(rules, script, graph)) {
    const message = `${quoted(rule.name)} cannot match: no node has the type ${quoted(type)}, and no rule adds one`;
    tell({ severity: "warning", message, span: rule.span });
  }

  // Nothing is printed until the run is known to end. The graph holds one result at a time, so a run with several is
  // then made again, with the same seed, to print them.
  const feed = options.format === "text" ? graph.follow() : undefined;
  const start = branches || options.steps ? graph.mark() : undefined;
  let last: Outcome | undefined;
  let total = 0;
  let successes = 0;
  let text = "";
  const writer = options.format === "cbaco" ? await import("./policy-writer.js") : undefined;
  process.exitCode = 1;
  const explore = (trace?: TraceSink): void =>
    sessionWith(trace).explore(strategy, (outcome) => {
      if (outcome.status === "id") {
        process.exitCode = 0;
        if (writer && ++successes > 1) {
          throw new CbacoError("the strategy has several results, and --format cbaco writes one policy", {
            hint: "use `one` for `all`, or print them all with `--format json`",
          });
        }
        text = writer?.policyText(graph, policy, options.output) ?? "";
      }
      last = outcome;
      total++;
    });
  const page = async (to: string | undefined): Promise<void> =>
    (await import("./derivation-page.js")).withDerivationPage(to, path, (fresh) => explore(fresh()));
  if (options.format === "html") return page(options.output);
  if (options.trace === undefined) explore();
  else if (isPage(options.trace)) await page(options.trace);
  else {
    await withOutput(options.trace, (output) => {
      const trace = new TraceWriter(output.write);
      explore(trace);
      trace.end();
    });
  }
  if (writer) {
    if (successes > 0) return withOutput(options.output, ({ write }) => write(text));
    return tell({ severity: "error", message: "the strategy failed, so no policy was written", span: last?.failed });
  }

  await withOutput(options.output, (output) => {
    const printer = feed ? textResults(graph, feed, total, output) : jsonResults(graph, output);
    if (start === undefined && last) printer.result(last);
    else if (start !== undefined) {
      graph.rollback(start);
      if (options.steps) {
        const mark = graph.mark();
        sessionWith(new DerivationText(output)).explore(strategy, () => {});
        graph.rollback(mark);
        output.write("\n");
      }
      sessionWith().explore(strategy, printer.result);
    }
    printer.end();
  });
}
