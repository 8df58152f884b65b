// Each history that breaks a property as a `test` block, which fails until the policy is mended.
import { formatTime } from "../../history/time.js";
import type { HistoryEvent, Value } from "../../source/event.js";
import { whereIs } from "../../source/source.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { Verification } from "../../verify/verify.js";
import type { Output } from "../output.js";
import { withoutControls } from "../visible.js";
import { type Broken, nowOf, propertyWords } from "./wording.js";

/** @param before The events of the history that the search started from. */
export function writeVerificationTests(
  output: Output,
  verification: Verification,
  before: readonly HistoryEvent[],
): void {
  const blocks = verification.verdicts.map((verdict) => {
    if (verdict.result === "broken") return testOf(verdict, verification, before);
    return `// ${withoutControls(`${verdict.result}: ${propertyWords(verdict)} (${whereIs(verdict.property.span)})`)}\n`;
  });
  output.write(blocks.join("\n"));
}

function testOf(verdict: Broken, { start }: Verification, before: readonly HistoryEvent[]): string {
  const { history } = verdict;
  const { clock, state } = start;
  const events = [...before, ...history.steps.flatMap(({ event }) => event ?? [])];
  const at = (time: number): string => {
    if (clock.kind === "date") return `at "${formatTime(time, "date")}"`;
    return `at ${((time - Math.min(0, events[0]?.time ?? 0)) / 1e6).toFixed(6).replace(/\.?0+$/, "")}s`;
  };
  const steps = events.map((event) => {
    const names = [event.subject, event.action, event.resource].map((name) =>
      name === undefined ? "_" : spellName(name),
    );
    const attributes = state.policy.eventAttributes.flatMap(({ name }, index) => {
      const value = event.values[index];
      if (["time", "subject", "action", "resource"].includes(name) || value === undefined) return [];
      return `${spellName(name)} = ${literal(value)}`;
    });
    return `${at(event.time)} ${names.join(" ")}${attributes.length > 0 ? ` with ${attributes.join(", ")}` : ""}`;
  });
  const now = nowOf(history);
  const lines = [...steps, ...(now === undefined ? [] : [at(now)]), `expect ${history.fault.expectation}`];
  // A test cannot give an attribute a list.
  if (events.some(({ lists }) => lists?.some(Boolean))) {
    return `// ${withoutControls(propertyWords(verdict))}: its history has a list, so only \`-o\` can save it\n`;
  }
  const title = literal(
    propertyWords(verdict)
      .replace(/^assert |`/g, "")
      .replaceAll('"', "'"),
  );
  return `test ${title} {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

function literal(value: Value): string {
  if (typeof value !== "string") return String(value);
  const spelt = spellName(value);
  return spelt.startsWith('"') ? spelt : `"${spelt}"`;
}
