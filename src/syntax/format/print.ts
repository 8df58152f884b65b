// Lays tokens and comments out in lines, for both languages.
import { type Source, type Span, textOf } from "../../source/source.js";

/** A token, and how its language sets it. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** Whether a space goes before it in the middle of a line. */
  readonly spaced: boolean;
  /** Whether a line that it starts goes on with the line above, and so is indented one step more. */
  readonly hangs: boolean;
  /** Whether it must start a line. */
  readonly breaks: boolean;
}

const INDENT = "  ";
const LINE_END = /\r\n?|\n/g;
const OPENERS: ReadonlySet<string> = new Set("([{");
const CLOSERS: ReadonlySet<string> = new Set(")]}");

/** Sets the pieces and the comments between them. The author's line breaks stay, and a run of blank lines becomes one. */
export function print(source: Source, pieces: Iterable<Piece>, comments: readonly Span[]): string {
  const printer = new Printer(source, comments);
  for (const piece of pieces) printer.add(piece);
  return printer.finish();
}

export function spansLines(span: Span): boolean {
  return /[\r\n]/.test(textOf(span));
}

class Printer {
  private readonly lineEnd: string;
  private readonly lines: string[] = [];
  private line: string[] = [];
  /** Where the last thing set ends in the source. */
  private offset = 0;
  private last = "";
  private nextComment = 0;
  /** The indent that a bracket opened now belongs to: the line's, or less once it has closed an earlier line's. */
  private level = 0;
  /** That indent, for each open bracket. */
  private readonly levels: number[] = [];

  constructor(
    private readonly source: Source,
    private readonly comments: readonly Span[],
  ) {
    this.lineEnd = /\r\n?|\n/.exec(source.text)?.[0] ?? "\n";
  }

  add({ start, end, text, spaced, hangs, breaks }: Piece): void {
    const inside = (this.levels.at(-1) ?? -1) + 1;
    const closes = CLOSERS.has(text);
    const indent = closes ? inside - 1 : inside + Number(hangs);
    const [linesBefore, offsetBefore] = [this.lines.length, this.offset];
    this.addComments(start, closes ? inside : indent);
    const mustBreak = breaks && (closes || this.lines.length === linesBefore);
    const lineEnds = Math.max(this.lineEndsBefore(start), Number(mustBreak));
    const followsComment = this.offset !== offsetBefore && !",;:)]".includes(text);
    this.set(text, closes ? Math.min(lineEnds, 1) : lineEnds, indent, spaced || followsComment ? " " : "");
    this.offset = end;
    if (OPENERS.has(text)) this.levels.push(this.level);
    else if (closes) this.level = Math.min(this.level, this.levels.pop() as number);
  }

  finish(): string {
    this.addComments(this.source.text.length, 0);
    if (this.line.length > 0) this.lines.push(this.line.join(""), "");
    return this.lines.join(this.lineEnd);
  }

  private addComments(until: number, indent: number): void {
    for (let comment = this.comments[this.nextComment]; comment && comment.start < until; ) {
      const text = textOf(comment).replace(LINE_END, this.lineEnd).trimEnd();
      // Spaces before a comment that ends a line are kept, since authors align such comments.
      const gap = this.source.text.slice(this.offset, comment.start);
      const isAligned = text.startsWith("//") && gap !== "" && !/[^ ]/.test(gap);
      this.set(text, this.lineEndsBefore(comment.start), indent, isAligned ? gap : " ");
      this.offset = comment.end;
      comment = this.comments[++this.nextComment];
    }
  }

  private lineEndsBefore(start: number): number {
    return this.source.text.slice(this.offset, start).match(LINE_END)?.length ?? 0;
  }

  private set(text: string, lineEnds: number, indent: number, space: string): void {
    if (this.line.length === 0) this.line.push(text);
    else if (lineEnds === 0) this.line.push(space + text);
    else {
      this.lines.push(this.line.join(""));
      if (lineEnds > 1 && !OPENERS.has(this.last)) this.lines.push("");
      this.line = [INDENT.repeat(indent), text];
      this.level = indent;
    }
    this.last = text;
  }
}
