// Reads a log that arrives piece by piece, such as a pipe or a file that is growing.
import { LARGEST_ROW, rowTooLarge } from "../files/limits.js";
import { TextDecoding, type TextParser } from "../files/text-stream.js";
import { CbacoError } from "../source/error.js";
import type { EventOptions } from "./options.js";
import type { ReadEvent } from "./read-event.js";
import { parserFor } from "./readers/text-formats.js";
import { FileEvents, type FileReport, type FileToRead } from "./rows/file-events.js";

/**
 * Takes JSON, delimited text or plain lines. It waits for nothing but the end of a record, so each call gives the
 * events that are complete. Watch `file.revised` after each call, and see `file` for the clock and the conventions.
 */
export class LogReader {
  readonly file: FileEvents;
  private readonly name: string;
  private readonly decoding: TextDecoding;
  private parser: TextParser | undefined;
  /** The text so far, until there is enough of it to tell the format. */
  private start = "";

  constructor(file: FileToRead, options: EventOptions) {
    this.name = file.name;
    this.file = new FileEvents(file, options);
    this.decoding = new TextDecoding(file.name, this.file.options.encoding);
  }

  /** The bytes may end anywhere, even inside a character. */
  push(bytes: Buffer): ReadEvent[] {
    const text = this.decoding.decode(bytes);
    if (text === undefined) throw this.decoding.error();
    if (this.parser) this.parser.write(text);
    else {
      this.start += text;
      if (/\S.*[\r\n]|\}/.test(this.start)) this.begin();
      else if (this.start.length > LARGEST_ROW) throw rowTooLarge(this.name, 1);
    }
    this.parser?.flush?.();
    return this.file.events.splice(0);
  }

  /** Gives the last events. There is no report if they have revised the conventions. */
  end(): { events: ReadEvent[]; report: FileReport | undefined } {
    const text = this.decoding.decode(undefined);
    if (text === undefined) throw this.decoding.error();
    if (!this.parser && this.start.trim() !== "") this.begin();
    this.parser?.write(text);
    this.parser?.end();
    return { events: this.file.events.splice(0), report: this.file.revised ? undefined : this.file.report() };
  }

  private begin(): void {
    const { file } = this;
    const parser = parserFor(this.start, this.name, file.options, file.layout, file);
    if (parser === "xes") throw new CbacoError(`${this.name} is XML, which can only be read as a whole file`);
    this.parser = parser;
    parser.write(this.start);
    this.start = "";
  }
}
