// Takes a history that breaches its policy, makes one slip in either, and holds that the run does not just say "clean".
// A slip that gives another good value is beyond any tool, so ids and the text that `==` tests are left alone.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { replayHistory } from "../../src/history/replay.js";
import { doubtWarnings } from "../../src/simulate/doubt-warnings.js";
import { graphEngine } from "../../src/simulate/graph-engine.js";
import { Simulation } from "../../src/simulate/simulation.js";
import { verdictOf } from "../../src/simulate/summary.js";
import { CbacoError } from "../../src/source/error.js";
import { folderWith } from "../support/cli.js";
import { compiled } from "../support/policy.js";

const HEADER = ["time", "subject", "action", "resource", "weight", "deadline", "driver"];
const LOADED = 'event loaded($who, $n) = $who loading "parcel/${n}"';
const HEAVY = `${LOADED} where weight > 30`;
const SHIPPED = 'event shipped($who, $n) = $who shipping "parcel/${n}"';
const WEIGHED = 'event weighed($who, $n) = $who weighing "parcel/${n}"';
const LOAD = "marta loading parcel/7 45";
const SHIP = "marta shipping parcel/7";

/** Each kind of fault: its rules, and the events that commit it. HOLDER is a category, or `anyone` if there is none. */
const FAULTS = [
  {
    rules: [HEAVY, 'obligation scale: HOLDER must weighing "parcel/${n}" after loaded(_, $n) within 5s'],
    rows: [LOAD],
  },
  {
    rules: [
      HEAVY,
      SHIPPED,
      'obligation scale: HOLDER must weighing "parcel/${n}" after loaded(_, $n) before shipped(_, $n)',
    ],
    rows: [LOAD, SHIP],
  },
  {
    rules: [
      'event loaded($n, $t) = _ loading "parcel/${n}" where deadline == $t',
      'obligation scale: HOLDER must weighing "parcel/${n}" after loaded($n, $t) by $t',
    ],
    rows: [`${LOAD} 150`],
  },
  {
    rules: [
      HEAVY,
      SHIPPED,
      WEIGHED,
      'obligation sign: HOLDER must signing "parcel/${n}" after loaded(_, $n) within 5s paused from weighed(_, $n) until shipped(_, $n)',
    ],
    rows: [LOAD, "marta weighing parcel/7", SHIP],
  },
  { rules: [SHIPPED, WEIGHED, "never blind: shipped(_, $n) unless earlier(weighed(_, $n))"], rows: [SHIP] },
  { rules: [SHIPPED, HEAVY, "never overload: shipped(_, $n) where earlier(loaded(_, $n))"], rows: [LOAD, SHIP] },
  { rules: [SHIPPED, "never twice: shipped(_, $n) where count(shipped(_, $n) within 1h) > 1"], rows: [SHIP, SHIP] },
  {
    rules: [
      'event loaded($n, $kg) = _ loading "parcel/${n}" where weight == $kg',
      "never overload: loaded($n, _) where sum($kg of loaded($n, $kg)) > 80",
    ],
    rows: [LOAD, LOAD],
  },
  { rules: ['forbid packer to shipping "parcel/*"'], rows: [SHIP], access: true },
  { rules: ["category novice when seniority < 2", 'forbid novice to shipping "parcel/*"'], rows: [SHIP], access: true },
  {
    rules: [
      HEAVY,
      "category tired",
      "on loaded($who, _) { assign $who to tired for 50s }",
      'forbid tired to shipping "parcel/*"',
    ],
    rows: [LOAD, SHIP],
    access: true,
  },
  {
    rules: [
      "event lifted($who, $kg) = $who loading _ where weight == $kg",
      "on lifted($who, $kg) { set $who.burden = $kg }",
      "category strained when burden > 40",
      'forbid strained to shipping "parcel/*"',
    ],
    rows: [LOAD, SHIP],
    access: true,
  },
  {
    rules: [
      "event named($d) = _ signing _ where driver == $d",
      "category courier",
      "on named($d) { assign $d to courier }",
      "assert nobody in courier and packer",
    ],
    rows: ["oskar signing parcel/7 1 999 marta"],
    access: true,
  },
];

/** What the policy says besides: nothing of access, exactly who may do what, or that everything is allowed. */
const PEOPLE =
  "category packer\nprincipal marta in packer with seniority = 1\nprincipal oskar in packer with seniority = 9";
const SETTINGS = [
  "",
  `${PEOPLE}\nresource "parcel/*"\npermit packer to [loading, weighing, shipping, signing] "parcel/*"`,
  `${PEOPLE}\nresource "parcel/*"\npermit packer to "*" "*"`,
];

/** A parcel of which nothing is wrong, so that every scheme matches something and every column has a value. */
const INNOCENT = ["loading parcel/1 31 999", "weighing parcel/1", "signing parcel/1 1 999 guest", "shipping parcel/1"];
const WORDS =
  /\b(loading|weighing|shipping|signing|parcel|weight|deadline|driver|seniority|burden|packer|novice|tired|loaded|shipped|weighed)\b/g;

const SLIPS = [
  (word: string) => word.slice(0, 2) + word.slice(3),
  (word: string) => word.slice(0, 1) + word.slice(2, 3) + word.slice(1, 2) + word.slice(3),
  (word: string) => `${word.slice(0, 3)}x${word.slice(3)}`,
  (word: string) => word.toUpperCase(),
];

const cases = fc.noBias(
  fc.record({
    fault: fc.constantFrom(...FAULTS),
    setting: fc.constantFrom(...SETTINGS),
    innocent: fc.boolean(),
    slip: fc.constantFrom(...SLIPS),
    where: fc.constantFrom("policy", "policy", "header", "cell", "cell", "blank", "blank"),
    dice: fc.nat(),
  }),
);

async function outcomeOf(text: string, table: string[][], path: string) {
  const { policy, diagnostics } = compiled(text);
  if (diagnostics.length > 0) return "refused";
  writeFileSync(path, table.map((row) => HEADER.map((_, at) => row[at] ?? "").join()).join("\n"));
  try {
    const start = (clock) =>
      new Simulation(policy, { clock, engine: graphEngine({ strategies: new Map() }), keeps: "totals", now: 500e6 });
    const read = await replayHistory([path], { attributes: policy.eventAttributes }, start);
    const simulation = read.sink;
    simulation.finish();
    const summary = simulation.summary();
    const warnings = [...read.warnings, ...doubtWarnings(simulation, summary), ...simulation.warnings.list()];
    const verdict = verdictOf({ summary });
    return verdict === "clean" && warnings.length > 0 ? "warned" : verdict;
  } catch (error) {
    if (error instanceof CbacoError) return "refused";
    throw error;
  }
}

test("a slip that hides a fault is never a silent `clean`", { timeout: 600_000 }, async () => {
  const path = join(folderWith(), "log.csv");
  const numRuns = Number(process.env.CBACO_FUZZ_RUNS ?? 150);
  let hidden = 0;
  const property = fc.asyncProperty(cases, async ({ fault, setting, innocent, slip, where, dice }) => {
    fc.pre(setting !== "" || !fault.access);
    const rules = fault.rules.join("\n").replace("HOLDER", setting ? "any packer" : "anyone");
    let text = `action loading, weighing, shipping, signing\n${setting}\n${rules}\n`;
    const before = innocent && !fault.access ? INNOCENT.map((row, at) => `${at} oskar ${row}`) : [];
    const committed = fault.rows.map((row, at) => `${100 + at} ${row}`.split(" "));
    const table = [[...HEADER], ...before.map((row) => row.split(" ")), ...committed];
    expect(await outcomeOf(text, table, path)).toBe("breached");

    if (where === "policy") {
      const words = [...text.matchAll(WORDS)];
      const { 0: word, index } = words[dice % words.length];
      text = text.slice(0, index) + slip(word) + text.slice(index + word.length);
    } else {
      const cells = (where === "header" ? [table[0]] : committed).flatMap((row) => row.map((_, at) => [row, at]));
      const [row, at] = cells[dice % cells.length];
      // An effect makes the principal that it is given, so a misspelt one cannot be told from a new one.
      fc.pre(where !== "cell" || HEADER[at] !== "driver");
      row[at] = where === "blank" ? "" : /^\d/.test(row[at]) ? `${row[at]}o` : row[at].replace(/^[a-z]+/, slip);
    }
    const outcome = await outcomeOf(text, table, path);
    if (outcome !== "breached") hidden++;
    expect(outcome, `${text}\n${table.join("\n")}`).not.toBe("clean");
  });
  await fc.assert(property, { numRuns });
  expect(hidden).toBeGreaterThan(numRuns / 3);
});
