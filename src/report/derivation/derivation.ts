import type { JsonField } from "../../portgraph/json-field.js";
import { checkScript } from "../../rewrite/scripts.js";
import type { Step } from "../../rewrite/trace/format.js";
import { Replay } from "../../rewrite/trace/replay.js";
import { Source } from "../../source/source.js";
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
