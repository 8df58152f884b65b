// Turns a derivation's steps into the data of its page.

import { Chalk } from "chalk";
import type { Key, Node, Region } from "../../portgraph/elements.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import type { Step } from "../../rewrite/trace/format.js";
import { Replay } from "../../rewrite/trace/replay.js";
import { counted, figure, listed } from "../../source/wording.js";
import { DerivationText } from "../derivation-text.js";
import { nodeName, valueText } from "../graph-words.js";
import { shortened } from "../picture/text.js";
import type { RegionsData, StepData } from "./data.js";
import { type Derivation, MOST_STEPS } from "./derivation.js";
import { type Scene, SceneBuilder } from "./scene.js";

const MOST_CHANGES = 30;
const MOST_NAMES = 10;

const nameOf = (node: Node): string => shortened(nodeName(node.key, node.get("ent")), 60);

/** Replays a derivation, and describes the steps that fit on a page, starting at `from`. */
export function describeSteps({ trace }: Derivation, from: number): { data: StepData; scene: Scene }[] {
  const replay = new Replay(trace);
  const { graph } = replay;
  const words = new DerivationText({ write: () => {}, paint: new Chalk({ level: 0 }), columns: undefined });
  words.start(graph);
  const builder = new SceneBuilder(graph);
  const described: { data: StepData; scene: Scene }[] = [];
  let start: Pick<StepData, "before" | "match"> | undefined;
  const before = (step: Step): void => {
    start = undefined;
    if (step.id < from || step.id >= from + MOST_STEPS) return;
    builder.before(step);
    const matched = (key: Key): string => nameOf(graph.node(key) as Node);
    const nodes = step.kind === "rule" ? Object.entries(step.match.nodes) : [];
    start = { before: regionsOf(graph), match: nodes.map(([name, key]) => [shortened(name, 60), matched(key)]) };
  };
  replay.run((step) => {
    if (step.id >= from + MOST_STEPS) return;
    const changes = step.changes.map((change) => words.change(change));
    if (!start) return;
    const scene = builder.after(step);
    const [shown, all] = [scene.after.nodes.length, graph.nodes.size];
    const more = changes.length > MOST_CHANGES ? [`… ${counted(changes.length - MOST_CHANGES, "more change")}`] : [];
    const parameters = step.kind === "rule" ? Object.entries(step.match.parameters ?? {}) : [];
    const after = regionsOf(graph);
    const region = step.kind === "setPos" ? "position" : step.kind === "setBan" ? "banned" : undefined;
    const data: StepData = {
      id: step.id,
      parent: step.parent,
      kind: kindOf(step),
      name: shortened(step.kind === "rule" ? step.rule : (arrivalIn(step) ?? words.title(step)), 120),
      summary: region ? after[region] : start.match.map(([, node]) => node).join(", "),
      parameters: parameters.map(([name, value]) => [shortened(name, 60), shortened(valueText(value), 120)]),
      place: step.at ? shortened(`${step.at.file}:${step.at.line}`) : undefined,
      rule: step.kind === "rule" && Number.isInteger(step.definition) ? step.definition : undefined,
      changes: [...changes.slice(0, MOST_CHANGES).map((line) => shortened(line)), ...more],
      ...start,
      after,
      extent:
        shown < all
          ? `The pictures show ${figure(shown)} of ${counted(all, "node")}: those nearest to the step.`
          : undefined,
    };
    described.push({ data, scene });
  }, before);
  return described;
}

/** In a simulation, the step between two runs of the strategy. */
function arrivalIn(step: Step): string | undefined {
  if (step.kind !== "direct" || step.by) return undefined;
  const [event] = step.changes.flatMap((change) =>
    change.op === "addNode" && change.node.type === "E" ? change.node : [],
  );
  return event && `event ${nodeName(event.id, event.ent)} arrives`;
}

function kindOf(step: Step): StepData["kind"] {
  if (step.kind === "result") return step.status === "id" ? "success" : "failure";
  if (step.kind === "fail") return "failure";
  return step.kind === "setPos" || step.kind === "setBan" ? "locate" : step.kind;
}

function regionsOf({ position, banned }: PortGraph): RegionsData {
  return { position: regionText(position), banned: regionText(banned) };
}

function regionText({ inverted, listed: nodes }: Region): string {
  const first: string[] = [];
  for (const node of nodes) if (first.push(nameOf(node)) === MOST_NAMES) break;
  const names = listed(first, MOST_NAMES, nodes.size);
  return inverted ? (names ? `all but ${names}` : "the whole graph") : names || "empty";
}
