import type { DateOrder } from "../../source/dates/spelled-date.js";
import { CbacoError } from "../../source/error.js";
import { quoted } from "../../source/wording.js";

/** What a bare number counts: seconds from any start, a unit since 1970, or a spreadsheet's days since 1900. */
export type Count = "seconds" | "epoch" | "epoch-ms" | "epoch-us" | "epoch-ns" | "excel";

/** What `--time-format` says. */
export interface TimeFormat {
  readonly count?: Count;
  readonly order?: DateOrder;
}

const COUNTS: readonly (readonly [RegExp, Count])[] = [
  [/^(?:s|seconds?)$/, "seconds"],
  [/^(?:epoch|unix)(?:-?(?:s|seconds?))?$/, "epoch"],
  [/^(?:epoch|unix)?-?(?:ms|millis|milliseconds?)$/, "epoch-ms"],
  [/^(?:epoch|unix)?-?(?:us|µs|micros|microseconds?)$/, "epoch-us"],
  [/^(?:epoch|unix)?-?(?:ns|nanos|nanoseconds?)$/, "epoch-ns"],
  [/^excel$/, "excel"],
];

/** Of a pattern such as `DD/MM/YYYY HH:mm` or `%m/%d/%y`, only the order matters: the rest is plain from the dates. */
export function parseTimeFormat(written: string | undefined): TimeFormat {
  if (written === undefined) return {};
  const text = written.trim().toLowerCase().replaceAll("_", "-");
  const count = COUNTS.find(([spelling]) => spelling.test(text))?.[1];
  if (count) return { count };
  const letters = /^[%\W]*([dmy])\1*\W*([dmy])\2*\W*([dmy])/.exec(text)?.slice(1).join("");
  if (letters === "dmy" || letters === "mdy" || letters === "ymd") return { order: letters };
  if (text === "iso") return { order: "ymd" };
  throw new CbacoError(`--time-format: there is no format ${quoted(written)}`, {
    hint: "for dates give dmy, mdy or ymd; for numbers seconds, epoch, epoch-ms, epoch-us, epoch-ns or excel",
  });
}
