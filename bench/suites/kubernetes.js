// Importing a cluster and asking about it, and auditing its log.
import { strictEqual } from "node:assert";
import { statSync } from "node:fs";
import { cachePath } from "../inputs/cache.js";
import { auditLog, manifests, SECRET_READERS } from "../inputs/cluster.js";
import { lists, simulate } from "../jobs.js";
import { cbaco, program, race, run } from "../race.js";
import { figure, ratio, timeRow } from "../rows.js";

const EVENTS = 1_000_000;

/** @param {number} namespaces @returns {{ policy: string, job: import("../race.js").Job }} */
function imported(namespaces) {
  const policy = cachePath(`cluster-${namespaces}.cbaco`);
  const job = cbaco(["import", "kubernetes", manifests(namespaces), "-o", policy], (output) => strictEqual(output, ""));
  return { policy, job };
}

/** @type {import("../main.js").Suite} */
export const KUBERNETES = {
  *"cluster-import"() {
    const [{ policy, job }, small] = [imported(500), imported(50)];
    const question = ["query", "who-can", "get", "secrets", "--namespace", "ns7", "-p", policy, "--format", "json"];
    const { importing, asking, floor } = race(3, {
      importing: job,
      asking: cbaco(question, lists(SECRET_READERS)),
      floor: {
        args: [program("peers/parse-yaml.js"), manifests(500)],
        verify: (output) => strictEqual(Number(output), 5503),
      },
    });
    const seconds = importing.seconds.map((each, round) => each + Number(asking.seconds[round]));
    const both = { seconds, megabytes: Math.max(importing.megabytes, asking.megabytes) };
    yield timeRow("importing 5,000 bindings, then `who-can`", both, "parsing their YAML", floor);
    run(small.job);
    const [large, tenth] = [statSync(policy).size / 1000, statSync(small.policy).size / 1000];
    yield ["their policy's size", `${figure(large)} kB`, `500 bindings: ${figure(tenth)} kB`, ratio(large, tenth)];
  },

  *"cluster-audit"() {
    const { policy, job } = imported(50);
    run(job);
    const log = auditLog(EVENTS, 50);
    const { ours, floor } = race(2, {
      ours: simulate(policy, log, { events: EVENTS, undetermined: EVENTS / 10, drift: 0 }),
      floor: {
        args: [program("peers/parse-lines.js"), log, "verb"],
        verify: (output) => strictEqual(Number(output), EVENTS),
      },
    });
    yield timeRow("a million audit events, 500 bindings", ours, "`JSON.parse`", floor);
  },
};
