import type { Decision } from "../../analysis/decision.js";
import type { Policy } from "../../compile/policy.js";
import { formatTime } from "../../history/time.js";
import type { EventRecord, Permitted } from "../../simulate/duty.js";
import { type DutyState, TOTAL_COLUMNS } from "../../simulate/duty-states.js";
import type { DutyRecord } from "../../simulate/records/ledger.js";
import type { Breach, PolicyFault } from "../../simulate/records/records.js";
import { ownCounts, verdictOf } from "../../simulate/summary.js";
import type { Clock } from "../../source/event.js";
import { placeOf, type Span } from "../../source/source.js";
import { writeCsv } from "../csv.js";
import { mapped, writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import { breachReasons } from "./breach-words.js";
import type { Run } from "./wording.js";

/** A duty as JSON, CSV and the library give it. Times are seconds, or ISO dates in UTC. */
export interface DutyData {
  readonly obligation: string;
  /** Null for `any` and `anyone`. */
  readonly holder: string | null;
  readonly action: string;
  readonly resource: string;
  /** Only if one of those two is a name that ends in a star, and no pattern: both, with that star as `\*`. */
  readonly exact?: { readonly action: string; readonly resource: string };
  readonly state: DutyState;
  /** Event numbers. Null if it opened at the start; if it is pending, or its deadline passed. */
  readonly openedBy: number | null;
  readonly settledBy: number | null;
  readonly deadline: string | number | null;
  /** Null for `anyone`. */
  readonly permitted: Permitted | null;
  /** The event that last took the permission away. */
  readonly permissionLostBy: number | null;
  /** The event that did it after its deadline, and by how many seconds. */
  readonly lateEvent: number | null;
  readonly lateBy: number | null;
}

const DUTY_COLUMNS: readonly Exclude<keyof DutyData, "exact">[] = [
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
  "lateEvent",
  "lateBy",
];

export function dutyData(duty: DutyRecord, kind: Clock["kind"]): DutyData {
  return {
    obligation: duty.obligation.name,
    holder: duty.holder ?? null,
    action: duty.action,
    resource: duty.resource,
    ...(duty.exact && { exact: duty.exact }),
    state: duty.state,
    openedBy: duty.openedBy?.number ?? null,
    settledBy: duty.settledBy?.number ?? null,
    deadline: duty.deadline === undefined ? null : formatTime(duty.deadline, kind),
    permitted: duty.permitted ?? null,
    permissionLostBy: duty.permissionLostBy ?? null,
    lateEvent: duty.lateEvent?.number ?? null,
    lateBy: duty.lateEvent ? (duty.lateEvent.time - (duty.deadline as number)) / 1e6 : null,
  };
}

export interface FaultData {
  /** Null if it is so from the start, or if the clock brought it about. Then it has a `time`. */
  readonly event: number | null;
  readonly time?: string | number;
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

export function faultData({ event, time, span, message }: PolicyFault, kind: Clock["kind"]): FaultData {
  return { ...whenData(event, time, kind), ...lineOf(span), message };
}

export interface BreachData {
  readonly rule: string;
  readonly event: number;
  /** The variables of the rule's scheme, by their names with no `$`. */
  readonly values: Record<string, string>;
  /** A sentence for each of the rule's look-backs. */
  readonly reasons: string[];
}

export function breachData(breach: Breach, policy: Policy): BreachData {
  const { rule, event } = breach;
  const values = Object.fromEntries(rule.variables.map((name, at) => [name, breach.values[at] as string]));
  return { rule: rule.name, event: event.number, values, reasons: breachReasons(policy, breach) };
}

function whenData(
  event: number | undefined,
  time: number | undefined,
  kind: Clock["kind"],
): Pick<FaultData, "event" | "time"> {
  return time === undefined ? { event: event ?? null } : { event: null, time: formatTime(time, kind) };
}

function lineOf(span: Span): { file: string; line: number } {
  const { file, line } = placeOf(span);
  return { file, line };
}

export function accessData({ number, subject, action, resource, decision }: EventRecord): object {
  return { event: number, subject, action, resource: resource ?? null, decision: decision as Decision };
}

function obligationTotals({ simulation }: Run): Record<string, string | number | undefined>[] {
  return simulation.duties.totals.map((totals, index) => ({
    obligation: simulation.policy.obligations[index]?.name,
    ...Object.fromEntries(TOTAL_COLUMNS.map((name) => [name, totals[name]])),
  }));
}

export function writeSimulationJson(output: Output, run: Run): void {
  const { simulation, summary } = run;
  const { policy, ledger, records } = simulation;
  const { kind } = simulation.options.clock;
  const rows = ledger && {
    duties: mapped(ledger.duties(), (duty) => dutyData(duty, kind)),
    accesses: mapped(ledger.accesses(), accessData),
    assertions: mapped(records.assertions, (fault) => faultData(fault, kind)),
    conflicts: mapped(records.conflicts, (fault) => faultData(fault, kind)),
    changes: mapped(records.changes, ({ event, time, decision, span, text }) => ({
      ...whenData(event, time, kind),
      decision: decision ?? null,
      ...lineOf(span),
      text,
    })),
    breaches: mapped(records.breaches, (breach) => breachData(breach, policy)),
    drift: mapped(records.drifts, ({ event, allowed }) => ({ ...accessData(event), allowed })),
  };
  writeJsonObject(output, {
    policy: run.policyPath,
    verdict: verdictOf(run),
    summary,
    ...(run.held !== undefined && { thisRun: ownCounts(run), held: run.held }),
    obligations: obligationTotals(run),
    ...rows,
    nevers: policy.nevers.map(({ name, index }) => ({ rule: name, ...simulation.neverTotals[index] })),
    schemes: policy.schemes.map(({ name, index }) => ({
      scheme: name,
      events: simulation.schemeTotals[index]?.events,
    })),
    warnings: run.warnings.map(({ message, hint, span }) => ({ message, hint, ...(span && lineOf(span)) })),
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
    const data = { ...dutyData(duty, options.clock.kind), ...duty.exact };
    return DUTY_COLUMNS.map((column) => data[column]);
  });
  writeCsv(output, DUTY_COLUMNS, rows);
}
