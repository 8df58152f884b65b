// What a page needs of a derivation, from a saved trace or from a run in progress.

import { type GraphJson, graphJson } from "../../portgraph/graph-json.js";
import { JsonField } from "../../portgraph/json-field.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { checkScript } from "../../rewrite/scripts.js";
import { type Step, TRACE_FORMAT, TRACE_VERSION } from "../../rewrite/trace/format.js";
import type { TraceSink } from "../../rewrite/trace/recorder.js";
import { Replay } from "../../rewrite/trace/replay.js";
import { Source, textOf } from "../../source/source.js";
import { parseStrategyFile } from "../../syntax/strategy/parse.js";
import type { Rule } from "../../syntax/strategy/script.js";

/** How many steps one page holds. */
export const MOST_STEPS = 1000;

/** Counts all the steps of a derivation, also those that its page leaves out. */
export class Tally {
  steps = 0;
  applications = 0;
  undone = 0;
  successes = 0;
  failures = 0;

  add(step: Step): void {
    this.steps++;
    if (step.kind === "rule") this.applications++;
    else if (step.kind === "fail") this.undone++;
    else if (step.kind === "result") this[step.status === "id" ? "successes" : "failures"]++;
  }
}

export interface Derivation {
  /** It replays without fault. It may stop short of the last step. */
  readonly trace: JsonField;
  readonly rules: readonly { readonly text: string; readonly rule: Rule | undefined }[];
  readonly tally: Tally;
}

/** Refuses a damaged trace. */
export function derivationIn(trace: JsonField): Derivation {
  const tally = new Tally();
  new Replay(trace).run((step) => tally.add(step));
  const texts = trace
    .get("rules")
    .optionalItems()
    .map((rule) => rule.get("text").text(""));
  return { trace, tally, rules: texts.map((text) => ({ text, rule: ruleIn(text) })) };
}

/** None unless the text is one rule that makes sense alone. A trace never gets to read another file. */
function ruleIn(text: string): Rule | undefined {
  const source = new Source("the trace", text);
  const [item, other] = parseStrategyFile(source).items;
  if (item?.kind !== "rule" || other) return undefined;
  const { script, diagnostics } = checkScript(source);
  return diagnostics.length === 0 ? script.rule(item.name.text) : undefined;
}

/** Holds as much of a run as its page can show, and counts the rest. */
export class DerivationBuffer implements TraceSink {
  private graph: GraphJson | undefined;
  private readonly steps: Step[] = [];
  private readonly rules: Rule[] = [];
  private readonly tally = new Tally();

  start(graph: PortGraph): void {
    this.graph = graphJson(graph);
  }

  define(rule: Rule): void {
    this.rules.push(rule);
  }

  step(step: Step): void {
    this.tally.add(step);
    if (this.steps.length < MOST_STEPS) this.steps.push(step);
  }

  get derivation(): Derivation {
    const { graph, steps, rules, tally } = this;
    return {
      trace: new JsonField({ format: TRACE_FORMAT, version: TRACE_VERSION, graph, steps }, "the trace"),
      rules: rules.map((rule) => ({ text: textOf(rule.text), rule })),
      tally,
    };
  }
}
