import { Chalk } from "chalk";
import type { Remark, TestResult } from "../../simulate/testing/result.js";
import type { Severity } from "../../source/diagnostic.js";
import { listsBy } from "../../source/multimap.js";
import { placeOf, whereIs } from "../../source/source.js";
import type { Output } from "../output.js";
import { annotatedText } from "../snippet.js";
import { statementWords } from "../statement-words.js";
import { visible } from "../visible.js";
import { failedIn, type Tested } from "./tested.js";

const PLAIN = new Chalk({ level: 0 });
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** A suite for each file. */
export function writeJunit({ results, coverage }: Tested, output: Output): void {
  const counts = (some: readonly TestResult[]): string =>
    `tests="${some.length}" failures="${failedIn(some)}" errors="0"`;
  output.write(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="cbaco" ${counts(results)}>\n`);
  for (const [path, suite] of listsBy(results, ({ test }) => test.source.path)) {
    output.write(`  <testsuite name="${escaped(path)}" ${counts(suite)}>\n`);
    for (const result of suite) output.write(testCase(result));
    const missed = coverage?.missed().map((each) => `not exercised: ${whereIs(each)} ${statementWords(each)}`) ?? [];
    if (missed.length > 0 && suite[0] === results[0]) {
      output.write(`    <system-out>${missed.map(escaped).join("\n")}</system-out>\n`);
    }
    output.write("  </testsuite>\n");
  }
  output.write("</testsuites>\n");
}

function testCase({ test, failures, warnings }: TestResult): string {
  const { file, line } = placeOf(test);
  const start = `    <testcase name="${escaped(test.name.text)}" classname="${escaped(file)}" file="${escaped(file)}" line="${line}"`;
  const [first] = failures;
  const inside = [
    first ? `      <failure message="${escaped(first.message)}">${snippets("error", failures)}</failure>\n` : "",
    warnings.length > 0 ? `      <system-err>${snippets("warning", warnings)}</system-err>\n` : "",
  ].join("");
  return inside === "" ? `${start}/>\n` : `${start}>\n${inside}    </testcase>\n`;
}

function snippets(severity: Severity, remarks: readonly Remark[]): string {
  const text = remarks.map((remark) => annotatedText({ severity, ...remark }, PLAIN)).join("\n");
  return text.split("\n").map(escaped).join("\n");
}

/** XML 1.0 cannot hold a control character, half a surrogate pair or U+FFFE and U+FFFF in any form, so they are spelled out. */
function escaped(text: string): string {
  return visible(text).replace(
    /[&<>"\p{Cs}\ufffe\uffff]/gu,
    (mark) => ENTITIES[mark] ?? `\\u${mark.charCodeAt(0).toString(16)}`,
  );
}
