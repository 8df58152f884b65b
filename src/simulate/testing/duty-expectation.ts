// Judges an `expect` about duties, and says why one fails.
import type { Obligation } from "../../compile/policy.js";
import { formatTime } from "../../history/time.js";
import type { Related } from "../../source/diagnostic.js";
import type { Clock } from "../../source/event.js";
import { counted, listed, quoted } from "../../source/wording.js";
import type { AtLine, ExpectDutyLine } from "../../syntax/policy/ast.js";
import type { EventRecord } from "../duty.js";
import type { DutyRecord } from "../records/ledger.js";
import type { Remark } from "./result.js";

/** What a test has done so far. */
export interface TestProgress {
  readonly clock: Clock;
  readonly duties: Iterable<DutyRecord>;
  /** The steps that played an event, in order. */
  readonly events: readonly AtLine[];
  /** By scheme, the steps whose events were its instances. */
  readonly instances: ReadonlyMap<number, readonly AtLine[]>;
}

const MOST_SHOWN = 3;
const SETTLED: Readonly<Record<string, string>> = { fulfilled: "fulfils it", cancelled: "cancels it" };
const UNITS = [
  ["h", 3_600e6],
  ["m", 60e6],
  ["s", 1e6],
] as const;

export function dutyFailure(line: ExpectDutyLine, obligation: Obligation, progress: TestProgress): Remark | undefined {
  const { none, state, holder } = line;
  const issued: DutyRecord[] = [];
  for (const duty of progress.duties) if (duty.obligation === obligation) issued.push(duty);
  const held = issued.filter((duty) => !holder || duty.holder === holder.text);
  const matching = held.filter((duty) => !state || duty.state === state);
  if (none === (matching.length === 0)) return undefined;

  const words = [none ? "no" : "a", state, quoted(obligation.name), "duty", holder && `for ${quoted(holder.text)}`];
  const failure = (happened: string, related: Related[], hint?: string): Remark => ({
    message: `expected ${words.filter(Boolean).join(" ")}, but ${happened}`,
    span: line,
    related,
    hint,
  });
  const lives = (duties: readonly DutyRecord[]): Related[] =>
    duties.slice(0, MOST_SHOWN).flatMap((duty) => lifeOf(duty, progress));
  if (held.length > 0) {
    const duties = none ? matching : held;
    return failure(statesOf(duties, none), lives(duties));
  }
  if (issued.length > 0) {
    const holders = [...new Set(issued.map((duty) => quoted(duty.holder ?? "")))];
    return failure(`only ${listed(holders)} ${holders.length > 1 ? "have" : "has"} one`, lives(issued));
  }
  return failure("none was issued", whyNone(obligation, progress));
}

function statesOf(duties: readonly DutyRecord[], unwanted: boolean): string {
  const counts = new Map<string, number>();
  for (const { state } of duties) counts.set(state, (counts.get(state) ?? 0) + 1);
  if (duties.length === 1) return `${unwanted ? "there is one, and " : ""}it is ${duties[0]?.state}`;
  return `there are ${listed([...counts].map(([state, count]) => counted(count, state, state)))}`;
}

function lifeOf(duty: DutyRecord, { events, clock }: TestProgress): Related[] {
  const { obligation, holder, state, openedBy, settledBy, deadline } = duty;
  const { statement } = obligation;
  const stepOf = ({ number }: EventRecord): AtLine => events[number - 1] as AtLine;
  const due = deadline === undefined ? "" : `, due at ${timeWords(deadline, clock)}`;
  const task = `${holder === undefined ? (obligation.holders === "anyone" ? "anyone" : "any member") : quoted(holder)} to ${quoted(duty.action)} ${quoted(duty.resource)}`;
  const opening = openedBy ? "opens a duty" : "from the start, a duty";
  const life: Related[] = [{ span: openedBy ? stepOf(openedBy) : statement, message: `${opening} for ${task}${due}` }];
  if (settledBy) {
    life.push({ span: stepOf(settledBy), message: SETTLED[state] ?? "closes it, undone" });
  } else if (state === "violated") {
    life.push({ span: statement.within ?? statement.by ?? statement, message: "this deadline passed" });
  }
  if (duty.lateEvent) life.push({ span: stepOf(duty.lateEvent), message: "does it, too late" });
  if (state === "pending" && duty.isPaused) life.push({ span: statement.paused ?? statement, message: "it is paused" });
  if (state !== "fulfilled" && !duty.lateEvent && statement.where) {
    life.push({ span: statement.where, message: "the event that fulfils it must meet this" });
  }
  return life;
}

function whyNone({ after, statement, holders }: Obligation, { instances }: TestProgress): Related[] {
  const steps = after ? (instances.get(after.scheme) ?? []) : [];
  const scheme = quoted(statement.after?.name.text ?? "");
  if (after && steps.length === 0)
    return [{ span: after.span, message: `no event so far is an instance of ${scheme}` }];
  const who = holders === "self" ? "`$self`" : "someone whom the policy names";
  const seen = steps.slice(0, MOST_SHOWN).map((span) => ({ span, message: `an instance of ${scheme}` }));
  const fixed = statement.after?.arguments.some(({ kind }) => kind === "name");
  return [
    ...seen,
    ...(after && fixed ? [{ span: after.span, message: "its values must be these" }] : []),
    ...(statement.by ? [{ span: statement.by, message: "this must be a time that is not past" }] : []),
    ...(holders === "any" || holders === "anyone"
      ? []
      : [{ span: statement.categories, message: `${who} must be a member of this` }]),
  ];
}

function timeWords(time: number, clock: Clock): string {
  if (clock.kind === "date") return String(formatTime(time, "date"));
  const [unit, length] = UNITS.find(([, each]) => time % each === 0) ?? UNITS[2];
  return `${time / length}${unit}`;
}
