import { type Command, InvalidArgumentError, Option } from "commander";
import { FIELDS, type ReadOptions } from "../history/options.js";
import { HISTORY_FORMATS } from "../syntax/policy/log-settings.js";

export type HistoryFlags = ReadOptions;

/** The flags that say how to read history files. */
export function addHistoryOptions(command: Command): Command {
  const options = [
    new Option("--map <field=column>", "where subject, action, resource or time is; repeatable").argParser(addMapping),
    new Option("--timezone <zone>", "the zone of dates that name none, such as Europe/Paris (default: UTC)"),
    new Option(
      "--time-format <format>",
      "dmy, mdy, ymd, a pattern such as DD/MM/YYYY, seconds, epoch, epoch-ms, epoch-us, epoch-ns or excel",
    ),
    new Option("--year <year>", "the first line's year, if times have none, as in syslog").argParser(year),
    new Option("--attempts <how>", "for events that did not complete: they do nothing, or all that others do").choices([
      "skip",
      "keep",
    ]),
    new Option("--ties <order>", "of rows with equal times, take the upper or the lower first").choices([
      "input",
      "reverse",
    ]),
    new Option("--skip-bad-rows", "count the rows that cannot be read, and go on"),
    new Option("--repeated-hour <pass>", "for times that occur twice as summer time ends").choices(["first", "second"]),
    new Option("--decimal <mark>", "the decimal mark in numbers such as 1,234").choices(["point", "comma"]),
    new Option("--history-format <format>", "if it cannot be told from the content").choices(HISTORY_FORMATS),
    new Option("--delimiter <character>", "what separates cells: one character, or `tab`").argParser(delimiter),
    new Option("--encoding <name>", "such as windows-1250 or shift_jis"),
    new Option("--sheet <name>", "the sheet of a workbook"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading histories:"));
  return command;
}

/** Picks the history's flags out of all that a command has. */
export function replayOptionsFrom(flags: HistoryFlags): ReadOptions {
  const { map, timezone, timeFormat, skipBadRows, repeatedHour, decimal } = flags;
  const { historyFormat, delimiter, encoding, sheet, year, attempts, ties } = flags;
  return {
    map,
    timezone,
    timeFormat,
    skipBadRows,
    repeatedHour,
    decimal,
    historyFormat,
    delimiter,
    encoding,
    sheet,
    year,
    attempts,
    ties,
  };
}

function addMapping(text: string, earlier: ReadOptions["map"]): ReadOptions["map"] {
  const map = { ...earlier };
  for (const pair of text.split(/,(?=\s*(?:subject|action|resource|time)\s*=)/i)) {
    const [, name = "", column = ""] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    const field = FIELDS.find((each) => each === name.trim().toLowerCase());
    if (!field) throw new InvalidArgumentError("Write subject=, action=, resource= or time=, and then a column.");
    if (map[field] !== undefined) throw new InvalidArgumentError(`The ${field} is mapped twice.`);
    if (column.trim() === "" && (field === "action" || field === "time")) {
      throw new InvalidArgumentError(`Every event needs its ${field}, so name a column.`);
    }
    map[field] = column.trim();
  }
  return map;
}

function year(text: string): string {
  if (!/^\d{4}$/.test(text)) throw new InvalidArgumentError("It must have four digits.");
  return text;
}

function delimiter(text: string): string {
  if (text === "tab" || text === "\\t") return "\t";
  if (!/^[^"\r\n]$/.test(text)) throw new InvalidArgumentError("It must be one character, or `tab`.");
  return text;
}
