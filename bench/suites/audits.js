// `simulate` on a million generated events.
import { againstEarlier, auditAdmissions, auditReads, parseReads } from "../jobs.js";
import { race } from "../race.js";
import { timeRow } from "../rows.js";

const FLOOR = "`JSON.parse`";

/** @type {import("../main.js").Suite} */
export const AUDITS = {
  *simulate(real) {
    const { ours, floor, csv } = race(5, {
      ours: auditReads(1e6),
      floor: parseReads(1e6),
      csv: auditReads(1e6, "csv"),
    });
    yield timeRow("a million events in JSON Lines", ours, FLOOR, floor);
    yield* againstEarlier(real, auditReads(1e6), 3);
    yield timeRow("in CSV", csv, "JSON Lines", ours);
  },

  *dates() {
    const { ours, floor } = race(3, { ours: auditReads(1e6, "dated.jsonl"), floor: parseReads(1e6, "dated.jsonl") });
    yield timeRow("with ISO dates", ours, FLOOR, floor);
  },

  *reactions() {
    const { ours, still } = race(3, { ours: auditAdmissions(1e6, true), still: auditAdmissions(1e6, false) });
    yield timeRow("with reactions", ours, "without", still);
  },

  *rewrite() {
    const rewriting = auditReads(1e6, "jsonl", ["--summary", "--engine", "rewrite"]);
    const { ours, floor } = race(1, { ours: rewriting, floor: parseReads(1e6) });
    yield timeRow("with `--engine rewrite`", ours, FLOOR, floor);
  },

  *xes(real) {
    const job = auditReads(1e6, "xes");
    const { ours, floor } = race(1, { ours: job, floor: parseReads(1e6) });
    yield timeRow("in XES", ours, FLOOR, floor);
    yield* againstEarlier(real, job, 1);
  },
};
