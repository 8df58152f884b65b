import type { Remark } from "../../simulate/testing/result.js";
import { placeOf } from "../../source/source.js";
import { Fields, writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import { statementWords } from "../statement-words.js";
import type { Tested } from "./tested.js";

export function writeJson({ results, coverage }: Tested, output: Output): void {
  const tests = results.map(({ test, failures, warnings }) => ({
    name: test.name.text,
    passed: failures.length === 0,
    ...placeOf(test),
    failures: failures.map(plain),
    warnings: warnings.map(plain),
  }));
  const missed = coverage?.missed().map((statement) => ({ ...placeOf(statement), text: statementWords(statement) }));
  writeJsonObject(output, { tests, ...(coverage && { coverage: new Fields({ statements: coverage.total, missed }) }) });
}

function plain({ message, span, related = [], hint }: Remark): object {
  return {
    message,
    ...(span && placeOf(span)),
    hint: hint ?? null,
    related: related.map((other) => ({ message: other.message, ...placeOf(other.span) })),
  };
}
