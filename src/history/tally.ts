// Adds up what the files of a history report about themselves.
import { CbacoError } from "../source/error.js";
import { counted } from "../source/wording.js";
import type { Remark } from "./conventions.js";
import type { FileReport } from "./rows/file-events.js";
import type { NamedColumn } from "./rows/interpreter.js";
import { MOST_SKIPPED_NOTES } from "./rows/row-counts.js";

/** A note that more files than this share is given once. */
const MOST_ALIKE = 3;
const MOST_NOTES = 30;
const MOST_COLUMNS = 2000;

export interface ReadingWarning {
  readonly message: string;
  readonly hint?: string;
}

export class Tally {
  rows = 0;
  skipped = 0;
  filtered = 0;
  ties = 0;
  /** The first many of all files, for messages. */
  readonly columns = new Set<string>();
  private readonly remarks = new Map<string, { readonly places: string[]; files: number }>();
  private readonly badRows: string[] = [];
  private readonly named = new Map<string, NamedColumn["problem"]>();
  private readonly tiedFiles: string[] = [];

  add(report: FileReport): void {
    const placeOf = ({ line }: Remark): string => `${report.name}${line === undefined ? "" : `:${line}`}`;
    this.rows += report.rows;
    this.skipped += report.skipped;
    this.filtered += report.filtered;
    this.ties += report.ties;
    if (this.columns.size < MOST_COLUMNS) for (const name of report.columns) this.columns.add(name);
    if (report.ties > 0) this.tiedFiles.push(report.name);
    for (const remark of report.remarks) {
      const alike = this.remarks.get(remark.message) ?? { places: [], files: 0 };
      if (alike.files++ < MOST_ALIKE) alike.places.push(placeOf(remark));
      this.remarks.set(remark.message, alike);
    }
    for (const row of report.badRows) {
      if (this.badRows.length < MOST_SKIPPED_NOTES) this.badRows.push(`${placeOf(row)}: ${row.message}`);
    }
    for (const { key, problem } of report.namedColumns)
      if (!problem || !this.named.has(key)) this.named.set(key, problem);
  }

  notes(): string[] {
    const remarks = [...this.remarks].flatMap(([message, { places, files }]) => {
      const grouped = files > MOST_ALIKE ? [`${places[0]} and ${counted(files - 1, "more file")}`] : places;
      return grouped.map((place) => `${place}: ${message}`);
    });
    const [moreNotes, moreRows] = [remarks.length - MOST_NOTES, this.skipped - MOST_SKIPPED_NOTES];
    return [
      ...remarks.slice(0, MOST_NOTES),
      ...(moreNotes > 0 ? [`left out ${counted(moreNotes, "more note")} about single files`] : []),
      ...this.badRows,
      ...(moreRows > 0 ? [`skipped ${counted(moreRows, "more bad row")}`] : []),
    ];
  }

  /** Call this after the last file. It throws if no file has a column that the user named for a field. */
  warnings(): ReadingWarning[] {
    const problems = [...this.named.values()].filter((problem) => problem !== undefined);
    const fatal = problems.find((problem) => problem.fatal);
    if (fatal) throw new CbacoError(`${fatal.message}, and no other file has it`, fatal);
    const warnings = problems.map(({ message, hint }) => ({ message, hint }));
    const [first, ...others] = this.tiedFiles;
    if (first === undefined) return warnings;
    const files = others.length > 0 ? `${first} and ${counted(others.length, "more file")} run` : `${first} runs`;
    const message = `${files} from the newest to the oldest, so the order of ${counted(this.ties, "event")} with equal times is in doubt`;
    return [...warnings, { message, hint: "--ties reverse takes the lower row first, and --ties input the upper one" }];
  }
}
