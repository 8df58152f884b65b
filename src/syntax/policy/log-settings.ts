// The words of a `log` statement: what may stand left of `=`, and before `where`.

export const LOG_FIELDS = ["subject", "action", "resource", "time", "groups", "id"] as const;
export type LogField = (typeof LOG_FIELDS)[number];

export const LOG_TESTS = ["skip", "attempt", "only", "allowed", "refused", "preliminary", "continued"] as const;
export type LogTest = (typeof LOG_TESTS)[number];

export const HISTORY_FORMATS = ["json", "csv", "tsv", "xes", "xlsx", "parquet"] as const;

const SETTINGS = {
  timezone: undefined,
  "time-format": ["dmy", "mdy", "ymd", "seconds", "epoch", "epoch-ms", "epoch-us", "epoch-ns", "excel"],
  year: undefined,
  ties: ["input", "reverse"],
  attempts: ["skip", "keep"],
  "skip-bad-rows": ["true", "false"],
  "repeated-hour": ["first", "second"],
  decimal: ["point", "comma"],
  "history-format": HISTORY_FORMATS,
  delimiter: undefined,
  encoding: undefined,
  sheet: undefined,
  envelope: undefined,
};

export type LogSetting = keyof typeof SETTINGS;

/** Each setting with its choices, if they are few. */
export const LOG_SETTINGS: Readonly<Record<LogSetting, readonly string[] | undefined>> = SETTINGS;
