// `simulate` on ten million events, once each. The inputs take about 2.5 GB of disk.
import { READS, readsSummary, recordsPolicy } from "../inputs/history.js";
import { historyFile } from "../inputs/history-files.js";
import { auditAdmissions, auditReads, simulate } from "../jobs.js";
import { race } from "../race.js";
import { growthRow } from "../rows.js";
import { auditWithLookBacks } from "./rules.js";

const TENTH = "a tenth";

/** @param {number} events @param {string[]} flags @returns {import("../race.js").Job} */
function auditUnsorted(events, flags) {
  return simulate(recordsPolicy(), historyFile(READS, events, "jsonl", "unsorted"), readsSummary(events), flags);
}

/** @type {import("../main.js").Suite} */
export const LARGE = {
  *"large-sorted"() {
    const { whole, tenth } = race(1, { whole: auditReads(1e7), tenth: auditReads(1e6) });
    yield growthRow("ten million events", whole, TENTH, tenth);
  },

  *"large-unsorted"() {
    const { whole, tenth } = race(1, { whole: auditUnsorted(1e7, []), tenth: auditUnsorted(1e6, []) });
    yield growthRow("unsorted, with the full JSON report", whole, TENTH, tenth);
  },

  *"large-look-backs"() {
    const { whole, tenth } = race(1, { whole: auditWithLookBacks(1e7), tenth: auditWithLookBacks(1e6) });
    yield growthRow("with look-backs", whole, TENTH, tenth);
  },

  *"large-reactions"() {
    const { whole, tenth } = race(1, { whole: auditAdmissions(1e7, true), tenth: auditAdmissions(1e6, true) });
    yield growthRow("with reactions", whole, TENTH, tenth);
  },
};
