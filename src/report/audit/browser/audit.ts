import { formatTime } from "../../../history/time.js";
import { counted } from "../../../source/wording.js";
import { pageData } from "../../page/browser/dom.js";
import type { AuditData, DutyRow, EventRow, ObligationEntry, Step } from "../data.js";
import { unpack } from "../packing.js";

export const data = pageData<AuditData>();
export const events = unpack(data.events);
export const duties = unpack(data.duties);
export const changes = unpack(data.changes);
export const END: Step = events.length + 1;

/** None at the start and at the end. */
export function eventAt(step: Step | undefined): EventRow | undefined {
  return step === undefined ? undefined : events[step - 1];
}

export function timeAt(step: Step): number {
  return eventAt(step)?.time ?? (step === 0 ? data.start : data.end);
}

export function obligationOf(duty: DutyRow): ObligationEntry {
  return data.obligations[duty.obligation] as ObligationEntry;
}

export function settlingEvent(duty: DutyRow): EventRow | undefined {
  return duty.cause === "event" ? eventAt(duty.settled) : undefined;
}

export function settlingTime(duty: DutyRow): number | undefined {
  return duty.cause === "deadline" ? duty.deadline : settlingEvent(duty)?.time;
}

export function deedOf({ action, resource }: DutyRow | EventRow): string {
  return resource === undefined ? action : `${action} ${resource}`;
}

/** As in the JSON report. */
export function exactTime(time: number | undefined): string | number | undefined {
  return time === undefined ? undefined : formatTime(time, data.clock);
}

/** A date is cut to the second. */
export function shortTime(time: number): string {
  const exact = formatTime(time, data.clock);
  return typeof exact === "number" ? `${exact}s` : exact.replace("T", " ").replace(/(?:\.\d+)?Z$/, "");
}

const UNITS = [
  ["day", 86_400e6],
  ["hour", 3600e6],
  ["minute", 60e6],
  ["second", 1e6],
] as const;

/** In its two largest units. */
export function duration(length: number): string {
  const at = UNITS.findIndex(([, size]) => length >= size);
  const [large, small] = [UNITS[at], UNITS[at + 1]];
  if (!large || !small) return length === 1e6 ? "1 second" : `${length / 1e6} seconds`;
  const rest = Math.floor((length % large[1]) / small[1]);
  return counted(Math.floor(length / large[1]), large[0]) + (rest > 0 ? ` ${counted(rest, small[0])}` : "");
}
