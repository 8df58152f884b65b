// Writes down how some files were read, as `log` statements that read them and their successors with no flags.
import { basename } from "node:path";
import type { PlainLog } from "../syntax/policy/log-description.js";
import { LOG_SETTINGS } from "../syntax/policy/log-settings.js";
import { spellName } from "../syntax/policy/spelling.js";
import { FIELDS, type Field, optionName, type ReadOptions } from "./options.js";
import type { FileReport } from "./rows/file-events.js";
import { parseTimeFormat } from "./times/time-format.js";

type Fields = Readonly<Partial<Record<Field, readonly string[]>>>;

/** A `log` that takes these columns in the one file with this name. */
export function logFor(path: string, columns: Readonly<Partial<Record<Field, string>>>): PlainLog {
  const fields = Object.entries(columns).map(([field, name]) => [
    field,
    [{ sources: [{ literals: ["", ""], columns: [name] }] }],
  ]);
  const empty = { derivations: [], settings: {}, tests: {}, lines: [], skipOtherLines: false, columns: undefined };
  return { ...empty, glob: exactGlob(path), place: "the draft", fields: Object.fromEntries(fields) };
}

/** One statement for each group of files that are named and read alike. A file that needs no word gets none. */
export function logStatements(reports: readonly FileReport[], flags: ReadOptions): string[] {
  const read = reports.filter(({ rows }) => rows > 0);
  const bodies = read.map((report) => ({ name: report.name, body: linesFor(report, flags).join("\n  ") }));
  const byGlob = new Map<string, Set<string>>();
  for (const { name, body } of bodies)
    byGlob.set(wideGlob(name), (byGlob.get(wideGlob(name)) ?? new Set<string>()).add(body));
  const statements = new Map<string, string>();
  for (const { name, body } of bodies) {
    const glob = byGlob.get(wideGlob(name))?.size === 1 ? wideGlob(name) : exactGlob(name);
    if (body !== "") statements.set(glob, `log ${JSON.stringify(glob).replaceAll("${", "\\${")} {\n  ${body}\n}`);
  }
  // The first that fits applies, so the one for standard input, which fits any file, goes last.
  return [...statements].sort(([a], [b]) => Number(a === "*") - Number(b === "*")).map(([, text]) => text);
}

function linesFor({ fields, conventions }: FileReport, flags: ReadOptions): string[] {
  if (!fields) return [];
  const [order, other] = conventions.dates?.orders ?? [];
  const { count, order: stated } = parseTimeFormat(flags.timeFormat);
  const options = { ...flags, timeFormat: count ?? stated ?? (other ? undefined : order) };
  const settings = Object.keys(LOG_SETTINGS).flatMap((name) => {
    const value = options[optionName(name)];
    return value === undefined
      ? []
      : `${name} = ${value === true ? value : spellName(value === "\t" ? "tab" : String(value))}`;
  });
  return [...fieldLines(fields), ...settings];
}

function fieldLines(fields: Fields): string[] {
  if (FIELDS.every((field) => fields[field]?.join() === field)) return [];
  return FIELDS.map((field) => `${field} = ${sourcesOf(fields[field] ?? [], field === "time" ? " " : "/")}`);
}

/** As `--map` joins columns: those that an event lacks are left out. */
function sourcesOf(columns: readonly string[], separator: string): string {
  if (columns.length === 0) return '"" as text';
  let choices: string[][] = [[]];
  for (const column of columns.slice(0, 3)) choices = choices.flatMap((some) => [[...some, column], some]);
  const all = columns.length > 3 ? [columns] : choices.filter((some) => some.length > 0);
  const spelled = (some: readonly string[]): string =>
    some.length === 1
      ? spellName(some[0] as string)
      : JSON.stringify(some.map((name) => `\${${name}}`).join(separator));
  return all.map(spelled).join(" or ");
}

function exactGlob(name: string): string {
  return name === "standard input" ? "*" : basename(name).replace(/[^\p{L}\p{N} ._-]/gu, "?");
}

/** The next export has another date or number in its name. */
function wideGlob(name: string): string {
  const wide = exactGlob(name)
    .replace(/\.gz$/i, "")
    .replace(/\d+(?:[-_.T]\d+)*/g, "*");
  return /^\*(?:\.\w+)?$/.test(wide) ? exactGlob(name) : wide;
}
