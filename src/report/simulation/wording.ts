// Words for events and duties. The audit page runs this in the browser too.
import type { Policy } from "../../compile/policy.js";
import { formatTime } from "../../history/time.js";
import type { EventRecord } from "../../simulate/duty.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { PolicyFault } from "../../simulate/records/records.js";
import type { Warning } from "../../simulate/records/warnings.js";
import type { Simulation } from "../../simulate/simulation.js";
import type { Tally } from "../../simulate/summary.js";
import type { Clock } from "../../source/event.js";
import { textOf } from "../../source/source.js";
import { counted, figure, listed } from "../../source/wording.js";

/** A finished run, and what it was made from. */
export interface Run extends Tally {
  readonly simulation: Simulation;
  readonly warnings: readonly Warning[];
  readonly policyPath: string;
  readonly historyPaths: readonly string[];
  /** With a state: the events that it holds for a later run to judge. */
  readonly held?: number;
}

type Kind = Clock["kind"];

export function timeWords(time: number, kind: Kind): string {
  return kind === "seconds" ? `${formatTime(time, kind)}s` : String(formatTime(time, kind));
}

/** "policy.cbaco over log.csv: 2 events, from 1s to 5s". */
export function runWords({ simulation, summary, policyPath, historyPaths, earlier }: Run): string {
  const names = historyPaths.map((path) => (path === "-" ? "standard input" : path));
  const { firstTime, time } = simulation;
  const { kind } = simulation.options.clock;
  const period = firstTime === undefined ? "" : `, from ${timeWords(firstTime, kind)} to ${timeWords(time, kind)}`;
  const events = earlier
    ? `${counted(summary.events - earlier.events, "new event")}, and ${figure(summary.events)} in all`
    : counted(summary.events, "event");
  return `${policyPath} over ${listed(names, 3)}: ${events}${period}`;
}

/** When an assertion broke, or a conflict arose. */
export function whenWords({ event, time }: PolicyFault, kind: Kind): string {
  if (event !== undefined) return `at event ${event}`;
  return time === undefined ? "from the start" : `at ${timeWords(time, kind)}`;
}

/** "event 3 at 120s: carla read record/7". A missing name is `_`. */
export function eventWords({ number, time, subject, action, resource }: EventRecord, kind: Kind): string {
  return `event ${number} at ${timeWords(time, kind)}: ${subject ?? "_"} ${action} ${resource ?? "_"}`;
}

/** "carla", or "any doctor except carla". */
export function holderWords({ obligation, holder, except }: DutyRecord): string {
  if (holder !== undefined) return holder;
  const categories = textOf(obligation.statement.categories).replace(/\s+/g, " ");
  return `${obligation.holders === "anyone" ? "anyone" : `any ${categories}`}${except === undefined ? "" : ` except ${except}`}`;
}

/** "carla must notify patient/7". */
export function dutyWords(duty: DutyRecord): string {
  const { action, resource } = duty.exact ?? duty;
  return `${holderWords(duty)} must ${action} ${resource}`;
}

export function openingWords({ sanctions }: Policy, { openedBy, holder }: DutyRecord, kind: Kind): string {
  if (openedBy) return `opened by ${eventWords(openedBy, kind)}`;
  const mayHaveJoined = holder !== undefined && sanctions.length > 0;
  return mayHaveJoined
    ? "open from the start, or since a missed deadline made its holder a member"
    : "open from the start";
}

/** What settled a duty, or what it is waiting for. */
export function outcomeWords(duty: DutyRecord, kind: Kind): string {
  const { state, settledBy, deadline, lateEvent } = duty;
  if (settledBy) return `${state === "violated" ? "closed" : state} by ${eventWords(settledBy, kind)}`;
  const due = deadline === undefined ? undefined : timeWords(deadline, kind);
  if (lateEvent && deadline !== undefined) {
    return `due by ${due}, and done ${durationWords(lateEvent.time - deadline)} late by ${eventWords(lateEvent, kind)}`;
  }
  if (state !== "pending") return due ? `its deadline passed at ${due}, and it was never done` : state;
  if (duty.isPaused) return "its clock is paused";
  const before = duty.obligation.statement.before?.name.text;
  const limits = [due && `by ${due}`, before && `before ${before}`].filter(Boolean);
  return limits.length > 0 ? `due ${limits.join(", and ")}` : "it has no deadline";
}

const UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["m", 60],
  ["s", 1],
] as const;

/** A length of time in its two largest units, such as "2d 4h" or "45s". */
export function durationWords(microseconds: number): string {
  const seconds = microseconds / 1e6;
  const at = UNITS.findIndex(([, size]) => seconds >= size);
  if (at < 0) return `${seconds}s`;
  const [[unit, size], [next, smaller] = ["", size]] = UNITS.slice(at) as [
    (typeof UNITS)[number],
    (typeof UNITS)[number]?,
  ];
  const rest = Math.floor((seconds % size) / smaller);
  return `${figure(Math.floor(seconds / size))}${unit}${rest > 0 ? ` ${rest}${next}` : ""}`;
}

/** None for a holder who was always permitted. */
export function permissionWords({
  permitted,
  permissionLostBy,
  holder,
}: Pick<DutyRecord, "permitted" | "permissionLostBy" | "holder">): string | undefined {
  if (permitted === "always" || permitted === undefined) return undefined;
  const never = holder === undefined ? "no member was ever permitted" : "the holder was never permitted";
  const sometimes = holder === undefined ? "at times no member was permitted" : "the holder was not always permitted";
  const cause = permissionLostBy === undefined ? "" : `: event ${permissionLostBy} took the permission away`;
  return `${permitted === "never" ? never : sometimes}${cause}`;
}
