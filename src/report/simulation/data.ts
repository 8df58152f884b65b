import type { Decision } from "../../analysis/decision.js";
import { formatTime } from "../../history/time.js";
import type { EventRecord, Permitted } from "../../simulate/duty.js";
import { type DutyState, TOTAL_COLUMNS } from "../../simulate/duty-states.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { PolicyFault } from "../../simulate/records/records.js";
import { verdictOf } from "../../simulate/summary.js";
import type { Clock } from "../../source/event.js";
import { placeOf, type Span } from "../../source/source.js";
import { writeCsv } from "../csv.js";
import { mapped, writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import type { Run } from "./wording.js";

/** A duty as JSON, CSV and the library give it. Times are seconds, or ISO dates in UTC. */
export interface DutyData {
  readonly obligation: string;
  /** Null for `any`. */
  readonly holder: string | null;
  readonly action: string;
  readonly resource: string;
  readonly state: DutyState;
  /** Event numbers. Null if it opened at the start; if it is pending, or its deadline passed. */
  readonly openedBy: number | null;
  readonly settledBy: number | null;
  readonly deadline: string | number | null;
  readonly permitted: Permitted;
  /** The event that last took the permission away. */
  readonly permissionLostBy: number | null;
}

const DUTY_COLUMNS: readonly (keyof DutyData)[] = [
  "obligation",
  "holder",
  "action",
  "resource",
  "state",
  "openedBy",
  "settledBy",
  "deadline",
  "permitted",
  "permissionLostBy",
];

export function dutyData(duty: DutyRecord, kind: Clock["kind"]): DutyData {
  return {
    obligation: duty.obligation.name,
    holder: duty.holder ?? null,
    action: duty.action,
    resource: duty.resource,
    state: duty.state,
    openedBy: duty.openedBy?.number ?? null,
    settledBy: duty.settledBy?.number ?? null,
    deadline: duty.deadline === undefined ? null : formatTime(duty.deadline, kind),
    permitted: duty.permitted,
    permissionLostBy: duty.permissionLostBy ?? null,
  };
}

export interface BreachData {
  /** Null if it is so from the start. */
  readonly event: number | null;
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

export function breachData({ event, span, message }: PolicyFault): BreachData {
  return { event: event ?? null, ...lineOf(span), message };
}

function lineOf(span: Span): { file: string; line: number } {
  const { file, line } = placeOf(span);
  return { file, line };
}

function accessData({ number, subject, action, resource, decision }: EventRecord): object {
  return { event: number, subject, action, resource, decision: decision as Decision };
}

function obligationTotals({ simulation }: Run): Record<string, string | number | undefined>[] {
  return simulation.duties.totals.map((totals, index) => ({
    obligation: simulation.policy.obligations[index]?.name,
    ...Object.fromEntries(TOTAL_COLUMNS.map((name) => [name, totals[name]])),
  }));
}

export function writeSimulationJson(output: Output, run: Run): void {
  const { simulation, summary } = run;
  const { ledger } = simulation;
  const { kind } = simulation.options.clock;
  if (!ledger) {
    writeJsonObject(output, { summary });
    return;
  }
  writeJsonObject(output, {
    policy: run.policyPath,
    verdict: verdictOf(summary),
    summary,
    obligations: obligationTotals(run),
    duties: mapped(ledger.duties(), (duty) => dutyData(duty, kind)),
    accesses: mapped(ledger.accesses(), accessData),
    assertions: mapped(simulation.records.assertions, breachData),
    conflicts: mapped(simulation.records.conflicts, breachData),
    changes: mapped(simulation.records.changes, ({ event, decision, span, text }) => ({
      event,
      decision: decision ?? null,
      ...lineOf(span),
      text,
    })),
  });
}

/** The duties; with only totals kept, each obligation's. */
export function writeSimulationCsv(output: Output, run: Run): void {
  const { ledger, options } = run.simulation;
  if (!ledger) {
    writeCsv(output, ["obligation", ...TOTAL_COLUMNS], obligationTotals(run).map(Object.values));
    return;
  }
  const rows = mapped(ledger.duties(), (duty) => {
    const data = dutyData(duty, options.clock.kind);
    return DUTY_COLUMNS.map((column) => data[column]);
  });
  writeCsv(output, DUTY_COLUMNS, rows);
}
