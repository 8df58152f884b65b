// `cbaco graph`: draws a graph, or writes it in another format.

import { extname } from "node:path";
import { type Command, Option } from "commander";
import { writeGraph } from "../portgraph/graph-json.js";
import { graphologyCopy } from "../portgraph/graphology.js";
import { writeDot } from "../report/picture/formats/dot.js";
import { writeGraphml } from "../report/picture/formats/graphml.js";
import { drawSvg } from "../report/picture/formats/svg.js";
import { writeDrawnTulip } from "../report/picture/formats/tulip.js";
import { pictureOf } from "../report/picture/picture-of.js";
import { graphOf, type View } from "../report/picture/views/view.js";
import { CbacoError } from "../source/error.js";
import { counted, figure, quoted } from "../source/wording.js";
import { addViewOptions, type ViewOptions, viewFor } from "./graph-view.js";
import { addExamples } from "./options.js";
import { addPolicyGraphOptions } from "./policy-graph.js";
import { tell, withOutput } from "./streams.js";

const FORMATS = ["svg", "dot", "json", "graphml", "graphology", "tlp", "cbaco"] as const;
type Format = (typeof FORMATS)[number];

interface Options extends ViewOptions {
  readonly format?: Format;
  readonly output?: string;
  readonly rule?: string;
  readonly script?: string;
}

/** The most that `--full` lays out. */
const DRAWN = { nodes: 1000, edges: 3000 };

export function register(program: Command): void {
  const command = program
    .command("graph")
    .description("draw the policy's graph, or write it for another tool")
    .addOption(new Option("--format <format>", "what to write; by default as -o ends, or else svg").choices(FORMATS))
    .option("-o, --output <file>", "write the result to a file, whole or not at all")
    .allowExcessArguments()
    .action(graph);
  addViewOptions(addPolicyGraphOptions(command));
  const drawing = ["policy", "history", "now", "graph", "only", "focus", "query", "compact", "aux", "events", "full"];
  command
    .addOption(new Option("--rule <name>", "draw a rule instead: left side, arrow and right side").conflicts(drawing))
    .option("--script <file>", "the .strat file of that rule, unless it is a standard one");
  addExamples(
    command,
    "cbaco graph -o policy.svg",
    "cbaco graph --query can carla write record/7 -o why.svg",
    "cbaco graph --history log.csv --only obligations -o duties.svg",
  );
}

async function graph(options: Options, { args: [file] }: Command): Promise<void> {
  if (file !== undefined) {
    throw new CbacoError(`${file} needs a flag before it`, {
      hint: "-p names a policy, --graph a graph, --history a log, and -o the file to write",
    });
  }
  const format = options.format ?? formatOf(options.output);
  if (options.rule !== undefined) return rule(options.rule, format, options);
  if (options.script !== undefined) throw new CbacoError("--script needs a rule", { hint: "add `--rule NAME`" });
  const { view, whole, policy } = await viewFor(options, format === "svg" || format === "dot");
  if (format === "cbaco") {
    if (!whole) throw new CbacoError("a view is no policy", { hint: "--format cbaco writes the whole graph" });
    const text = (await import("./policy-writer.js")).policyText(whole, policy, options.output);
    return withOutput(options.output, ({ write }) => write(text));
  }
  const svg = format === "svg" ? await svgFor(view) : "";
  for (const note of view.notes)
    tell({ severity: "note", message: note.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, "") });
  await withOutput(options.output, ({ write }) => {
    if (format === "svg") write(`${svg}\n`);
    else if (format === "dot") writeDot(pictureOf(view), write);
    else if (format === "graphml") writeGraphml(view, write);
    else if (format === "graphology") write(`${JSON.stringify(graphologyCopy(view.nodes, view.edges))}\n`);
    else {
      const written = whole ?? graphOf(view);
      if (format === "json") {
        writeGraph(written, write);
        write("\n");
      } else {
        const tones = new Map(view.nodes.map((node) => [node.key, view.tone(node)]));
        writeDrawnTulip(written, (node) => tones.get(node.key) ?? "plain", write);
      }
    }
  });
}

function formatOf(path: string | undefined): Format {
  const ending = extname(path ?? "")
    .slice(1)
    .toLowerCase();
  const format = ending === "" ? "svg" : ending === "gv" ? "dot" : FORMATS.find((each) => each === ending);
  if (format) return format;
  throw new CbacoError(`there is no format for a file that ends in ${quoted(`.${ending}`)}`, {
    hint: `choose one with --format: ${FORMATS.join(", ")}`,
  });
}

function svgFor(view: View): Promise<string> {
  const { nodes, edges } = view;
  if (nodes.length > DRAWN.nodes || edges.length > DRAWN.edges) {
    const size = `${counted(nodes.length, "node")} and ${counted(edges.length, "edge")}`;
    throw new CbacoError(
      `${size} are too many to draw; the limits are ${figure(DRAWN.nodes)} and ${figure(DRAWN.edges)}`,
      {
        hint: "leave out --full, narrow the view with --focus or --query, or write it as dot, graphml or tlp",
      },
    );
  }
  return drawSvg(pictureOf(view), { title: "The policy graph" });
}

async function rule(name: string, format: Format, { script, output: path }: Options): Promise<void> {
  if (format !== "svg") throw new CbacoError(`a rule is drawn as svg, not as ${format}`);
  const svg = await (await import("./graph-rule.js")).ruleSvg(name, script);
  await withOutput(path, (output) => output.write(`${svg}\n`));
}
