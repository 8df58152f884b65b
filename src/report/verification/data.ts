// `verify` as plain data, for JSON and the library, and one history as a file that `simulate` reads.
import { formatTime } from "../../history/time.js";
import type { Value } from "../../source/event.js";
import { placeOf } from "../../source/source.js";
import type { Property } from "../../verify/property.js";
import type { History } from "../../verify/replay.js";
import type { Verdict, Verification } from "../../verify/verify.js";
import { type Cell, isFormula, writeCsv } from "../csv.js";
import { writeJsonObject } from "../json.js";
import type { Output } from "../output.js";
import { boundWords, caveats, notesOn, nowOf } from "./wording.js";

export interface EventData {
  time: string | number;
  subject?: string;
  action: string;
  resource?: string;
  [attribute: string]: Value | readonly string[] | undefined;
}

interface PropertyPlace {
  kind: Property["kind"];
  name: string;
  file: string;
  line: number;
}

export interface PropertyData extends PropertyPlace {
  result: Verdict["result"];
  history: EventData[];
  now?: string | number;
  shortest?: boolean;
  message?: string;
  depth?: number;
  limit?: "depth" | "time" | "memory" | "model";
  caveats: { file: string; line: number; message: string }[];
}

export function verificationData(verification: Verification): {
  properties: PropertyData[];
  silenced: PropertyPlace[];
  notes: string[];
} {
  const { verdicts, silenced, start } = verification;
  const properties = verdicts.map((verdict): PropertyData => {
    const remarks = caveats(verdict).map(({ span, message }) => ({
      file: placeOf(span).file,
      line: placeOf(span).line,
      message,
    }));
    const common = { ...placeData(verdict.property), result: verdict.result, history: [], caveats: remarks };
    if (verdict.result === "proved") return common;
    if (verdict.result === "bounded")
      return { ...common, depth: verdict.depth, limit: verdict.limit, message: boundWords(verdict) };
    const { history, isShortest } = verdict;
    const now = nowOf(history);
    return {
      ...common,
      history: eventsOf(history, verification),
      ...(now === undefined ? {} : { now: formatTime(now, start.clock.kind) }),
      shortest: isShortest,
      message: history.fault.message,
    };
  });
  return { properties, silenced: silenced.map(placeData), notes: notesOn(verification) };
}

export function writeVerificationJson(output: Output, verification: Verification): void {
  writeJsonObject(output, verificationData(verification));
}

/**
 * As CSV or JSON Lines if the file's name says so, and otherwise as JSON.
 * @returns Whether it reads back the same. CSV has no empty text, and guards what a spreadsheet would take for a formula.
 */
export function writeHistory(output: Output, path: string, history: History, verification: Verification): boolean {
  // A reader asks for a column for each field, even if no event has a value there.
  const events = eventsOf(history, verification).map(({ time, subject = null, action, resource = null, ...rest }) => {
    return { time, subject, action, resource, ...rest };
  });
  if (/\.csv$/i.test(path)) return writeTable(output, events);
  const lines = events.map((event) => JSON.stringify(event));
  if (/\.(?:jsonl|ndjson)$/i.test(path)) output.write(lines.map((line) => `${line}\n`).join(""));
  else output.write(`[${lines.map((line) => `\n  ${line}`).join(",")}\n]\n`);
  return true;
}

/** Each item of a list has a column of its own. */
function writeTable(output: Output, events: readonly Record<string, EventData[string] | null>[]): boolean {
  const cellsOf = ([name, value]: [string, EventData[string] | null]): [string, Cell][] =>
    value && typeof value === "object" ? value.map((item, at) => [`${name}.${at}`, item]) : [[name, value]];
  const rows = events.map((event) => new Map(Object.entries(event).flatMap(cellsOf)));
  const head = [...new Set(["time", "subject", "action", "resource", ...rows.flatMap((row) => [...row.keys()])])];
  writeCsv(
    output,
    head.map((name) => (/[",\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)),
    rows.map((row) => head.map((name) => row.get(name))),
  );
  return rows.every((row) => [...row.values()].every((cell) => cell !== "" && !isFormula(cell)));
}

function eventsOf({ steps }: History, { start }: Verification): EventData[] {
  return steps.flatMap(({ event }) => {
    if (!event) return [];
    const { subject, action, resource, attributes } = event;
    const fields = Object.entries({ time: formatTime(event.time, start.clock.kind), subject, action, resource });
    return Object.fromEntries([...fields.filter(([, value]) => value !== undefined), ...attributes]) as EventData;
  });
}

function placeData({ kind, name, span }: Property): PropertyPlace {
  const { file, line } = placeOf(span);
  return { kind, name, file, line };
}
