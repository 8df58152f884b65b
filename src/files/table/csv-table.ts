import { CbacoError } from "../../source/error.js";
import { LARGEST_ROW } from "../limits.js";
import type { TextParser } from "../text-stream.js";
import { CsvScanner } from "./csv-scanner.js";
import { type Guess, guessHeader, type Row, TableBody, TOP_ROWS } from "./header.js";
import type { TableSink } from "./rows.js";

const DELIMITERS = [",", ";", "\t", "|"];
const SEP_LINE = /^\s*"?sep=([^"\r\n])/i;
const TOP_LINES = new RegExp(`^(?:[\\r\\n]*[^\\r\\n]+[\\r\\n]){${TOP_ROWS}}`);

/** Reads delimited text as a table. The top of the file tells its delimiter and where its header is. */
export class CsvTable implements TextParser {
  private top = "";
  private scanner: CsvScanner | undefined;

  constructor(
    private readonly path: string,
    private readonly delimiter: string | undefined,
    private readonly sink: TableSink,
    /** The names of the columns, if the table has no header. */
    private readonly columns?: readonly string[],
  ) {}

  write(text: string): void {
    if (this.scanner) {
      this.scanner.write(text);
      return;
    }
    this.top += text;
    if (this.top.length > LARGEST_ROW || TOP_LINES.test(this.top)) this.begin();
  }

  flush(): void {
    // One line alone could be a title.
    if (!this.scanner && (this.columns ? /\S.*[\r\n]/ : /\S.*[\r\n]+\s*\S.*[\r\n]/).test(this.top)) this.begin();
  }

  end(): void {
    (this.scanner ?? this.begin()).end();
  }

  private begin(): CsvScanner {
    const stated = this.delimiter ?? SEP_LINE.exec(this.top)?.[1];
    const sample = `${TOP_LINES.exec(this.top)?.[0] ?? this.top}\n`;
    let best: Guess & { delimiter: string } = { delimiter: stated ?? ",", line: 0, score: -1 };
    for (const delimiter of stated ? [stated] : DELIMITERS) {
      const rows = this.rowsOf(sample, delimiter);
      const fitting = rows.filter(({ cells }) => cells.length === this.columns?.length).length;
      const guess = this.columns ? { line: 0, score: fitting } : guessHeader(rows, this.sink);
      if (guess && guess.score > best.score) best = { ...guess, delimiter };
    }
    const body = new TableBody(this.path, best.line, best.delimiter, this.sink);
    if (this.columns) body.row([...this.columns], 0);
    this.scanner = new CsvScanner(this.path, best.delimiter, body);
    this.scanner.write(this.top);
    this.top = "";
    return this.scanner;
  }

  private rowsOf(sample: string, delimiter: string): Row[] {
    const rows: Row[] = [];
    const scanner = new CsvScanner(this.path, delimiter, {
      row: (cells, line) => void rows.push({ cells: [...cells], line }),
      badRow: () => {},
    });
    try {
      scanner.write(sample);
    } catch (error) {
      // If this is the right delimiter, the real pass meets the same fault.
      if (!(error instanceof CbacoError)) throw error;
    }
    return rows.filter(({ cells }) => !/^sep=/i.test(cells[0] ?? ""));
  }
}
