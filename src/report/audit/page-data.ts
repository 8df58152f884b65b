// Turns the chosen rows into the data of the page's script.
import type { Ledger } from "../../simulate/records/ledger.js";
import { entry } from "../../source/multimap.js";
import { whereIs } from "../../source/source.js";
import { holderWords } from "../simulation/wording.js";
import type { Audit } from "./audit.js";
import { type Breakdown, marginOf } from "./breakdown.js";
import type { AuditData, Bar, BreachRow, ChangeRow, DriftRow, DutyRow, EventRow } from "./data.js";
import type { Drawing } from "./drawing.js";
import { cut, linesOf } from "./excerpt.js";
import { outcomeOf } from "./outcomes.js";
import { pack } from "./packing.js";
import type { Selection } from "./selection.js";
import { Steps } from "./steps.js";
import { breachSentences, obligationSentences } from "./words/rules.js";

interface Parts {
  readonly breakdown: Breakdown;
  readonly selection: Selection;
  readonly drawing: Drawing | undefined;
  readonly bars: readonly Bar[];
}

export function auditData({ simulation, recorder }: Audit, { breakdown, selection, drawing, bars }: Parts): AuditData {
  const { policy } = simulation;
  const { periods, groupsOf } = breakdown;
  const steps = new Steps(selection.events, recorder.inHistoryOrder);
  const end = Number.isFinite(simulation.time) ? simulation.time : 0;
  const start = simulation.firstTime ?? end;
  // Only the traits that some row has are in the page.
  const traitPlaces = new Map<number, number>();
  const placeOf = (traits: number | undefined): number => entry(traitPlaces, traits as number, () => traitPlaces.size);
  const events = selection.events.map((event): EventRow => ({ ...event, marks: drawing?.marksOf(event) }));
  const duties = selection.duties.map(([duty, at]): DutyRow => {
    const opening = recorder.openingOf(duty, at);
    return {
      rule: duty.obligation.index,
      outcome: outcomeOf(duty),
      period: periods.of(opening?.time ?? start),
      traits: placeOf(recorder.dutyTraits[at]),
      margin: marginOf(duty, recorder.times),
      holder: duty.holder,
      who: holderWords(duty),
      action: (duty.exact ?? duty).action,
      resource: (duty.exact ?? duty).resource,
      deadline: duty.deadline,
      permitted: duty.permitted,
      opened: steps.of(opening),
      openedAt: duty.openedBy ? undefined : opening?.time,
      settled: steps.settlement(duty),
      ended: steps.ofNumber((duty.lateEvent ?? duty.settledBy)?.number),
      permissionLost: steps.ofNumber(duty.permissionLostBy),
    };
  });
  const breaches = selection.breaches.map(
    ([breach, at]): BreachRow => ({
      rule: breach.rule.index,
      outcome: "breach",
      period: periods.of(breach.event.time),
      traits: placeOf(recorder.breachTraits[at]),
      step: steps.of(breach.event),
      reasons: breachSentences(policy, breach).join("; "),
    }),
  );
  const drifts = selection.drifts.map(
    ({ event, allowed }): DriftRow => ({ step: steps.of(event), system: allowed ? "allowed" : "refused" }),
  );
  const changes = selection.changes.map(
    ({ event, time, decision, text, span }): ChangeRow => ({
      step: steps.ofNumber(event) ?? steps.of({ time: time ?? start }),
      time,
      decision,
      text,
      place: whereIs(span),
    }),
  );
  return {
    times: recorder.times.style,
    start,
    end,
    obligations: policy.obligations.map((obligation) => ({
      name: cut(obligation.name),
      sentences: obligationSentences(policy, obligation).join(" "),
      place: whereIs(obligation.statement),
      lines: linesOf(obligation.statement),
      node: drawing?.nodeOf("O", obligation.name),
    })),
    nevers: policy.nevers.map(({ name }) => cut(name)),
    attributes: recorder.traits.attributes.map(({ name }) => name),
    traits: [...traitPlaces.keys()].map((traits) => [
      groupsOf[traits]?.map(({ number }) => number) ?? [],
      recorder.traits.all[traits]?.attributes.map((value) => value && cut(value)) ?? [],
    ]),
    bars,
    events: pack(events, cut),
    duties: pack(duties, cut),
    breaches: pack(breaches, cut),
    accesses: selection.accesses.map((event) => steps.of(event)),
    drifts: pack(drifts, cut),
    changes: pack(changes, cut),
    graph: drawing && {
      tallies: pack(steps.tallies((simulation.ledger as Ledger).duties(), recorder.openingOf), cut),
      faults: [...selection.policyFaults.map((moment) => steps.of(moment)), ...breaches.map(({ step }) => step)],
      marks: drawing.marks,
      presences: drawing.presences(steps),
    },
  };
}
