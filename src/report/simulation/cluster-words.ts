// Puts the events and duties of a cluster in kubectl's words, for text that a person reads. Data keeps their names.
import { accessOf, targetWords } from "../../analysis/access-words.js";
import type { Policy } from "../../compile/policy.js";
import type { EventRecord } from "../../simulate/duty.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";

/** Under any other policy than a cluster's, it stays as it is. */
export function reworded<Item extends { readonly action: string; readonly resource?: string | undefined }>(
  policy: Policy,
  item: Item,
): Item {
  if (!policy.names.action.parts || item.resource === undefined) return item;
  const access = accessOf(policy, item.action, item.resource);
  return { ...item, action: access.action, resource: targetWords([access], (word) => word) };
}

export function rewordedDuty(policy: Policy, duty: DutyRecord): DutyRecord {
  if (!policy.names.action.parts) return duty;
  const event = (record: EventRecord | undefined): EventRecord | undefined => record && reworded(policy, record);
  const { openedBy, settledBy, lateEvent } = duty;
  return {
    ...reworded(policy, duty),
    openedBy: event(openedBy),
    settledBy: event(settledBy),
    lateEvent: event(lateEvent),
  };
}
