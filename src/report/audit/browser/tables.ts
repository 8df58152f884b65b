// The columns, filters and exported fields of each table of the page.
import { STATES_BY_URGENCY } from "../../../simulate/duty-states.js";
import { SECOND } from "../../../source/dates/calendar.js";
import { type Child, element } from "../../page/browser/dom.js";
import type { Bar, BreachRow, ChangeRow, DriftRow, DutyRow, EventRow, RuleRow, Step } from "../data.js";
import { BADGES, isExcusable, outcomesIn, stateOf } from "../outcomes.js";
import { type Cell, unpack } from "../packing.js";
import { lengthWords } from "../times.js";
import { changes, data, duties, eventAt, obligationOf, openingEvent, openingTime, timeAt, times } from "./audit.js";
import { badge, stepLink, timeCell } from "./cells.js";
import { type Column, DataTable, type TablePlan } from "./data-table.js";
import type { Fields } from "./download.js";
import { tellStory } from "./story.js";
import { timeline } from "./timeline.js";

type Plan<Row> = Omit<TablePlan<Row>, "name" | "rows">;
type AtEvent = { readonly step: Step };

const eventOf = ({ step }: AtEvent): EventRow => eventAt(step) as EventRow;
const exact = (time: number | undefined): Cell => (time === undefined ? undefined : times.exact(time));

const ATTRIBUTES = data.attributes.map((title, at) => ({
  title,
  value: ({ traits }: RuleRow): Cell => data.traits[traits]?.[1][at] ?? undefined,
}));
const ATTRIBUTE_FIELDS = Object.fromEntries(ATTRIBUTES.map(({ title, value }) => [`by ${title}`, value]));

const OUTCOME = { title: "Outcome", value: ({ outcome }: DutyRow): string => BADGES[outcome][1] };
const OBLIGATION = { title: "Rule", value: (duty: DutyRow): string => obligationOf(duty).name };
const NEVER = { title: "Rule", value: ({ rule }: BreachRow): string => data.nevers[rule] as string };

const DUTIES: Plan<DutyRow> = {
  columns: [
    { ...OUTCOME, cell: ({ outcome }) => badge(outcome) },
    OBLIGATION,
    { title: "Holder", value: ({ who }) => who, applies: ({ who }) => who !== "anyone" },
    { title: "Action", value: ({ action }) => action },
    { title: "Case", value: ({ resource }) => resource },
    ...ATTRIBUTES,
    { title: "Opened", value: openingTime, cell: openingCell },
    {
      title: "Deadline",
      value: ({ deadline }) => deadline,
      cell: ({ deadline }) => timeCell(deadline),
      applies: ({ deadline }) => deadline !== undefined,
    },
    { title: "Settled", value: ({ ended }) => eventAt(ended)?.time, cell: endingCell },
    {
      title: "Late by",
      value: lateness,
      cell: (duty) => (duty.outcome === "late" ? lengthWords(duty.margin as number) : timeCell(undefined)),
      applies: ({ outcome }) => outcome === "late",
    },
    {
      title: "Permitted",
      value: ({ permitted }) => permitted,
      cell: ({ permitted = "–" }) => element(permitted === "always" ? "span" : "strong", { class: "whole" }, permitted),
      applies: ({ permitted = "always" }) => permitted !== "always",
    },
  ],
  facets: [OUTCOME, OBLIGATION, { title: "Permitted", value: ({ permitted }) => permitted }],
  fields: {
    obligation: OBLIGATION.value,
    holder: ({ holder }) => holder,
    who: ({ who }) => who,
    action: ({ action }) => action,
    resource: ({ resource }) => resource,
    state: ({ outcome }) => stateOf(outcome),
    openedBy: (duty) => openingEvent(duty)?.number,
    openedAt: (duty) => (duty.opened === 0 ? undefined : exact(openingTime(duty))),
    settledBy: (duty) => (duty.outcome === "late" ? undefined : eventAt(duty.ended)?.number),
    settledAt: (duty) => (duty.outcome === "late" ? undefined : exact(eventAt(duty.ended)?.time)),
    deadline: ({ deadline }) => exact(deadline),
    permitted: ({ permitted }) => permitted,
    permissionLostBy: ({ permissionLost }) => eventAt(permissionLost)?.number,
    outcome: OUTCOME.value,
    lateEvent: (duty) => lateEvent(duty)?.number,
    lateAt: (duty) => exact(lateEvent(duty)?.time),
    lateBy: (duty) => lateEvent(duty) && (timeAt(duty.ended as Step) - (duty.deadline as number)) / SECOND,
    ...ATTRIBUTE_FIELDS,
  },
  open: tellStory,
};

function lateEvent({ outcome, ended }: DutyRow): EventRow | undefined {
  return outcome === "late" ? eventAt(ended) : undefined;
}

function lateness({ outcome, margin }: DutyRow): number | undefined {
  return outcome === "late" ? margin : undefined;
}

function openingCell(duty: DutyRow): Child {
  if (duty.opened === 0) return "at the start";
  return timeCell(openingTime(duty), openingEvent(duty) ? stepLink(duty.opened) : "by the clock");
}

/** Only an event's time stands here. A deadline would read as the time when it was done. */
function endingCell({ outcome, ended }: DutyRow): Child {
  if (ended === undefined) return timeCell(undefined);
  const verb = outcome === "closed" ? "overtaken" : outcome === "cancelled" ? "cancelled" : "done";
  return timeCell(timeAt(ended), [`${verb} by `, stepLink(ended)]);
}

const WHEN: readonly Column<AtEvent>[] = [
  { title: "Event", value: (row) => eventOf(row).number, cell: ({ step }) => stepLink(step) },
  { title: "Time", value: ({ step }) => step, cell: ({ step }) => timeCell(timeAt(step)) },
];

function whatColumns(resourceTitle: string): Column<AtEvent>[] {
  return [
    { title: "Who", value: (row) => eventOf(row).subject, applies: (row) => eventOf(row).subject !== undefined },
    { title: "Action", value: (row) => eventOf(row).action },
    { title: resourceTitle, value: (row) => eventOf(row).resource },
  ];
}

function decisionColumn<Row>(title: string, of: (row: Row) => EventRow["decision"]): Column<Row> {
  const cell = (decision: EventRow["decision"]): Child => (decision ? badge(decision) : timeCell(undefined));
  return {
    title,
    value: (row) => of(row) && BADGES[of(row) as keyof typeof BADGES][1],
    cell: (row) => cell(of(row)),
    applies: (row) => of(row) !== undefined,
  };
}

function eventFields<Row>(of: (row: Row) => Partial<EventRow>): Fields<Row> {
  return {
    event: (row) => of(row).number,
    time: (row) => exact(of(row).time),
    subject: (row) => of(row).subject,
    action: (row) => of(row).action,
    resource: (row) => of(row).resource,
    decision: (row) => of(row).decision,
  };
}

const DECISION = decisionColumn("Decision", (row: AtEvent) => eventOf(row).decision);

const ACCESSES: Plan<AtEvent> = {
  columns: [DECISION, ...WHEN, ...whatColumns("Resource")],
  facets: [DECISION],
  fields: eventFields(eventOf),
};

const BREACHES: Plan<BreachRow> = {
  columns: [NEVER, ...WHEN, ...whatColumns("Case"), ...ATTRIBUTES, { title: "Why", value: ({ reasons }) => reasons }],
  facets: [NEVER],
  fields: { rule: NEVER.value, ...eventFields(eventOf), reasons: ({ reasons }) => reasons, ...ATTRIBUTE_FIELDS },
};

const SYSTEM = { title: "The system", value: ({ system }: DriftRow): string => system };

const DRIFTS: Plan<DriftRow> = {
  columns: [SYSTEM, { ...DECISION, title: "The policy" }, ...WHEN, ...whatColumns("Resource")],
  facets: [SYSTEM],
  fields: { ...eventFields(eventOf), system: SYSTEM.value },
};

/** Of a change that the clock made, only the time. */
function causeOf(change: ChangeRow): Partial<EventRow> {
  return change.time === undefined ? { ...eventOf(change), decision: change.decision } : { time: change.time };
}

const CHANGE_DECISION = decisionColumn("Decision", ({ decision }: ChangeRow) => decision);

const CHANGES: Plan<ChangeRow> = {
  columns: [
    CHANGE_DECISION,
    { title: "Time", value: (row) => causeOf(row).time, cell: (row) => timeCell(causeOf(row).time) },
    {
      title: "Made by",
      value: (row) => causeOf(row).number ?? Infinity,
      cell: ({ step, time }) => stepLink(step, time === undefined ? undefined : "the clock"),
    },
    { title: "Who", value: (row) => causeOf(row).subject },
    { title: "Action", value: (row) => causeOf(row).action },
    { title: "Resource", value: (row) => causeOf(row).resource },
    { title: "Change", value: ({ text }) => text, cell: ({ text, place }) => [text, element("small", {}, place)] },
  ],
  facets: [CHANGE_DECISION],
  fields: { ...eventFields(causeOf), change: ({ text }) => text, statement: ({ place }) => place },
};

const ruleTables: Partial<Record<Bar["table"], DataTable<DutyRow> | DataTable<BreachRow>>> = {};

/** Fills each table that the page has a place for. A table with no rows has none. */
export function showTables(): void {
  const byUrgency = STATES_BY_URGENCY.flatMap(outcomesIn).flatMap((each) =>
    duties.filter(({ outcome }) => outcome === each),
  );
  const excusable = byUrgency.filter(({ outcome, permitted }) => isExcusable(stateOf(outcome), permitted));
  ruleTables.duties = show("duties", byUrgency, { ...DUTIES, overview: timeline });
  ruleTables.breaches = show("breaches", unpack(data.breaches), BREACHES);
  show("policy-faults", excusable, DUTIES);
  show(
    "accesses",
    data.accesses.map((step) => ({ step })),
    ACCESSES,
  );
  show("drift", unpack(data.drifts), DRIFTS);
  show("changes", changes, CHANGES);
}

/** Narrows a table to the rows that a bar of a chart counts, and goes there. */
export function showRowsOf(source: HTMLElement | SVGElement): void {
  const { table, rule, label, total, outcome, period, group, margins } = data.bars[Number(source.dataset.bar)] as Bar;
  const keeps = (row: RuleRow): boolean =>
    row.rule === rule &&
    row.outcome === (outcome ?? row.outcome) &&
    row.period === (period ?? row.period) &&
    (group === undefined || data.traits[row.traits]?.[0].includes(group) === true) &&
    (margins === undefined || isWithin(row.margin, margins));
  const name = table === "duties" ? data.obligations[rule]?.name : data.nevers[rule];
  ruleTables[table]?.narrow({ label: `${name}: ${label}`, total, keeps, source });
}

function isWithin(margin: number | undefined, bounds: readonly [above: number, upTo: number] | null): boolean {
  return bounds === null ? margin === undefined : margin !== undefined && margin > bounds[0] && margin <= bounds[1];
}

function show<Row>(name: string, rows: readonly Row[], plan: Plan<Row>): DataTable<Row> | undefined {
  const host = document.getElementById(`${name}-table`);
  return host ? new DataTable(host, { ...plan, name, rows }) : undefined;
}
