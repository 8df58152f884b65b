import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { type ReplayOptions, replayHistory } from "../../src/history/replay.js";
import { CbacoError } from "../../src/source/error.js";
import type { HistoryEvent } from "../../src/source/event.js";
import { Source } from "../../src/source/source.js";
import { describeLog, plainLog } from "../../src/syntax/policy/log-description.js";
import { parsePolicy } from "../../src/syntax/policy/parse.js";
import { folderWith } from "./cli.js";

type Content = string | Uint8Array;

export const HEADER = "time,subject,action,resource";

export function wanted(name: string, kind?: "numeric" | "time") {
  return { name, numeric: kind === "numeric", time: kind === "time" };
}

export async function replayPaths(paths: string[], options: Partial<ReplayOptions> = {}) {
  let starts = 0;
  const result = await replayHistory(paths, { attributes: [], ...options }, () => {
    starts++;
    const list: HistoryEvent[] = [];
    return { list, feed: (event: HistoryEvent) => void list.push(event) };
  });
  return { ...result, starts, list: result.sink.list };
}

/** Replays one file, called `log`, or several, called `log`, `log1` and so on. */
export function replay(content: Content | Content[], options: Partial<ReplayOptions> = {}) {
  const files = [content].flat().map((each, index) => [`log${index || ""}`, each] as const);
  const folder = folderWith(Object.fromEntries(files));
  return replayPaths(
    files.map(([name]) => join(folder, name)),
    options,
  );
}

/** The message and the hint with which a job is refused. */
export async function refusal(job: Promise<unknown>) {
  const error = await job.then(
    () => new Error("it was not refused"),
    (thrown) => thrown,
  );
  if (!(error instanceof CbacoError)) throw error;
  return `${error.message} | ${error.hint ?? ""}`;
}

/** The `log` statements of a policy's text. */
export function logsIn(text: string) {
  const { file, diagnostics } = parsePolicy(new Source("p.cbaco", text));
  const logs = file.statements.map((statement) => plainLog(describeLog(statement, diagnostics)));
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return logs;
}

/** Replays a folder of these files, under these `log` statements. */
export function replayFolder(files: Record<string, Content>, policy = "", options: Partial<ReplayOptions> = {}) {
  return replayPaths([folderWith(files)], { logs: logsIn(policy), ...options });
}

/** Each event as `subject action resource`. */
export function triples({ list }: { list: HistoryEvent[] }) {
  return list.map(({ subject, action, resource }) => `${subject} ${action} ${resource}`);
}

export function jsonLines(records: unknown[]) {
  return records.map((record) => `${JSON.stringify(record)}\n`).join("");
}

/** A CSV history with one event at each time. */
export function atTimes(...times: (string | number)[]) {
  return `${HEADER}\n${times.map((time) => `"${time}",ann,read,rec\n`).join("")}`;
}

export function microsecondsOf(iso: string) {
  return Date.parse(iso) * 1000;
}

/** A number is a plain cell, a string a shared one, and `{ xml }` a cell as it is stored. Style 1 is a date. */
export type SheetCell = string | number | undefined | { xml: string };

export function workbook(sheets: Record<string, SheetCell[][]>, parts: Record<string, Content> = {}) {
  const strings: string[] = [];
  const cell = (value: SheetCell, column: number, row: number) => {
    const place = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === undefined) return "";
    if (typeof value === "object") return value.xml.replace("<c", `<c ${place}`);
    if (typeof value === "number") return `<c ${place}><v>${value}</v></c>`;
    return `<c ${place} t="s"><v>${strings.push(value) - 1}</v></c>`;
  };
  const files: Record<string, Content> = {};
  const names = Object.keys(sheets);
  Object.values(sheets).forEach((rows, index) => {
    const xml = rows.map(
      (cells, row) => `<row r="${row + 1}">${cells.map((c, at) => cell(c, at, row)).join("")}</row>`,
    );
    files[`xl/worksheets/s${index}.xml`] = `<worksheet><sheetData>${xml.join("")}</sheetData></worksheet>`;
  });
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="http://example.org/${type}" Target="${target}"/>`;
  Object.assign(files, {
    "xl/workbook.xml": `<workbook><sheets>${names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => link(`s${at}`, "worksheet", `worksheets/s${at}.xml`)).join("")}${link("t", "sharedStrings", "/xl/strings.xml")}${link("y", "styles", "styles.xml")}</Relationships>`,
    "xl/strings.xml": `<sst>${strings.map((text) => `<si><t>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</t></si>`).join("")}</sst>`,
    "xl/styles.xml":
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    ...parts,
  });
  const bytes = Object.entries(files).map(([name, file]) => [name, typeof file === "string" ? strToU8(file) : file]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { mtime: "2026-01-01" }));
}

export function dateCell(iso: string) {
  return { xml: `<c s="1"><v>${Date.parse(iso) / 86_400_000 + 25_569}</v></c>` };
}
