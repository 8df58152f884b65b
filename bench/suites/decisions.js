// One decision through the library. This alone is timed inside a process, once both policies are loaded.
import { strictEqual } from "node:assert";
import { Matrix } from "../inputs/matrix.js";
import { americasLarge, importedPolicy } from "../inputs/roles.js";
import { speedRow } from "../rows.js";

const LIBRARY = new URL("../../dist/index.js", import.meta.url).href;
const ROUNDS = 5;

/** @param {import("../main.js").RealInputs} real @returns {AsyncGenerator<import("../rows.js").Row>} */
export async function* decisions({ hp }) {
  const tables = americasLarge(hp);
  const matrix = new Matrix(tables);
  const cedar = (await import("../peers/cedar.js")).cedarDecider(matrix);
  const policy = await (await import(LIBRARY)).loadPolicy(importedPolicy(tables));
  const requests = matrix.requests(20_000).map(([user, it]) => ({ user, it, isGranted: matrix.grants(user, it) }));

  /**
   * @param {typeof cedar} decide
   * @param {typeof requests} asked
   * @param {number} laps
   * @returns {number}
   */
  const secondsEach = (decide, asked, laps) => {
    let wrong = 0;
    const start = performance.now();
    for (let lap = 0; lap < laps; lap++) {
      for (const { user, it, isGranted } of asked) if (decide(user, it) !== isGranted) wrong++;
    }
    strictEqual(wrong, 0, `${wrong} decisions were wrong`);
    return (performance.now() - start) / 1000 / laps / asked.length;
  };
  /** @type {typeof cedar} */
  const library = (user, permission) => policy.decide(user, "use", permission) === "grant";
  const rounds = Array.from({ length: ROUNDS }, () => ({
    ours: secondsEach(library, requests, 10),
    theirs: secondsEach(cedar, requests.slice(0, 500), 1),
  }));

  const ours = { seconds: rounds.map((round) => round.ours), megabytes: 0 };
  const theirs = { seconds: rounds.map((round) => round.theirs), megabytes: 0 };
  yield speedRow("a decision by the library", ours, "cedar-wasm", theirs);
}
