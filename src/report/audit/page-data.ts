import type { Ledger } from "../../simulate/records/ledger.js";
import { whereIs } from "../../source/source.js";
import { holderWords } from "../simulation/wording.js";
import type { Audit } from "./audit.js";
import type { AuditData, ChangeRow, DutyRow, EventRow, Step } from "./data.js";
import type { Drawing } from "./drawing.js";
import { cut, linesOf } from "./excerpt.js";
import { pack } from "./packing.js";
import type { Selection } from "./selection.js";
import { Steps } from "./steps.js";

export function auditData({ simulation }: Audit, selection: Selection, drawing: Drawing): AuditData {
  const steps = new Steps(selection.events);
  const end = Number.isFinite(simulation.time) ? simulation.time : 0;
  const events = selection.events.map((event): EventRow => ({ ...event, marks: drawing.marksOf(event) }));
  const duties = selection.duties.map(
    (duty): DutyRow => ({
      obligation: duty.obligation.index,
      holder: duty.holder,
      who: holderWords(duty),
      action: duty.action,
      resource: duty.resource,
      state: duty.state,
      deadline: duty.deadline,
      permitted: duty.permitted,
      opened: steps.opening(duty),
      settled: steps.settlement(duty),
      cause: duty.settledBy ? "event" : duty.state === "pending" ? undefined : "deadline",
      permissionLost: steps.ofNumber(duty.permissionLostBy),
    }),
  );
  const changes = selection.changes.map(
    ({ event, text, span }): ChangeRow => ({ step: steps.ofNumber(event) as Step, text, place: whereIs(span) }),
  );
  return {
    clock: simulation.options.clock.kind,
    start: simulation.firstTime ?? end,
    end,
    obligations: simulation.state.policy.obligations.map(({ name, statement }) => ({
      name: cut(name),
      place: whereIs(statement),
      lines: linesOf(statement),
      closingScheme: statement.before?.name.text,
      node: drawing.nodeOf("O", name),
    })),
    events: pack(events, cut),
    tallies: pack(steps.tallies((simulation.ledger as Ledger).duties()), cut),
    duties: pack(duties, cut),
    accesses: selection.accesses.map(({ number }) => steps.ofNumber(number) as Step),
    changes: pack(changes, cut),
    breaches: selection.breaches.flatMap((event) => steps.ofNumber(event) ?? []),
    marks: drawing.marks,
    presences: drawing.presences(steps),
  };
}
