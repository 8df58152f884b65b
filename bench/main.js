// `npm run bench -- [NAME…] [--hp FOLDER] [--logs FOLDER] [--arbac FOLDER] [--earlier FOLDER] [--write]`.
// docs/performance.md gives the method.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, loadavg, totalmem, type } from "node:os";
import { parseArgs } from "node:util";
import { cachePath } from "./inputs/cache.js";
import { line, TABLE_HEAD } from "./rows.js";
import { AUDITS } from "./suites/audits.js";
import { GROWTH } from "./suites/growth.js";
import { KUBERNETES } from "./suites/kubernetes.js";
import { LARGE } from "./suites/large.js";
import { LOGS } from "./suites/logs.js";
import { QUESTIONS } from "./suites/questions.js";
import { RULES } from "./suites/rules.js";
import { STATE } from "./suites/state.js";
import { VERIFY } from "./suites/verify.js";

/**
 * @typedef {{ hp?: string, logs?: string, earlier?: string, arbac?: string }} RealInputs Folders of real data, and of another build.
 * @typedef {import("./rows.js").Row} Row
 * @typedef {Record<string, (real: RealInputs) => Iterable<Row> | AsyncIterable<Row>>} Suite Benchmarks by name.
 */

const USUAL = {
  // Keep one to a line.
  questions: QUESTIONS,
  audits: AUDITS,
  rules: RULES,
  logs: LOGS,
  growth: GROWTH,
  kubernetes: KUBERNETES,
  verify: VERIFY,
  state: STATE,
};
const SUITES = { ...USUAL, large: LARGE };
const PAGE = new URL("../docs/performance.md", import.meta.url);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    large: { type: "boolean" },
    write: { type: "boolean" },
    hp: { type: "string" },
    logs: { type: "string" },
    earlier: { type: "string" },
    arbac: { type: "string" },
  },
});
const asked = values.large ? [...positionals, "large"] : positionals;
const wanted = asked.length > 0 ? asked : Object.keys(USUAL);
const names = Object.entries(SUITES).map(([title, suite]) => [title, ...Object.keys(suite)]);
const unknown = wanted.find((name) => !names.flat().includes(name));
if (unknown !== undefined) {
  console.error(`error: there is no benchmark \`${unknown}\`\nhelp: name a suite, or one of its benchmarks`);
  for (const [title, ...members] of names) console.error(`  ${title}: ${members.join(", ")}`);
  process.exit(2);
}

console.error(`note: generated inputs are kept in ${cachePath("")}`);
const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, ${type()}`;
console.log(`Node ${process.versions.node} on ${machine}; load ${loadavg()[0]?.toFixed(1)} at the start.`);

for (const [title, suite] of Object.entries(SUITES)) {
  const chosen = Object.entries(suite).filter(([name]) => wanted.includes(name) || wanted.includes(title));
  if (chosen.length === 0) continue;
  const heading = `### \`${title}\`\n\n${TABLE_HEAD}`;
  console.log(`\n${heading}`);
  const lines = [];
  let isWhole = wanted.includes(title);
  for (const [name, benchmark] of chosen) {
    try {
      for await (const row of benchmark(values)) {
        lines.push(line(row));
        console.log(line(row));
      }
    } catch (error) {
      console.error(`error: \`${name}\`: ${error instanceof Error ? error.message : error}`);
      process.exitCode = 1;
      isWhole = false;
    }
  }
  if (values.write && isWhole) writeTable(heading, lines);
}
console.error(`\nnote: that took ${Math.round(process.uptime())} s`);

/** Replaces a suite's rows in the manual, or adds its table at the end. @param {string} heading @param {string[]} lines */
function writeTable(heading, lines) {
  const [before = "", after = "\n"] = readFileSync(PAGE, "utf8").split(`\n${heading}`);
  writeFileSync(PAGE, `${before}\n${[heading, ...lines].join("\n")}${after.replace(/^(?:\n\|.*)*/, "")}`);
}
