// How far a history has been read, and what was learnt on the way. It is the readers' part of a state file.
import { MINUTE } from "../../source/dates/calendar.js";
import { CbacoError } from "../../source/error.js";
import type { HistoryEvent, Value, WantedAttribute } from "../../source/event.js";
import type { Conventions } from "../conventions.js";
import type { ReadOptions } from "../options.js";
import type { ReadEvent } from "../read-event.js";
import { Requests } from "../requests.js";
import { type FileToRead, mixedTimes } from "../rows/file-events.js";
import type { ClockSettings } from "../times/time-reader.js";
import type { ConsumedFile } from "./consumed.js";
import type { RecentFile } from "./repeats.js";

/** The flags that need to be given only once. */
const REMEMBERED_FLAGS = ["map", "timezone", "timeFormat"] as const;

/** Plain data. */
export interface Bookmark {
  /** How many rows have a number. */
  readonly rows: number;
  readonly files: readonly ConsumedFile[];
  readonly recent: readonly RecentFile[];
  /** None before the first event. */
  readonly clock?: ClockSettings;
  readonly flags: Pick<ReadOptions, (typeof REMEMBERED_FLAGS)[number]>;
  /** By the glob of the files' `log` statement, or "". */
  readonly conventions: Readonly<Record<string, Conventions>>;
  /** The keys of the columns that the user named, and that some file has had. */
  readonly foundColumns: readonly string[];
  readonly unjudged: SavedEvents;
  /** Only `watch` has this. */
  readonly following?: Following;
}

/** What `watch` knows of its log, besides its content. */
export interface Following {
  /** The first line of a table, in base64. A log that is truncated or rotated often goes on without it. */
  readonly header?: string;
  /** Of the file or the pipe that was being read: the digest of what was consumed, and its first bytes in base64. */
  readonly current?: { readonly digest: string; readonly start: string };
  /** The rotated files that have been looked at, each as its time of modification in milliseconds and its size. */
  readonly rotated?: readonly (readonly [modified: number, size: number])[];
}

/** The events that have been read and not judged. */
export interface Unjudged {
  /** Those within `--lateness`, and those later than `--now`. */
  readonly held: readonly HistoryEvent[];
  readonly requests: Requests;
}

export interface SavedEvents {
  /** The names of the events' `values`. */
  readonly attributes: readonly string[];
  readonly held: readonly SavedEvent[];
  readonly waiting: readonly SavedEvent[];
  readonly counted: readonly string[];
}

type SavedEvent = Omit<ReadEvent, "fields"> & { readonly fields?: readonly (readonly [string, Value])[] };

export const NOTHING_READ: Bookmark = {
  rows: 0,
  files: [],
  recent: [],
  flags: {},
  conventions: {},
  foundColumns: [],
  unjudged: { attributes: [], held: [], waiting: [], counted: [] },
};

export function saveEvents({ held, requests }: Unjudged, attributes: readonly WantedAttribute[]): SavedEvents {
  const saved = (event: ReadEvent): SavedEvent => ({ ...event, fields: event.fields && [...event.fields] });
  const { waiting, counted } = requests.open;
  return {
    attributes: attributes.map(({ name }) => name),
    held: held.map(saved),
    waiting: waiting.map(saved),
    counted,
  };
}

/** @param attributes Those of the policy as it is now. */
export function loadEvents(saved: SavedEvents, attributes: readonly WantedAttribute[]): Unjudged {
  const places = attributes.map(({ name }) => saved.attributes.indexOf(name));
  // JSON has turned each missing value into null.
  const loaded = ({ values, lists, fields, ...event }: SavedEvent): ReadEvent => ({
    ...event,
    values: places.map((at) => values[at] ?? undefined),
    lists: lists && places.map((at) => lists[at] ?? undefined),
    fields: fields && new Map(fields),
  });
  const requests = new Requests({ waiting: saved.waiting.map(loaded), counted: saved.counted });
  return { held: saved.held.map(loaded), requests };
}

/** A request from before this time is given up if it has no answer yet. Kubernetes ends a request after a minute. */
export function unansweredBefore(latest: number, lateness: number): number {
  return latest - Math.max(MINUTE, lateness);
}

/** Refuses a file that has dates if the history so far has seconds, and the other way round. */
export function checkSameKind(before: ClockSettings | undefined, file: ClockSettings, name: string): void {
  if (!before || before.kind === file.kind) return;
  const { cause, hint } = mixedTimes("its first time", file.kind);
  throw new CbacoError(`${name}: ${cause}`, { hint });
}

export function flagsToRemember(options: ReadOptions): Bookmark["flags"] {
  return Object.fromEntries(REMEMBERED_FLAGS.flatMap((name) => (options[name] ? [[name, options[name]]] : [])));
}

/** What earlier files like this one have shown. */
export function conventionsFor({ conventions }: Pick<Bookmark, "conventions">, file: FileToRead): Conventions {
  const { dates, decimalMarks, ...rest } = conventions[keyOf(file)] ?? {};
  return {
    ...rest,
    dates: dates?.orders.length ? { orders: dates.orders, settledBy: "an earlier file" } : undefined,
    decimalMarks: decimalMarks?.length === 1 ? decimalMarks : undefined,
  };
}

/** Adds what one more file has shown. Where files disagree on their dates or their numbers, none is followed. */
export function withConventions(all: Bookmark["conventions"], file: FileToRead, shown: Conventions): typeof all {
  const known = all[keyOf(file)] ?? {};
  const allowed = shown.dates?.orders;
  const orders = known.dates?.orders.filter((order) => allowed?.includes(order) ?? true) ?? allowed;
  const merged: Conventions = {
    columns: shown.columns?.length ? shown.columns : known.columns,
    dates: orders && { orders, settledBy: "" },
    decimalMarks: [...new Set([...(known.decimalMarks ?? []), ...(shown.decimalMarks ?? [])])],
    neighbour: shown.neighbour ?? known.neighbour,
  };
  return { ...all, [keyOf(file)]: merged };
}

function keyOf({ logs }: FileToRead): string {
  return logs[0]?.glob ?? "";
}
