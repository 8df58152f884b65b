import type { ChalkInstance } from "chalk";

/** Where a report goes. It may be written in many small pieces. */
export interface Output {
  write(text: string): void;
  /** Does nothing when the output is not a terminal, or under `NO_COLOR`. */
  readonly paint: ChalkInstance;
  /** The terminal's width; none for a pipe or a file. */
  readonly columns: number | undefined;
}
