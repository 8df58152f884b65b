// The page's data, unpacked, and the look-ups that all of its script shares.
import { pageData } from "../../page/browser/dom.js";
import type { AuditData, DutyRow, EventRow, ObligationEntry, Step } from "../data.js";
import { unpack } from "../packing.js";
import { Times } from "../times.js";

export const data = pageData<AuditData>();
export const times = new Times(data.times);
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
  return data.obligations[duty.rule] as ObligationEntry;
}

/** None if it opened at the start, or by the clock. */
export function openingEvent({ opened, openedAt }: DutyRow): EventRow | undefined {
  return openedAt === undefined ? eventAt(opened) : undefined;
}

export function openingTime({ opened, openedAt }: DutyRow): number {
  return openedAt ?? timeAt(opened);
}

export function deedOf({ action, resource }: DutyRow | EventRow): string {
  return resource === undefined ? action : `${action} ${resource}`;
}
