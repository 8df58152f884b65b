import { counted } from "../source/wording.js";
import { isTerminal, writeStandardError } from "./streams.js";

const QUIET_AT_FIRST = 1000;
const BETWEEN_UPDATES = 200;
const CLEAR_LINE = "\r\u001b[K";

/** A line on the terminal that shows how far a long run has come. */
export class Progress {
  private next = isTerminal(2) && process.env.TERM !== "dumb" ? Date.now() + QUIET_AT_FIRST : Infinity;
  private shown = false;

  readonly update = (events: number, fraction?: number): void => {
    const share = fraction === undefined ? "" : ` (${Math.floor(100 * Math.min(1, fraction))}%)`;
    this.show(() => `${counted(events, "event")}${share}`);
  };

  show(line: () => string): void {
    if (Date.now() < this.next) return;
    this.next = Date.now() + BETWEEN_UPDATES;
    this.shown = true;
    writeStandardError(`${CLEAR_LINE}${line()}`);
  }

  end(): void {
    if (this.shown) writeStandardError(CLEAR_LINE);
  }
}
