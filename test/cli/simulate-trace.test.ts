import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const FILES = {
  "policy.cbaco": `
action read, sign
resource "é/*"
category staff, watched
principal ann in staff
permit staff to [read, sign] "é/*"
event seen($who, $r) = $who read "é/\${r}"
obligation o: watched must sign "é/\${r}" after seen($self, $r) within 5s
on seen($who, _) { assign $who to watched }`,
  // The last row is out of order, so it is the first event.
  "history.csv": [
    "time,subject,action,resource,type",
    ...Array.from({ length: 60 }, (_, i) => `${i + 2},ann,${i % 2 ? "sign" : "read"},é/${i >> 1},web`),
    "1,ann,read,é/x,desk",
  ].join("\n"),
  "idle.strat": "id",
};

test("a trace shows reactions as rules, and replays to the graph after the history", () => {
  const folder = folderWith(FILES);
  const traced = cbaco("simulate history.csv --trace trace.json --format json", folder);
  expect(traced.stdout).toBe(cbaco("simulate history.csv --format json", folder).stdout);
  const trace = JSON.parse(readFileSync(join(folder, "trace.json"), "utf8"));
  expect(trace).toMatchObject({ format: "cbaco-trace", version: 1 });
  expect(trace.rules.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["assign $who to watched", "openForMember", "fulfilByHolder", "violateByDeadline"]),
  );
  const [{ graph }] = cbaco("replay trace.json --format json", folder).json().results;
  expect(graph).toEqual(cbaco("run idle.strat --history history.csv --format json", folder).json().results[0].graph);
  expect(graph.nodes.find(({ type }) => type === "E").attributes).toMatchObject({ number: 61, _type: "desk" });
});

test("a run that is stopped leaves the old trace as it was", () => {
  const folder = folderWith({ ...FILES, "trace.json": "old", "loop.strat": "#processEvent#; repeat(id)" });
  const { status, stderr } = cbaco(
    "simulate history.csv --strategy loop.strat --max-steps 99 --trace trace.json",
    folder,
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining("at event 61")]);
  expect(readFileSync(join(folder, "trace.json"), "utf8")).toBe("old");
  expect(readdirSync(folder)).toHaveLength(5);
});
