import type { Tap } from "../files/input.js";
import type { WantedAttribute } from "../source/event.js";

export const FIELDS = ["subject", "action", "resource", "time"] as const;
export type Field = (typeof FIELDS)[number];

export const HISTORY_FORMATS = ["json", "csv", "tsv", "xes", "xlsx"] as const;

/** What the user says about history files, where they cannot speak for themselves. */
export interface ReadOptions {
  /** The column for a field. An empty name says that the log has none. */
  readonly map?: Readonly<Partial<Record<Field, string>>>;
  readonly timezone?: string;
  readonly timeFormat?: string;
  /** Which of its two passes is meant by a time in the hour that is repeated when summer time ends. */
  readonly repeatedHour?: "first" | "second";
  readonly decimal?: "point" | "comma";
  readonly historyFormat?: (typeof HISTORY_FORMATS)[number];
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly sheet?: string;
  readonly skipBadRows?: boolean;
}

export interface ReplayOptions extends ReadOptions {
  readonly attributes: readonly WantedAttribute[];
  readonly keepFields?: boolean;
  /** The sink does not mind the order of events, so nothing is sorted. */
  readonly anyOrder?: boolean;
  /** Called for each pass over a file, with its name. */
  readonly tap?: (name: string) => Tap;
  /** Called now and then. The count starts again whenever the reading does. */
  onProgress?(events: number, fraction?: number): void;
}
