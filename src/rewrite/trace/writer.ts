import { writeGraph } from "../../portgraph/graph-json.js";
import type { PortGraph } from "../../portgraph/port-graph.js";
import { placeOf, textOf } from "../../source/source.js";
import type { Rule } from "../../syntax/strategy/script.js";
import { type RuleJson, type Step, TRACE_FORMAT, TRACE_VERSION } from "./format.js";
import type { TraceSink } from "./recorder.js";

/** Writes a trace as JSON, a step to a line. It is complete after `end`. */
export class TraceWriter implements TraceSink {
  private readonly rules: RuleJson[] = [];

  constructor(private readonly write: (text: string) => void) {}

  start(graph: PortGraph): void {
    this.write(`{\n  "format": "${TRACE_FORMAT}",\n  "version": ${TRACE_VERSION},\n  "graph": `);
    writeGraph(graph, this.write, "  ");
    this.write(',\n  "steps": [');
  }

  define(rule: Rule): void {
    this.rules.push({ name: rule.name, at: placeOf(rule.span), text: textOf(rule.text) });
  }

  step(step: Step): void {
    this.write(`${step.id > 0 ? "," : ""}\n    ${JSON.stringify(step)}`);
  }

  end(): void {
    const rules = this.rules.map((rule) => `\n    ${JSON.stringify(rule)}`);
    this.write(`\n  ],\n  "rules": [${rules.join(",")}\n  ]\n}\n`);
  }
}
