// The flags that `simulate` and `watch` share for going on from an earlier run.
import { type Command, InvalidArgumentError, Option } from "commander";
import { DURATION, readDuration } from "../syntax/policy/numbers.js";

export interface StateFlags {
  readonly state?: string;
  readonly drop?: readonly string[];
  /** In microseconds. */
  readonly lateness?: number;
}

export function addStateOptions(command: Command, lateness: Option): Command {
  const drop = new Option("--drop <rules>", "forget what the state holds of these rules, if an edit calls for it");
  return command
    .option("--state <file>", "go on from where the last run with this file stopped, and save where this one does")
    .addOption(lateness.argParser(duration))
    .addOption(
      drop.argParser((list: string, earlier: readonly string[] = []) => [...earlier, ...list.split(/\s*,\s*/)]),
    );
}

/** In microseconds. */
export function duration(text: string): number {
  if (text !== "0" && !(DURATION.test(text) && Number.isSafeInteger(readDuration(text)))) {
    throw new InvalidArgumentError("It must be a length of time with its unit, such as 500ms, 30s, 15m, 1h or 2d.");
  }
  return readDuration(text);
}
