import { type GraphJson, graphJson } from "../../portgraph/graph-json.js";
import { JsonField } from "../../portgraph/json-field.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { type Step, TRACE_FORMAT, TRACE_VERSION } from "../../rewrite/trace/format.js";
import type { TraceSink } from "../../rewrite/trace/recorder.js";
import { textOf } from "../../source/source.js";
import type { Rule } from "../../syntax/strategy/script.js";
import { type Derivation, MOST_STEPS, Tally } from "./derivation.js";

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
