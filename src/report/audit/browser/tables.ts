import { STATES_BY_URGENCY } from "../../../simulate/duty-states.js";
import { element } from "../../page/browser/dom.js";
import type { ChangeRow, DutyRow, EventRow, Step } from "../data.js";
import {
  changes,
  data,
  deedOf,
  duties,
  eventAt,
  exactTime,
  obligationOf,
  settlingEvent,
  settlingTime,
  timeAt,
} from "./audit.js";
import { badge, stepLink, timeCell } from "./cells.js";
import { type Column, DataTable, type TablePlan } from "./data-table.js";
import type { Fields } from "./download.js";
import { tellStory } from "./story.js";
import { timeline } from "./timeline.js";

const DUTIES: Omit<TablePlan<DutyRow>, "name" | "rows"> = {
  columns: [
    { title: "State", value: ({ state }) => state, cell: ({ state }) => badge(state) },
    { title: "Obligation", value: (duty) => obligationOf(duty).name },
    { title: "Holder", value: ({ who }) => who },
    { title: "Must", value: deedOf },
    {
      title: "Opened",
      value: ({ opened }) => opened,
      cell: ({ opened }) => (opened === 0 ? "at the start" : timeCell(timeAt(opened), stepLink(opened))),
    },
    { title: "Deadline", value: ({ deadline }) => deadline, cell: ({ deadline }) => timeCell(deadline) },
    {
      title: "Settled",
      value: settlingTime,
      cell: (duty) =>
        timeCell(settlingTime(duty), duty.cause === "event" ? stepLink(duty.settled as Step) : "deadline passed"),
    },
    {
      title: "Permitted",
      value: ({ permitted }) => permitted,
      cell: ({ permitted }) => (permitted === "always" ? permitted : element("strong", { class: "whole" }, permitted)),
    },
  ],
  facets: [
    { title: "State", value: ({ state }) => state },
    { title: "Obligation", value: (duty) => obligationOf(duty).name },
    { title: "Permitted", value: ({ permitted }) => permitted },
  ],
  fields: {
    obligation: (duty) => obligationOf(duty).name,
    holder: ({ holder }) => holder,
    who: ({ who }) => who,
    action: ({ action }) => action,
    resource: ({ resource }) => resource,
    state: ({ state }) => state,
    openedBy: ({ opened }) => eventAt(opened)?.number,
    openedAt: ({ opened }) => exactTime(eventAt(opened)?.time),
    settledBy: (duty) => settlingEvent(duty)?.number,
    settledAt: (duty) => exactTime(settlingTime(duty)),
    deadline: ({ deadline }) => exactTime(deadline),
    permitted: ({ permitted }) => permitted,
    permissionLostBy: ({ permissionLost }) => eventAt(permissionLost)?.number,
  },
  open: tellStory,
};

type AtEvent = { readonly step: Step };

const eventOf = ({ step }: AtEvent): EventRow => eventAt(step) as EventRow;

const EVENT_COLUMNS: readonly Column<AtEvent>[] = [
  {
    title: "Decision",
    value: (row) => eventOf(row).decision,
    cell: (row) => {
      const { decision } = eventOf(row);
      return decision ? badge(decision) : "none";
    },
  },
  { title: "Event", value: (row) => eventOf(row).number, cell: ({ step }) => stepLink(step) },
  { title: "Time", value: ({ step }) => step, cell: ({ step }) => timeCell(timeAt(step)) },
  { title: "Subject", value: (row) => eventOf(row).subject },
  { title: "Action", value: (row) => eventOf(row).action },
  { title: "Resource", value: (row) => eventOf(row).resource },
];

const EVENT_FIELDS: Fields<AtEvent> = {
  event: (row) => eventOf(row).number,
  time: (row) => exactTime(eventOf(row).time),
  subject: (row) => eventOf(row).subject,
  action: (row) => eventOf(row).action,
  resource: (row) => eventOf(row).resource,
  decision: (row) => eventOf(row).decision,
};

const DECISION = { title: "Decision", value: (row: AtEvent): string => eventOf(row).decision ?? "none" };

/** Fills each table that the page has a place for. A table with no rows has none. */
export function showTables(): void {
  const byUrgency = STATES_BY_URGENCY.flatMap((state) => duties.filter((duty) => duty.state === state));
  show({ ...DUTIES, name: "duties", rows: byUrgency, overview: timeline });
  const excusable = duties.filter(({ state, permitted }) => state === "violated" && permitted !== "always");
  show({ ...DUTIES, name: "policy-faults", rows: excusable });
  const accesses = data.accesses.map((step) => ({ step }));
  show({ name: "accesses", rows: accesses, columns: EVENT_COLUMNS, facets: [DECISION], fields: EVENT_FIELDS });
  show<ChangeRow>({
    name: "changes",
    rows: changes,
    columns: [
      ...EVENT_COLUMNS,
      { title: "Change", value: ({ text }) => text, cell: ({ text, place }) => [text, element("small", {}, place)] },
    ],
    facets: [DECISION],
    fields: { ...EVENT_FIELDS, change: ({ text }) => text, statement: ({ place }) => place },
  });
}

function show<Row>(plan: TablePlan<Row>): void {
  const host = document.getElementById(`${plan.name}-table`);
  if (host) new DataTable(host, plan);
}
