import type { Coverage } from "../../simulate/testing/coverage.js";
import { whereIs } from "../../source/source.js";
import { counted, figure } from "../../source/wording.js";
import type { Output } from "../output.js";
import { annotatedText } from "../snippet.js";
import { statementWords } from "../statement-words.js";
import { visible } from "../visible.js";
import { failedIn, type Tested } from "./tested.js";

const MOST_FAILURES = 10;
const MOST_MISSED = 50;

export function writeText({ results, coverage }: Tested, output: Output): void {
  const { paint } = output;
  for (const { test, failures } of results) {
    const verdict = failures.length > 0 ? paint.red.bold("FAIL") : paint.green("ok  ");
    output.write(`${verdict}  ${visible(test.name.text)}  ${paint.dim(visible(whereIs(test)))}\n`);
    for (const failure of failures.slice(0, MOST_FAILURES)) {
      output.write(`\n${annotatedText({ severity: "error", ...failure }, paint)}`);
    }
    const more = failures.length - MOST_FAILURES;
    if (more > 0) output.write(`\n… ${counted(more, "more failure")}; \`--format json\` lists them all\n`);
    if (failures.length > 0) output.write("\n");
  }
  if (results.at(-1)?.failures.length === 0) output.write("\n");
  if (coverage) writeCoverage(coverage, output);
  const failed = failedIn(results);
  const passed = `${counted(results.length - failed, "test")} passed`;
  output.write(`${failed > 0 ? paint.red.bold(`${passed}, ${figure(failed)} failed`) : paint.green(passed)}\n`);
}

function writeCoverage(coverage: Coverage, output: Output): void {
  const missed = coverage.missed();
  const share = `${figure(coverage.total - missed.length)} of ${counted(coverage.total, "statement")}`;
  output.write(`the tests exercised ${share}${missed.length > 0 ? ", and not:" : ""}\n`);
  for (const statement of missed.slice(0, MOST_MISSED)) {
    output.write(`  ${output.paint.blue(visible(whereIs(statement)))}  ${visible(statementWords(statement))}\n`);
  }
  const more = missed.length - MOST_MISSED;
  output.write(more > 0 ? `  … ${figure(more)} more; \`--format json\` lists them all\n\n` : "\n");
}
