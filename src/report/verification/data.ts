// `verify` as plain data, for JSON and the library, and one history as a file that `simulate` reads.
import { formatTime } from "../../history/time.js";
import type { Value } from "../../source/event.js";
import { placeOf } from "../../source/source.js";
import type { Property } from "../../verify/property.js";
import type { History } from "../../verify/replay.js";
import type { Verdict, Verification } from "../../verify/verify.js";
import { writeCsv } from "../csv.js";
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

/** As CSV or JSON Lines if the file's name says so, and otherwise as JSON. */
export function writeHistory(output: Output, path: string, history: History, verification: Verification): void {
  const events = eventsOf(history, verification);
  const lines = events.map((event) => JSON.stringify(event));
  if (/\.csv$/i.test(path)) {
    const head = [...new Set(["time", "subject", "action", "resource", ...events.flatMap(Object.keys)])];
    const cell = (value: EventData[string]): Value | undefined =>
      typeof value === "object" ? JSON.stringify(value) : value;
    writeCsv(
      output,
      head.map((name) => (/[",\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)),
      events.map((event) => head.map((name) => cell(event[name]))),
    );
  } else if (/\.(?:jsonl|ndjson)$/i.test(path)) output.write(lines.map((line) => `${line}\n`).join(""));
  else output.write(`[${lines.map((line) => `\n  ${line}`).join(",")}\n]\n`);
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
