// `simulate` on a million generated events.
import { auditAdmissions, auditReads, parseReads } from "../jobs.js";
import { race } from "../race.js";
import { growthRow, memoryRow, timeRow } from "../rows.js";

const FLOOR = "`JSON.parse` of each line";
const TENTH = "100,000 events";
const REWRITING = ["--summary", "--engine", "rewrite"];

/** @type {import("../main.js").Suite} */
export const AUDITS = {
  *simulate() {
    const { ours, floor, csv, tenth } = race(3, {
      ours: auditReads(1e6),
      floor: parseReads(1e6),
      csv: auditReads(1e6, "csv"),
      tenth: auditReads(1e5),
    });
    yield timeRow("`simulate --summary`, a million events in JSON Lines", ours, FLOOR, floor, { atMost: 2.5, aim: 1 });
    yield growthRow("the same", ours, TENTH, tenth);
    yield timeRow("the same events in CSV", csv, "JSON Lines", ours, { atMost: 1.5 });
  },

  *dates() {
    const { ours, floor } = race(3, { ours: auditReads(1e6, "dated.jsonl"), floor: parseReads(1e6, "dated.jsonl") });
    yield timeRow("a million events with ISO dates", ours, FLOOR, floor, { atMost: 2.5, aim: 1 });
  },

  *xes() {
    const { whole, tenth } = race(1, { whole: auditReads(1e6, "xes"), tenth: auditReads(1e5, "xes") });
    yield memoryRow("a million sorted events in XES", whole, TENTH, tenth, { atMost: 1.5 });
  },

  *rewrite() {
    const { ours, floor, tenth } = race(1, {
      ours: auditReads(1e6, "jsonl", REWRITING),
      floor: parseReads(1e6),
      tenth: auditReads(1e5, "jsonl", REWRITING),
    });
    yield timeRow("a million events with `--engine rewrite`", ours, FLOOR, floor, { atMost: 100, aim: 30 });
    yield growthRow("the same", ours, TENTH, tenth);
  },

  *reactions() {
    const { ours, still, tenth } = race(3, {
      ours: auditAdmissions(1e6, true),
      still: auditAdmissions(1e6, false),
      tenth: auditAdmissions(1e5, true),
    });
    yield timeRow("a million events, one in ten with a reaction", ours, "no reactions", still, { atMost: 5 });
    yield growthRow("the same", ours, TENTH, tenth);
  },
};
