// Reads a plain-text log by the `line` templates of a `log` statement.
import { LARGEST_ROW, rowTooLarge } from "../../files/limits.js";
import type { Cells } from "../../files/table/rows.js";
import type { TextParser } from "../../files/text-stream.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";
import type { ColumnTemplate, PlainLog } from "../../syntax/policy/log-description.js";
import type { FileSink } from "./records.js";
import { splitText } from "./text-template.js";

/** The byte-order marks of files that were joined, and a terminal's codes for colour. */
const NO_TEXT = new RegExp(`^\ufeff|${String.fromCharCode(27)}\\[[\\d;]*m`, "g");

interface Shape {
  readonly template: ColumnTemplate;
  /** The column of each hole. */
  readonly slots: readonly number[];
  readonly timeHole: number;
}

/** The holes of all the templates are the columns of a table. */
export class TextLines implements TextParser {
  private rest = "";
  private line = 0;
  private readonly shapes: readonly Shape[];

  constructor(
    private readonly path: string,
    private readonly log: PlainLog,
    private readonly sink: FileSink,
  ) {
    const names = [...new Set(log.lines.flatMap(({ columns }) => columns))];
    const [source] = log.fields.time?.[0]?.sources ?? [];
    const timeNames = source ? (source.columns.length === 1 ? source.columns : []) : ["time", "timestamp"];
    this.shapes = log.lines.map((template) => ({
      template,
      slots: template.columns.map((name) => names.indexOf(name)),
      timeHole: template.columns.findIndex((name) => timeNames.includes(name)),
    }));
    sink.header({ names, line: 0, titleRows: 0, delimiter: undefined });
  }

  write(more: string): void {
    // A carriage return at the very end may be half of a line end.
    const lines = (this.rest + more).split(/\r?\n|\r(?!$)/);
    this.rest = lines.pop() as string;
    for (const line of lines) this.take(line);
    if (this.rest.length > LARGEST_ROW) throw rowTooLarge(this.path, this.line + 1);
  }

  end(): void {
    if (this.rest !== "") this.write("\n");
  }

  private take(written: string): void {
    this.line++;
    const text = nfc(
      written
        .replace(NO_TEXT, "")
        .replace(/[\u00a0\u202f]/g, " ")
        .trimEnd(),
    );
    if (text === "") return;
    for (const { template, slots, timeHole } of this.shapes) {
      // Where entries start with their time, a line that starts with a tab goes on with the entry above it.
      if (timeHole === 0 && template.literals[0] === "" && text[0] === "\t") continue;
      const parts = splitText(template, text, timeHole) ?? splitText(template, `${text} `, timeHole);
      if (!parts) continue;
      const cells: Cells = [];
      slots.forEach((slot, hole) => {
        cells[slot] ??= parts[hole];
      });
      this.sink.row(cells, this.line);
      return;
    }
    if (this.log.skipOtherLines) this.sink.skipLine();
    else {
      const hint = `add a \`line\` for it to the \`log\` at ${this.log.place}, or \`skip other lines\``;
      this.sink.badRow(this.line, `no \`line\` fits ${quoted(text)}`, hint);
    }
  }
}
