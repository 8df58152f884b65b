// `verify` on a generated company, and on the policies in the folder that `--arbac` names.
import { deepStrictEqual, ok } from "node:assert";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { companyPolicy, STEPS } from "../inputs/company.js";
import { BARE_NODE, cbaco, race } from "../race.js";
import { median, timeRow } from "../rows.js";

/** @param {string} policy @param {(property: { result: string, history: unknown[] }) => void} isRight @returns {import("../race.js").Job} */
function verify(policy, isRight) {
  return cbaco(["verify", policy, "--format", "json"], (output) => JSON.parse(output).properties.forEach(isRight));
}

/** @type {import("../main.js").Suite} */
export const VERIFY = {
  *company() {
    const [unsafe, safe] = [companyPolicy(false), companyPolicy(true)];
    const { broken, proved, node } = race(2, {
      broken: verify(unsafe, ({ result, history }) => deepStrictEqual([result, history.length], ["broken", STEPS])),
      proved: verify(safe, ({ result }) => deepStrictEqual(result, "proved")),
      node: BARE_NODE,
    });
    yield timeRow("300 roles, 900 reactions: broken in 16 steps", broken, "bare Node", node);
    yield timeRow("its twin: proved", proved, "bare Node", node);
  },

  *arbac({ arbac }) {
    if (arbac === undefined) return;
    const names = readdirSync(arbac).filter((name) => name.endsWith(".cbaco"));
    ok(names.length > 0, `there is no policy in ${arbac}`);
    const races = names.map((name) =>
      race(7, { ours: verify(join(arbac, name), ({ result }) => ok(result !== "bounded")), node: BARE_NODE }),
    );
    const { ours, node } = races.reduce((a, b) => (median(a.ours.seconds) > median(b.ours.seconds) ? a : b));
    yield timeRow(`the slowest of ${names.length} ARBAC problems`, ours, "bare Node", node);
  },
};
