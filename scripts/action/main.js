// What the GitHub action does, given the inputs of action.yml. Every command runs, and the worst exit code is its own.
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { keepComment } from "./comment.js";

/** @typedef {Record<"paths" | "checks" | "strict" | "sarif" | "policy" | "base" | "comment" | "histories", string>} Inputs */

const BIN = fileURLToPath(new URL("../../bin/cbaco.js", import.meta.url));
const CHECKS = ["check", "fmt", "test"];

let exitCode = 0;

/** @param {string} text @returns {string[]} */
function linesOf(text) {
  return text.split("\n").flatMap((line) => line.trim() || []);
}

/** @param {Inputs} inputs @param {"strict" | "comment"} name @returns {boolean} */
function isOn(inputs, name) {
  if (!["true", "false"].includes(inputs[name])) throw new Error(`\`${name}\` must be true or false`);
  return inputs[name] === "true";
}

/** Keeps the runner from taking a name in a policy or a log for a workflow command. @param {string} text @returns {void} */
function showAsText(text) {
  const token = randomUUID();
  console.log(`::stop-commands::${token}\n${text.trimEnd()}\n::${token}::`);
}

/**
 * Runs the command, shows its standard error, and returns its standard output.
 * @param {string[]} args
 * @param {number} passingCode The highest exit code that is no failure.
 * @returns {string}
 */
function cbaco(args, passingCode = 0) {
  const run = spawnSync(process.execPath, [BIN, ...args], { encoding: "utf8", maxBuffer: 1 << 28 });
  const status = run.status ?? 2;
  if (status > passingCode) exitCode = Math.max(exitCode, status);
  showAsText(`$ cbaco ${args.join(" ")}\n${run.error?.message ?? run.stderr}`);
  return run.stdout;
}

/** @param {Inputs} inputs @returns {Promise<void>} */
async function main(inputs) {
  const checks = linesOf(inputs.checks);
  const unknown = checks.find((name) => !CHECKS.includes(name));
  if (unknown) throw new Error(`\`checks\` has \`${unknown}\`; it takes ${CHECKS.join(", ")}, one to a line`);
  const [strict, comment] = [isOn(inputs, "strict"), isOn(inputs, "comment")];
  if (comment && !inputs.base) throw new Error("`comment` needs `base`, the commit to compare with");
  const paths = ["--", ...linesOf(inputs.paths)];
  const policy = inputs.policy ? [`--policy=${inputs.policy}`] : [];
  const histories = linesOf(inputs.histories);

  if (checks.includes("check"))
    console.log(cbaco(["check", "--format=github", ...(strict ? ["--strict"] : []), ...paths]));
  if (inputs.sarif) cbaco(["check", "--format=sarif", `--output=${inputs.sarif}`, ...paths], 1);
  if (checks.includes("fmt")) showAsText(cbaco(["fmt", "--check", ...paths]));
  if (checks.includes("test")) showAsText(cbaco(["test", ...paths]));
  if (histories.length > 0) showAsText(cbaco(["simulate", "--fail-on=inconclusive", ...policy, "--", ...histories]));
  if (inputs.base) {
    // An earlier comment that says "no difference" must not outlive a comparison that failed.
    const difference =
      cbaco(["diff", `--base=${inputs.base}`, "--format=markdown", ...policy], 1) ||
      "cbaco could not compare the two versions of the policy. The job's log says why.\n";
    appendFileSync(String(process.env.GITHUB_STEP_SUMMARY), difference);
    if (comment) await keepComment(inputs.policy, difference);
  }
}

try {
  await main(JSON.parse(String(process.env.CBACO_INPUTS)));
  process.exitCode = exitCode;
} catch (error) {
  showAsText(`error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 2;
}
