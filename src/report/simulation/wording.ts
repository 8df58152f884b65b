import { formatTime } from "../../history/time.js";
import type { EventRecord } from "../../simulate/duty.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { Simulation } from "../../simulate/simulation.js";
import { DOUBTS, decidedNothing, FAULTS, raised, type Summary, verdictOf } from "../../simulate/summary.js";
import type { Clock } from "../../source/event.js";
import { textOf } from "../../source/source.js";
import { counted, listed } from "../../source/wording.js";

/** A finished run, and what it was made from. */
export interface Run {
  readonly simulation: Simulation;
  readonly summary: Summary;
  readonly policyPath: string;
  readonly historyPaths: readonly string[];
}

type Kind = Clock["kind"];

export function timeWords(time: number, kind: Kind): string {
  return kind === "seconds" ? `${formatTime(time, kind)}s` : String(formatTime(time, kind));
}

/** "policy.cbaco over log.csv: 2 events, from 1s to 5s". */
export function runWords({ simulation, summary, policyPath, historyPaths }: Run): string {
  const names = historyPaths.map((path) => (path === "-" ? "standard input" : path));
  const { firstTime, time } = simulation;
  const { kind } = simulation.options.clock;
  const period = firstTime === undefined ? "" : `, from ${timeWords(firstTime, kind)} to ${timeWords(time, kind)}`;
  return `${policyPath} over ${listed(names, 3)}: ${counted(summary.events, "event")}${period}`;
}

/** "event 3 at 120s: carla read record/7". A missing name is `_`. */
export function eventWords({ number, time, subject, action, resource }: EventRecord, kind: Kind): string {
  return `event ${number} at ${timeWords(time, kind)}: ${subject ?? "_"} ${action} ${resource ?? "_"}`;
}

/** "carla", or "any doctor except carla". */
export function holderWords({ obligation, holder, except }: DutyRecord): string {
  if (holder !== undefined) return holder;
  const categories = textOf(obligation.statement.categories).replace(/\s+/g, " ");
  return `any ${categories}${except === undefined ? "" : ` except ${except}`}`;
}

/** "carla must notify patient/7". */
export function dutyWords(duty: DutyRecord): string {
  return `${holderWords(duty)} must ${duty.action} ${duty.resource}`;
}

export function openingWords({ openedBy }: Pick<DutyRecord, "openedBy">, kind: Kind): string {
  return openedBy ? `opened by ${eventWords(openedBy, kind)}` : "open from the start";
}

/** What settled a duty, or what it is waiting for. */
export function outcomeWords(duty: DutyRecord, kind: Kind): string {
  return endingWords(duty, duty.obligation.statement.before?.name.text, kind);
}

/** The same for a page's script, which has only the name of the closing scheme. */
export function endingWords(
  { state, settledBy, deadline }: Pick<DutyRecord, "state" | "settledBy" | "deadline">,
  before: string | undefined,
  kind: Kind,
): string {
  if (settledBy) return `${state === "fulfilled" ? "fulfilled" : "closed"} by ${eventWords(settledBy, kind)}`;
  const due = deadline === undefined ? undefined : timeWords(deadline, kind);
  if (state !== "pending") return due ? `its deadline passed at ${due}` : state;
  const limits = [due && `by ${due}`, before && `before ${before}`].filter(Boolean);
  return limits.length > 0 ? `due ${limits.join(", and ")}` : "it has no deadline";
}

/** None for a holder who was always permitted. */
export function permissionWords({
  permitted,
  permissionLostBy,
  holder,
}: Pick<DutyRecord, "permitted" | "permissionLostBy" | "holder">): string | undefined {
  if (permitted === "always") return undefined;
  const never = holder === undefined ? "no member was ever permitted" : "the holder was never permitted";
  const sometimes = holder === undefined ? "at times no member was permitted" : "the holder was not always permitted";
  const cause = permissionLostBy === undefined ? "" : `: event ${permissionLostBy} took the permission away`;
  return `${permitted === "never" ? never : sometimes}${cause}`;
}

/** The counts that are not zero, as "2 duties violated". */
export function faultWords(summary: Summary): string[] {
  return raised(summary, FAULTS).map((name) => counted(summary[name], FAULTS[name][0], FAULTS[name][1]));
}

/** The reasons to doubt a run, each with the name of its count. */
export function doubtWords({ summary, simulation }: Run): string[] {
  const { obligations } = simulation.state.policy;
  const examples = {
    strangers: (): string[] => simulation.strangers(),
    neverOpened: (): string[] =>
      obligations.filter(({ index }) => simulation.duties.totals[index]?.duties === 0).map(({ name }) => name),
  };
  const doubts = raised(summary, DOUBTS).map((name) => {
    const which = name === "strangers" || name === "neverOpened" ? `: ${listed(examples[name](), 3)}` : "";
    return `${name}: ${counted(summary[name], DOUBTS[name][0], DOUBTS[name][1])}${which}`;
  });
  return decidedNothing(summary) ? ["no event got a decision", ...doubts] : doubts;
}

/** What follows the verdict's word. */
export function verdictWords(summary: Summary): string {
  const verdict = verdictOf(summary);
  if (verdict === "breached") return listed(faultWords(summary));
  const pending = summary.pending > 0 ? `; ${counted(summary.pending, "duty is", "duties are")} still pending` : "";
  const found = `no duty violated and no access denied${pending}`;
  return verdict === "clean" ? found : `${found}, but that is no all-clear`;
}
