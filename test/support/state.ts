// Runs `simulate --state` in this process, in a folder of its own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { runHistory } from "../../src/cli/history-run.js";
import { loadPolicy } from "../../src/cli/policy-options.js";
import { withState } from "../../src/cli/resumed-run.js";
import { writeSimulationJson } from "../../src/report/simulation/data.js";
import { folderWith } from "./cli.js";

const told = vi.hoisted(() => []);
vi.mock("../../src/cli/streams.js", async (original) => ({
  ...(await original()),
  tell: ({ message }) => told.push(message),
}));

export const HEADER = "time,subject,action,resource";
export const HOUR = 3600e6;

export const LOANS = `category clerk
principal ida, joe in clerk
action lend, collect, shred
resource "file/*"
permit clerk to [lend, collect] "file/*"
forbid clerk to shred "file/*"
event lent($self, $file) = $self lend $file
obligation get-back: clerk must collect $file after lent($self, $file) within 1d
never twice: lent(_, $file) where count(lent(_, $file) within 12h) > 1
`;

/** "3 09:00 ida lend 7" is the row for file/7 on 3 June. */
export function row(short: string) {
  const [day, time, subject, action, file] = short.split(" ");
  return { time: `2026-06-${day.padStart(2, "0")}T${time}:00Z`, subject, action, resource: `file/${file}` };
}

export const csv = (...rows: string[]) => [HEADER, ...rows.map((each) => Object.values(row(each))), ""].join("\n");
export const jsonl = (...rows: string[]) => rows.map((each) => `${JSON.stringify(row(each))}\n`).join("");

function reportOf(run) {
  let json = "";
  writeSimulationJson({ write: (part) => (json += part) }, run);
  return { ...JSON.parse(json), told: told.splice(0).join("\n") };
}

export function auditOf(policy: string = LOANS, files = {}) {
  const folder = folderWith({ "policy.cbaco": policy, ...files });
  const path = (name: string) => join(folder, name);
  const write = (contents) => {
    for (const [name, content] of Object.entries(contents)) writeFileSync(path(name), content);
    return Object.keys(contents).map(path);
  };
  const load = () => loadPolicy({ policy: path("policy.cbaco") });
  return {
    folder,
    path,
    write,
    /** @param logs Files to write and then read, or the names of some that are there. */
    async run(logs, flags = {}, setup = {}) {
      told.length = 0;
      const paths = Array.isArray(logs) ? logs.map(path) : write(logs);
      const reports = [];
      await withState(
        await load(),
        paths,
        { state: path("audit.state"), ...flags },
        (run) => run({ keeps: "all", reading: { threads: false }, ...setup }),
        async (run) => {
          reports.push(reportOf(run));
        },
      );
      return reports[0];
    },
    /** With no state. */
    async whole(logs, flags = {}, setup = {}) {
      return reportOf(await runHistory(await load(), write(logs), flags, { keeps: "all", ...setup }));
    },
  };
}
