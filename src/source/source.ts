/** A decoded text file. Line ends are kept as they were, so offsets can be used to edit it. */
export class Source {
  private starts: number[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    /** For text that cbaco made from another file: the part of that file which a span stands for. */
    readonly origin?: (span: Span) => Span,
  ) {}

  /** Line and column, both from 1. Columns count UTF-16 units, as editors and SARIF do. */
  locate(offset: number): { line: number; column: number } {
    const starts = this.lineStarts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] as number) + 1 };
  }

  /** The offset at which a line (from 1) starts; the end of the text for a line past the last. */
  lineStart(line: number): number {
    return this.lineStarts()[line - 1] ?? this.text.length;
  }

  /** A line (from 1) without its line end. */
  line(line: number): string {
    let end = this.lineStart(line + 1);
    const start = this.lineStart(line);
    while (end > start && (this.text[end - 1] === "\n" || this.text[end - 1] === "\r")) end--;
    return this.text.slice(start, end);
  }

  private lineStarts(): number[] {
    if (!this.starts) {
      this.starts = [0];
      const lineEnd = /\r\n?|\n/g;
      while (lineEnd.test(this.text)) this.starts.push(lineEnd.lastIndex);
    }
    return this.starts;
  }
}

/** A stretch of a source, `end` excluded. Every AST node is one. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The span that a message should point to. */
export function originOf(span: Span): Span {
  return span.source.origin?.(span) ?? span;
}

export function placeOf(span: Span): Place {
  const { source, start } = originOf(span);
  return { file: source.path, ...source.locate(start) };
}

/** `file:line`, for messages. */
export function whereIs(span: Span): string {
  const { file, line } = placeOf(span);
  return `${file}:${line}`;
}

/** Compares things by their file, in the order given, and then by their place in it. */
export function bySpan(sources: Iterable<Source>): (a: { span: Span }, b: { span: Span }) => number {
  const ranks = new Map([...sources].map((source, rank) => [source, rank]));
  const rank = (span: Span): number => ranks.get(span.source) ?? ranks.size;
  return (a, b) => rank(a.span) - rank(b.span) || a.span.start - b.span.start;
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

/** Replaces `start` to `end` of a source with `text`. */
export interface Edit extends Span {
  readonly text: string;
}
