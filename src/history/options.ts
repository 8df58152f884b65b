// What the user says about history files, by flags and by `log` statements, and what a command asks of the readers.
import type { Tap } from "../files/input.js";
import type { WantedAttribute } from "../source/event.js";
import type { PlainLog } from "../syntax/policy/log-description.js";
import type { HISTORY_FORMATS } from "../syntax/policy/log-settings.js";
import type { FileReport } from "./rows/file-events.js";

export const FIELDS = ["subject", "action", "resource", "time"] as const;
export type Field = (typeof FIELDS)[number];

/** How a file's times are to be read. */
export interface TimeOptions {
  readonly timezone?: string;
  readonly timeFormat?: string;
  /** Which of its two passes is meant by a time in the hour that is repeated when summer time ends. */
  readonly repeatedHour?: "first" | "second";
  /** The year of the first line, for times that name none. */
  readonly year?: string;
}

/** What the user says about history files, where they cannot speak for themselves. */
export interface ReadOptions extends TimeOptions {
  /** The column for a field. An empty name says that the log has none. */
  readonly map?: Readonly<Partial<Record<Field, string>>>;
  readonly decimal?: "point" | "comma";
  readonly historyFormat?: (typeof HISTORY_FORMATS)[number];
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly sheet?: string;
  readonly skipBadRows?: boolean;
  readonly attempts?: "skip" | "keep";
  readonly ties?: "input" | "reverse";
}

/** All that is needed to read files into events. It is plain data, so that it can be sent to another thread. */
export interface EventOptions extends ReadOptions {
  readonly attributes: readonly WantedAttribute[];
  readonly keepFields?: boolean;
  /** Each event gets its `id`, even if no other line can share it, so that it is told from its like in another file. */
  readonly keepIds?: boolean;
  /** The fields that need no column, since the policy never looks at them. */
  readonly unusedFields?: readonly Field[];
  /** The policy's `log` statements. */
  readonly logs?: readonly PlainLog[];
}

export interface ReplayOptions extends EventOptions {
  /** The sink does not mind the order of events, so nothing is sorted. */
  readonly anyOrder?: boolean;
  /** A large history may be read by other threads. They run the built command, so only that may ask for them. */
  readonly threads?: boolean;
  /** Called for each pass over a file, with its name. */
  readonly tap?: (name: string) => Tap;
  /** Called for each file in each pass, once it has been read. */
  readonly onFile?: (report: FileReport) => void;
  /** Called now and then. The count starts again whenever the reading does. */
  onProgress?(events: number, fraction?: number): void;
}

/** `timeFormat` for `time-format`. */
export function optionName(setting: string): keyof ReadOptions {
  return setting.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) as keyof ReadOptions;
}

/** The settings of a `log` statement, by their names in `ReadOptions`. */
export function settingsOf(log: PlainLog | undefined): ReadOptions {
  const entries = Object.entries(log?.settings ?? {}).map(([name, text]) => {
    const key = optionName(name);
    return [key, key === "skipBadRows" ? text === "true" : key === "delimiter" && text === "tab" ? "\t" : text];
  });
  return Object.fromEntries(entries);
}

/** `options`, with `defaults` wherever it says nothing. */
export function withDefaults<Options extends ReadOptions>(options: Options, defaults: ReadOptions): Options {
  const missing = Object.entries(defaults).filter(([key]) => options[key as keyof ReadOptions] === undefined);
  return missing.length === 0 ? options : { ...options, ...Object.fromEntries(missing) };
}
