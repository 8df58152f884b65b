// Three public event logs, if their folder is given, and the HTML report.
import { strictEqual } from "node:assert";
import { join } from "node:path";
import { cached, digest } from "../inputs/cache.js";
import { trail } from "../inputs/cloudtrail.js";
import { READS, recordsPolicy } from "../inputs/history.js";
import { historyFile } from "../inputs/history-files.js";
import { againstEarlier, simulate } from "../jobs.js";
import { BARE_NODE, program, race } from "../race.js";
import { duration, figure, loneRow, timeRow } from "../rows.js";

const INCIDENTS = { file: "bpic2013_incidents.xes.gz", events: 65_533, opens: "Accepted", fulfils: "Completed" };
const PUBLIC_LOGS = [
  { file: "receipt.csv", events: 8577, opens: "Confirmation of receipt", fulfils: "T02 Check confirmation of receipt" },
  { file: "sepsis.csv", events: 15_214, opens: "ER Sepsis Triage", fulfils: "IV Antibiotics", subject: "org:group" },
  INCIDENTS,
];

/**
 * Anyone may do anything, and one activity must follow another within a day.
 * @param {typeof INCIDENTS} log
 * @returns {string}
 */
function followUpPolicy({ opens, fulfils }) {
  const lines = [
    'action "*"',
    'resource "*"',
    "category staff",
    'principal "*" in staff',
    'permit staff to "*" "*"',
    `event opening($case) = _ "${opens}" $case`,
    `obligation follow-up: any staff must "${fulfils}" $case after opening($case) within 1d`,
  ];
  return cached(`follow-up-${digest(lines.join())}.cbaco`, lines);
}

/** @type {import("../main.js").Suite} */
export const LOGS = {
  *folder() {
    const [files, each] = [10_000, 100];
    const { folder, policy, totals } = trail(files, each);
    const { ours, floor } = race(1, {
      ours: simulate(policy, folder, totals),
      floor: {
        args: [program("peers/parse-folder.js"), folder],
        verify: (output) => strictEqual(Number(output), files * each),
      },
    });
    yield timeRow("a million events in 10,000 gzipped CloudTrail files", ours, "unzipping and `JSON.parse`", floor);
  },

  *"public-logs"(real) {
    const { logs } = real;
    if (logs === undefined) return;
    for (const log of PUBLIC_LOGS) {
      const { file, events } = log;
      const flags = "subject" in log ? ["--summary", "--map", `subject=${log.subject}`] : ["--summary"];
      const job = simulate(followUpPolicy(log), join(logs, file), { events, undetermined: 0, neverOpened: 0 }, flags);
      const { ours, node } = race(3, { ours: job, node: BARE_NODE });
      yield timeRow(`\`${file}\`, ${events.toLocaleString("en")} events`, ours, "bare Node", node);
      if (log === INCIDENTS) yield* againstEarlier(real, job, 5);
    }
  },

  async *report({ logs }) {
    const inputs =
      logs === undefined
        ? { history: historyFile(READS, INCIDENTS.events), policy: recordsPolicy() }
        : { history: join(logs, INCIDENTS.file), policy: followUpPolicy(INCIDENTS) };
    const { bytes, write, open, filter, sort, slide } = await (await import("../report.js")).measureReport(inputs);
    const name = logs === undefined ? "the HTML report of 65,533 generated events" : "its HTML report";
    yield loneRow(`writing ${name}, ${figure(bytes / 1e6)} MB`, duration(write / 1000));
    yield loneRow("opening it in Chromium", duration(open / 1000));
    yield loneRow("its slowest filter, sort or move", duration(Math.max(filter, sort, slide) / 1000));
  },
};
