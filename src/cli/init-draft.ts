// The draft that `init --from` writes: how to read the logs, and the names that they hold.
import { statSync } from "node:fs";
import { historyPaths } from "../history/history-files.js";
import { logFor, logStatements } from "../history/log-drafts.js";
import type { ReadOptions } from "../history/options.js";
import { replayHistory } from "../history/replay.js";
import { MissingColumns } from "../history/rows/column-errors.js";
import type { FileReport } from "../history/rows/file-events.js";
import { Draft } from "../import/draft.js";
import { CbacoError } from "../source/error.js";
import { listed, quoted } from "../source/wording.js";
import type { PlainLog } from "../syntax/policy/log-description.js";
import { tell } from "./streams.js";

export async function draftFrom(paths: readonly string[], flags: ReadOptions): Promise<string> {
  const logs = await guessedLogs(historyPaths(paths), flags);
  const reports = new Map<string, FileReport>();
  const onFile = (report: FileReport): void => void reports.set(report.name, report);
  const options = { ...flags, logs, attributes: [], anyOrder: true, onFile };
  const { sink, events, notes } = await replayHistory(paths, options, () => new Draft());
  for (const message of notes) tell({ severity: "note", message });
  if (events === 0) throw new CbacoError("there are no events to draft a policy from");
  const names = paths.map((path) => (path === "-" ? "standard input" : path));
  return sink.text(names, logStatements([...reports.values()], flags));
}

/** `--map` cannot name different columns for different files, so among several each is given its likeliest. */
async function guessedLogs(files: readonly string[], flags: ReadOptions): Promise<PlainLog[]> {
  const logs: PlainLog[] = [];
  for (const path of files.length > 1 && !flags.map ? files : []) {
    // A pipe could not be read again.
    if (path === "-" || !statSync(path).isFile()) continue;
    try {
      await replayHistory([path], { ...flags, attributes: [], anyOrder: true }, () => ({ feed: () => {} }));
    } catch (error) {
      if (!(error instanceof MissingColumns && error.proposal)) throw error;
      logs.push(logFor(path, error.proposal));
      const guesses = Object.entries(error.proposal).map(([field, column]) => `${quoted(column)} as the ${field}`);
      tell({
        severity: "warning",
        message: `${path}: guessed ${listed(guesses)}`,
        hint: "check its `log` in the draft",
      });
    }
  }
  return logs;
}
