// Checks a `log` statement, and turns it into plain data for the readers.
// It stands apart from `compile` because the known kinds of log are read without a policy.
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Span } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { listed, quoted } from "../../source/wording.js";
import type { Name, Template } from "./ast.js";
import type { LogLine, LogStatement, LogValue } from "./log-ast.js";
import { type RowTest, rowTestOf } from "./log-condition.js";
import { LOG_FIELDS, LOG_SETTINGS, type LogField, type LogSetting } from "./log-settings.js";

/** `literals[0] columns[0] literals[1] …`. A plain column has two empty literals, and fixed text has no column. */
export interface ColumnTemplate {
  readonly literals: readonly string[];
  readonly columns: readonly string[];
  readonly span: Span;
}

export interface LogDescription {
  readonly glob: string;
  /** For each field, the first source that an event has in full is taken. */
  readonly fields: Readonly<Partial<Record<LogField, readonly ColumnTemplate[]>>>;
  /** By the names of their flags. */
  readonly settings: Readonly<Partial<Record<LogSetting, { readonly text: string; readonly span: Span }>>>;
  /** An event that passes any of these is left out. */
  readonly skip: readonly RowTest[];
  /** An event that passes any of these is an attempt. */
  readonly attempt: readonly RowTest[];
  /** The shapes of a plain-text log's lines. */
  readonly lines: readonly ColumnTemplate[];
  readonly skipOtherLines: boolean;
  /** The header of a table that has none. */
  readonly columns: readonly string[] | undefined;
  readonly statement: LogStatement;
}

export type ReportMistake = (span: Span, message: string, hint: string) => void;

type Draft = { -readonly [Key in keyof LogDescription]: LogDescription[Key] };

/** Adds the statement's mistakes to `diagnostics`. The description then lacks the lines that were wrong. */
export function describeLog(statement: LogStatement, diagnostics: Diagnostic[]): LogDescription {
  const report: ReportMistake = (span, message, hint) => diagnostics.push({ code: "syntax", span, message, hint });
  const log: Draft = {
    glob: statement.glob.text,
    fields: {},
    settings: {},
    skip: [],
    attempt: [],
    lines: [],
    skipOtherLines: false,
    columns: undefined,
    statement,
  };
  for (const line of statement.lines) addLine(log, line, report);
  for (const line of statement.lines) {
    if (line.kind === "skip-other-lines" && log.lines.length === 0) {
      report(line, "`skip other lines` needs a `line`", 'say which lines to keep, with `line "TEMPLATE"`');
    } else if (line.kind === "columns" && log.lines.length > 0) {
      report(line, "a log has either `columns` or `line`", "the holes of a `line` are its columns");
    }
  }
  return log;
}

function addLine(log: Draft, line: LogLine, report: ReportMistake): void {
  switch (line.kind) {
    case "log-setting":
      addSetting(log, line.name, line.values, report);
      break;
    case "skip-where":
      log.skip = [...log.skip, rowTestOf(line.condition, report)];
      break;
    case "attempt-where":
      log.attempt = [...log.attempt, rowTestOf(line.condition, report)];
      break;
    case "skip-other-lines":
      log.skipOtherLines = true;
      break;
    case "line":
      if (line.template.kind === "name") {
        report(line.template, "this `line` has no hole", "write `${name}` for each part that is to be a column");
      }
      log.lines = [...log.lines, templateOf(line.template)];
      break;
    case "columns":
      if (log.columns) report(line, "`columns` is given twice", "list them all on one line");
      log.columns = line.names.map(({ text }) => text);
  }
}

function addSetting(log: Draft, name: Name, values: readonly LogValue[], report: ReportMistake): void {
  const key = name.text;
  if (Object.hasOwn(log.fields, key) || Object.hasOwn(log.settings, key)) {
    report(name, `${quoted(key)} is given twice`, "keep one; `A or B` takes the first column that an event has");
  } else if (LOG_FIELDS.includes(key as LogField)) {
    log.fields = { ...log.fields, [key]: values.map((value) => sourceOf(value, report)) };
  } else if (Object.hasOwn(LOG_SETTINGS, key)) {
    const [{ value }, second] = values as [LogValue, LogValue?];
    const choices = LOG_SETTINGS[key as LogSetting];
    if (second || value.kind === "template") {
      report(second ?? value, `${quoted(key)} takes one plain value`, "it is the same for the whole log");
    } else if (choices && !choices.includes(value.text)) {
      report(value, `${quoted(key)} cannot be ${quoted(value.text)}`, `the choices are ${all(choices)}`);
    } else if (key === "year" && !/^\d{4}$/.test(value.text)) {
      report(value, `${quoted(value.text)} is not a year`, "write the four digits of the first line's year");
    } else log.settings = { ...log.settings, [key]: { text: value.text, span: value } };
  } else {
    const known = [...LOG_FIELDS, ...Object.keys(LOG_SETTINGS)];
    const meant = nearest(key, known);
    const hint = meant ? `did you mean ${quoted(meant)}?` : `they are ${all(known)}`;
    report(name, `a log has no field or setting ${quoted(key)}`, hint);
  }
}

function all(words: readonly string[]): string {
  return listed(words.map(quoted), words.length);
}

function sourceOf({ value, asText }: LogValue, report: ReportMistake): ColumnTemplate {
  if (value.kind === "name" && !asText) return { literals: ["", ""], columns: [value.text], span: value };
  if (value.kind === "template" && asText) {
    report(value, "a template cannot be taken `as text`", "drop `as text`, or write `\\${` for plain text");
  }
  return templateOf(value);
}

function templateOf(text: Name | Template): ColumnTemplate {
  if (text.kind === "name") return { literals: [text.text], columns: [], span: text };
  return { literals: text.literals, columns: text.holes.map(({ name }) => name), span: text };
}
