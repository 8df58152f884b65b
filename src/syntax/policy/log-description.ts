// Checks a `log` statement, and turns it into plain data for the readers.
// It stands apart from `compile` because the known kinds of log are read without a policy.
import { findZone, insteadOfZone } from "../../source/dates/zone.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { type Span, whereIs } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { listed, quoted } from "../../source/wording.js";
import type { Name, Template } from "./ast.js";
import type { LogAssignment, LogLine, LogStatement, LogValue } from "./log-ast.js";
import { type RowTest, rowTestOf } from "./log-condition.js";
import { LOG_FIELDS, LOG_SETTINGS, type LogField, type LogSetting, type LogTest } from "./log-settings.js";

/** `literals[0] columns[0] literals[1] …`. A plain column has two empty literals, and fixed text has no column. */
export interface ColumnTemplate {
  readonly literals: readonly string[];
  readonly columns: readonly string[];
  /** The text is a URL, of which only the path is wanted. */
  readonly asPath?: boolean;
  /** Where a column has one of these characters, it is written as in a URL, so that it cannot pass for a separator. */
  readonly escaping?: string;
}

/** `SOURCE or SOURCE… where CONDITION`. */
export interface Choice {
  readonly sources: readonly ColumnTemplate[];
  readonly where?: RowTest;
}

/** A line that makes columns. */
export type Derivation =
  | { readonly kind: "let"; readonly name: string; readonly choice: Choice }
  | { readonly kind: "split"; readonly column: string; readonly template: ColumnTemplate };

/** A `log` statement as JSON can hold it. */
export interface PlainLog {
  readonly glob: string;
  /** Its file and line, for messages. */
  readonly place: string;
  /** The name of the known kind that it describes, if it is one of cbaco's own. */
  readonly kind?: string;
  /** For each field, its lines. They are tried in order, until one applies and lacks no column. */
  readonly fields: Readonly<Partial<Record<LogField, readonly Choice[]>>>;
  readonly derivations: readonly Derivation[];
  /** By the names of their flags. */
  readonly settings: Readonly<Partial<Record<LogSetting, string>>>;
  /** The conditions of `skip where` and its like, by their first word. It is enough that a row passes one. */
  readonly tests: Readonly<Partial<Record<LogTest, readonly RowTest[]>>>;
  /** The shapes of a plain-text log's lines. */
  readonly lines: readonly ColumnTemplate[];
  readonly skipOtherLines: boolean;
  /** The header of a table that has none. */
  readonly columns: readonly string[] | undefined;
}

export interface LogDescription extends PlainLog {
  readonly statement: LogStatement;
}

export type ReportMistake = (span: Span, message: string, hint: string) => void;

type Draft = { -readonly [Key in keyof LogDescription]: LogDescription[Key] };

export function plainLog({ statement: _, ...plain }: LogDescription): PlainLog {
  return plain;
}

/** Adds the statement's mistakes to `diagnostics`. The description then lacks the lines that were wrong. */
export function describeLog(statement: LogStatement, diagnostics: Diagnostic[]): LogDescription {
  const report: ReportMistake = (span, message, hint) => diagnostics.push({ code: "syntax", span, message, hint });
  const log: Draft = {
    glob: statement.glob.text,
    place: whereIs(statement),
    fields: {},
    derivations: [],
    settings: {},
    tests: {},
    lines: [],
    skipOtherLines: false,
    columns: undefined,
    statement,
  };
  if (log.glob === "") report(statement.glob, "this pattern is empty", '`"*"` fits every file');
  for (const line of statement.lines) addLine(log, line, report);
  for (const line of statement.lines) {
    if (line.kind === "skip-other-lines" && log.lines.length === 0) {
      report(line, "`skip other lines` needs a `line`", 'say which lines to keep, with `line "TEMPLATE"`');
    } else if (line.kind === "columns" && log.lines.length > 0) {
      report(line, "a log has either `columns` or `line`", "the holes of a `line` are its columns");
    } else if (line.kind === "log-test" && /^(?:preliminary|continued)$/.test(line.word) && !log.fields.id) {
      report(
        line,
        `\`${line.word}\` needs an \`id\``,
        "say which column the lines of one request share, with `id = COLUMN`",
      );
    } else if (line.kind === "log-setting" && line.name.text === "envelope" && !log.tests.only) {
      report(line, "`envelope` needs an `only where`", "that condition tells whether a record is in its envelope");
    }
  }
  return log;
}

function addLine(log: Draft, line: LogLine, report: ReportMistake): void {
  switch (line.kind) {
    case "log-setting":
      if (LOG_FIELDS.includes(line.name.text as LogField)) addField(log, line, report);
      else addSetting(log, line, report);
      break;
    case "log-let":
      log.derivations = [...log.derivations, { kind: "let", name: line.name.text, choice: choiceOf(line, report) }];
      break;
    case "log-split": {
      const template = holesOf("split", line.template, report);
      log.derivations = [...log.derivations, { kind: "split", column: line.column.text, template }];
      break;
    }
    case "log-test":
      log.tests = { ...log.tests, [line.word]: [...(log.tests[line.word] ?? []), rowTestOf(line.condition, report)] };
      break;
    case "skip-other-lines":
      log.skipOtherLines = true;
      break;
    case "line":
      log.lines = [...log.lines, holesOf("line", line.template, report)];
      break;
    case "columns":
      if (log.columns) report(line, "`columns` is given twice", "list them all on one line");
      log.columns = line.names.map(({ text }) => text);
  }
}

function addField(log: Draft, line: LogAssignment, report: ReportMistake): void {
  const field = line.name.text as LogField;
  const earlier = log.fields[field] ?? [];
  if (earlier.some(({ where }) => !where)) {
    report(
      line.name,
      `${quoted(field)} is given twice`,
      "`A or B` takes the first column that an event has; a line with `where` comes first",
    );
  } else log.fields = { ...log.fields, [field]: [...earlier, choiceOf(line, report)] };
}

function addSetting(log: Draft, { name, values, where }: LogAssignment, report: ReportMistake): void {
  const key = name.text;
  const [{ value }, second] = values as [LogValue, LogValue?];
  const choices = LOG_SETTINGS[key as LogSetting];
  if (!Object.hasOwn(LOG_SETTINGS, key)) {
    const known = [...LOG_FIELDS, ...Object.keys(LOG_SETTINGS)];
    const meant = nearest(key, known);
    const hint = meant
      ? `did you mean ${quoted(meant)}?`
      : `\`let\` makes a column of your own; the others are ${all(known)}`;
    report(name, `a log has no field or setting ${quoted(key)}`, hint);
  } else if (Object.hasOwn(log.settings, key)) report(name, `${quoted(key)} is given twice`, "keep one");
  else if (second || where || value.kind === "template") {
    report(second ?? where ?? value, `${quoted(key)} takes one plain value`, "it is the same for the whole log");
  } else if (choices && !choices.includes(value.text)) {
    report(value, `${quoted(key)} cannot be ${quoted(value.text)}`, `the choices are ${all(choices)}`);
  } else if (key === "year" && !/^\d{4}$/.test(value.text)) {
    report(value, `${quoted(value.text)} is not a year`, "write the four digits of the first line's year");
  } else if (key === "timezone" && !findZone(value.text)) {
    report(value, `there is no time zone ${quoted(value.text)}`, insteadOfZone(value.text));
  } else if (key === "delimiter" && !/^(?:tab|[^"\r\n])$/.test(value.text)) {
    report(value, `${quoted(value.text)} is not a delimiter`, "write one character in quotes, or `tab`");
  } else log.settings = { ...log.settings, [key]: value.text };
}

function all(words: readonly string[]): string {
  return listed(words.map(quoted), words.length);
}

function choiceOf({ values, where }: LogAssignment, report: ReportMistake): Choice {
  const sources = values.map((value) => sourceOf(value, report));
  return where ? { sources, where: rowTestOf(where, report) } : { sources };
}

function sourceOf({ value, as, escaping }: LogValue, report: ReportMistake): ColumnTemplate {
  if (value.kind === "template" && as === "text") {
    report(value, "a template cannot be taken `as text`", "drop `as text`, or write `\\${` for plain text");
  }
  const template =
    value.kind === "name" && as !== "text" ? { literals: ["", ""], columns: [value.text] } : templateOf(value);
  if (escaping && !/^[ -/:-@[-`{-~]+$/.test(escaping.text)) {
    report(escaping, `${quoted(escaping.text)} cannot be escaped`, 'list the separators, as in `escaping "/:"`');
  }
  return { ...template, ...(as === "path" && { asPath: true }), ...(escaping && { escaping: escaping.text }) };
}

function holesOf(word: "line" | "split", text: Name | Template, report: ReportMistake): ColumnTemplate {
  if (text.kind === "name")
    report(text, `this \`${word}\` has no hole`, "write `${name}` for each part that is to be a column");
  else if (text.literals.slice(1, -1).includes(""))
    report(text, "two holes have no text between them", "put what separates them there");
  return templateOf(text);
}

function templateOf(text: Name | Template): ColumnTemplate {
  if (text.kind === "name") return { literals: [text.text], columns: [] };
  return { literals: text.literals, columns: text.holes.map(({ name }) => name) };
}
