// The sentences that every format of `verify` shares.
import type { Policy } from "../../compile/policy.js";
import { formatTime } from "../../history/time.js";
import type { Span } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import { taskOf } from "../../verify/property.js";
import type { History, HistoryStep } from "../../verify/replay.js";
import type { Verdict, Verification } from "../../verify/verify.js";

export interface Remark {
  readonly span: Span;
  readonly message: string;
}

export type Broken = Verdict & { readonly result: "broken" };

const LIMITS = {
  depth: "--depth stopped the search",
  time: "the search ran out of time; --timeout gives it more",
  memory: "the search ran out of memory; NODE_OPTIONS=--max-old-space-size=MB gives it more",
  model: "no longer one was found either, but that is no proof",
} as const;

export function propertyWords({ property }: Verdict): string {
  if (property.kind === "assertion") return `assert ${property.name}`;
  return property.kind === "conflict" ? property.name : `${quoted(property.name)} asks only what is permitted`;
}

export function lengthWords({ history, isShortest }: Broken, { start }: Verification): string {
  if (history.steps.length === 0) return start.hasHistory ? "after the given history" : "from the start";
  if (history.events === 0) return "by the passing of time";
  return `by ${counted(history.events, "event")}${isShortest ? "" : ", and perhaps by fewer"}`;
}

export function eventWords({ event, time }: HistoryStep, { start }: Verification): string {
  if (!event) return `time passes, until ${formatTime(time, start.clock.kind)}`;
  const names = [event.subject, event.action, event.resource].map((name) => (name === undefined ? "_" : quoted(name)));
  const attributes = [...event.attributes].map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
  return `${names.join(" ")}${attributes.length > 0 ? ` with ${attributes.join(", ")}` : ""}`;
}

/** Which line permits a step, and what it changes. Of the duties, only those that the story is about. */
export function remarksOn(step: HistoryStep, { property }: Verdict, policy: Policy): Remark[] {
  const matters = step.duties.filter(([{ obligation }]) => {
    const isJudged = property.kind === "accountability" && property.obligation === obligation;
    return isJudged || policy.sanctions.some((sanction) => sanction.obligation === obligation.index);
  });
  const duties = matters.map(([duty, state]) => {
    const { obligation, holder } = duty;
    const task = `${holder === undefined ? "someone" : quoted(holder)} to ${taskOf(duty, policy.names.action.name(obligation.action))}`;
    const message = state === "pending" ? `obliges ${task}` : `the duty of ${task} is ${state}`;
    return { span: obligation.statement, message, isOpen: state === "pending" };
  });
  return [
    ...(step.permit ? [{ span: step.permit.span, message: step.permit.fact }] : []),
    ...duties.filter(({ isOpen }) => !isOpen),
    ...step.changes.map(({ span, text }) => ({ span, message: text })),
    ...duties.filter(({ isOpen }) => isOpen),
  ];
}

export function boundWords({ depth, limit }: Verdict & { result: "bounded" }): string {
  const cleared = depth === 0 ? "it holds at the start" : `no history of up to ${counted(depth, "event")} breaks it`;
  return `${cleared}; ${LIMITS[limit]}`;
}

/** What a proof leaves out, or what stood in the way of one. */
export function caveats(verdict: Verdict): Remark[] {
  if (verdict.result === "broken") return [];
  if (verdict.result === "proved") {
    const message = "this also fires for an event that is not granted: write `on granted`, or try --any-event";
    const remarks = verdict.unguarded.map(({ statement }) => ({ span: statement, message }));
    const vacuous = "no granted event opens this duty, but others may: try --any-event";
    return verdict.isVacuous ? [{ span: verdict.property.span, message: vacuous }, ...remarks] : remarks;
  }
  if (verdict.limit !== "model") return [];
  const doubts = [...verdict.doubts].map(([span, what]) => ({ span, message: `a proof would have to know ${what}` }));
  const message = "a proof would have to tell more strangers, or more duties of one holder, apart";
  return doubts.length > 0 ? doubts : [{ span: verdict.property.span, message }];
}

/** What holds for the run as a whole. */
export function notesOn({ start, anyEvent, verdicts, silenced }: Verification): string[] {
  const { nevers, names } = start.state.policy;
  const notes: string[] = [];
  if (verdicts.some(({ result }) => result === "proved")) {
    const events = anyEvent ? "events, granted or not" : "granted events";
    const marks = names.action.parts ? ", but no failed attempt, and no group that only a log gives a subject" : "";
    notes.push(`a proof covers every history of ${events}${marks}`);
  }
  if (nevers.length > 0)
    notes.push(`${counted(nevers.length, "`never` rule is", "`never` rules are")} about logs, and left out`);
  if (silenced.length > 0) notes.push(`${counted(silenced.length, "obligation is", "obligations are")} silenced`);
  return notes;
}

/** Present where time must pass after the last event. */
export function nowOf({ steps }: History): number | undefined {
  const last = steps.at(-1);
  return last?.event ? undefined : last?.time;
}
