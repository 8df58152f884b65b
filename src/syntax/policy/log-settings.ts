// What may stand left of `=` in a `log` statement.

export const LOG_FIELDS = ["subject", "action", "resource", "time"] as const;
export type LogField = (typeof LOG_FIELDS)[number];

const SETTINGS = {
  timezone: undefined,
  "time-format": ["dmy", "mdy", "ymd", "seconds", "epoch", "epoch-ms", "epoch-us", "epoch-ns", "excel"],
  year: undefined,
  ties: ["input", "reverse"],
  attempts: ["skip", "keep"],
  "skip-bad-rows": ["true", "false"],
  "repeated-hour": ["first", "second"],
  decimal: ["point", "comma"],
  "history-format": undefined,
  delimiter: undefined,
  encoding: undefined,
  sheet: undefined,
};

export type LogSetting = keyof typeof SETTINGS;

/** Each setting with its choices, if they are few. */
export const LOG_SETTINGS: Readonly<Record<LogSetting, readonly string[] | undefined>> = SETTINGS;
