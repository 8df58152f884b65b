// Judges `expect RULE breached` and `expect no RULE breached`, and says why one fails.
import type { Never } from "../../compile/policy.js";
import type { Related } from "../../source/diagnostic.js";
import { listed, quoted } from "../../source/wording.js";
import type { AtLine, ExpectBreachLine } from "../../syntax/policy/ast.js";
import type { Breach, LookBackResult } from "../records/records.js";
import type { TestProgress } from "./duty-expectation.js";
import type { Remark } from "./result.js";

const MOST_SHOWN = 3;

/** `breaches` are those of the rule so far, and `judged` is how often an event has been put to it. */
export function breachFailure(
  line: ExpectBreachLine,
  rule: Never,
  { breaches, judged }: { readonly breaches: readonly Breach[]; readonly judged: number },
  progress: Pick<TestProgress, "events" | "instances">,
): Remark | undefined {
  if (line.none === (breaches.length === 0)) return undefined;
  const expected = `expected ${line.none ? "no" : "a"} breach of ${quoted(rule.name)}`;
  if (!line.none)
    return { message: `${expected}, but there is none`, span: line, related: whyNone(rule, judged, progress) };
  const related = breaches.slice(0, MOST_SHOWN).map(({ event }) => ({
    span: progress.events[event.number - 1] as AtLine,
    message: "is a breach",
  }));
  const found = breaches.length === 1 ? "there is one" : `there are ${breaches.length}`;
  const reasons = (breaches[0] as Breach).lookBacks.map(resultOf);
  return { message: `${expected}, but ${found}`, span: line, related: [...related, ...reasons] };
}

function resultOf({ lookBack, value, events, count }: LookBackResult): Related {
  const came = lookBack.kind === "earlier" ? (value ? "holds" : "found nothing") : `is ${value ?? "missing"}`;
  const from =
    count > 0 ? `, from ${count === 1 ? "event" : "events"} ${listed(events.map(String), events.length, count)}` : "";
  return { span: lookBack.span, message: `this ${came}${from}` };
}

function whyNone(
  { trigger, statement }: Never,
  judged: number,
  { instances }: Pick<TestProgress, "instances">,
): Related[] {
  const scheme = quoted(statement.trigger.name.text);
  const steps = instances.get(trigger.scheme) ?? [];
  if (steps.length === 0) return [{ span: trigger.span, message: `no event so far is an instance of ${scheme}` }];
  const seen = steps.slice(0, MOST_SHOWN).map((span) => ({ span, message: `an instance of ${scheme}` }));
  if (judged === 0) return [...seen, { span: trigger.span, message: "its values must be these" }];
  const { where, unless } = statement;
  return [
    ...seen,
    ...(where ? [{ span: where, message: "a breach meets this" }] : []),
    ...(unless ? [{ span: unless, message: "a breach does not meet this" }] : []),
  ];
}
