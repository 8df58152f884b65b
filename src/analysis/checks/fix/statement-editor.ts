import { type Edit, type Span, textOf } from "../../../source/source.js";
import { countBefore } from "./lists.js";

const REST_OF_LINE = /[ \t]*(\/\/[^\r\n]*)?(\r\n?|\n|$)/y;

/** Edits one statement. A comment in a stretch that goes is moved to a line above. */
export class StatementEditor {
  private readonly changes: Edit[] = [];
  private readonly rescued: Span[] = [];
  private readonly lineStart: number;
  private readonly indent: string;
  private readonly newLine: string;

  constructor(
    private readonly statement: Span,
    /** All those of the file. */
    private readonly comments: readonly Span[],
  ) {
    const { source, start } = statement;
    const { line } = source.locate(start);
    this.lineStart = source.lineStart(line);
    this.indent = /^[ \t]*/.exec(source.text.slice(this.lineStart, start))?.[0] ?? "";
    const lineEnd = (of: number): string =>
      source.text.slice(source.lineStart(of) + source.line(of).length, source.lineStart(of + 1));
    this.newLine = (lineEnd(line) || lineEnd(1) || "\n") + this.indent;
  }

  get edits(): Edit[] {
    const { start } = this.statement;
    const above = this.rescued.map((comment) => textOf(comment) + this.newLine).join("");
    return above === "" ? this.changes : [this.edit(start, start, above), ...this.changes];
  }

  /** Calls come in source order, and so do those of the other methods. */
  replace(start: number, end: number, text: string = ""): void {
    for (const comment of this.commentsIn(start, end)) this.rescued.push(comment);
    this.changes.push(this.edit(start, end, text));
  }

  /** Each goes with one comma. Some item must stay. */
  dropItems(items: readonly Span[], positions: readonly number[]): void {
    const item = (position: number): Span => items[position] as Span;
    let first: number | undefined;
    positions.forEach((position, index) => {
      first ??= position;
      if (positions[index + 1] === position + 1) return;
      if (position + 1 < items.length) this.replace(item(first).start, item(position + 1).start);
      else this.replace(item(first - 1).end, item(position).end);
      first = undefined;
    });
  }

  /** Takes its line too, if nothing else is on it. */
  dropStatement(): void {
    const { source, start, end } = this.statement;
    const inner = this.commentsIn(start, end).map(textOf);
    const [rest = "", comment, lineEnd] = this.restOfLine() ?? [];
    const last = lineEnd !== undefined && comment === undefined;
    if (inner.length > 0)
      this.changes.push(this.edit(start, end, inner.join(this.newLine) + (last ? "" : this.newLine)));
    else if (last && this.lineStart + this.indent.length === start) this.replace(this.lineStart, end + rest.length);
    else this.replace(start, end + (/^[ \t]*/.exec(source.text.slice(end, end + 200))?.[0].length ?? 0));
  }

  /** Puts statements on the next lines. */
  append(statements: readonly string[]): void {
    if (statements.length === 0) return;
    const [rest = "", , lineEnd = ""] = this.restOfLine() ?? [];
    const at = this.statement.end + rest.length - lineEnd.length;
    this.changes.push(this.edit(at, at, statements.map((text) => this.newLine + text).join("")));
  }

  /** The end of the word that follows an offset, past blanks and comments. */
  wordEnd(offset: number): number {
    const { text } = this.statement.source;
    let at = offset;
    for (let next = countBefore(this.comments, at); !/[a-z]/.test(text[at] ?? "a"); ) {
      at = this.comments[next]?.start === at ? (this.comments[next++] as Span).end : at + 1;
    }
    while (/[a-z]/.test(text[at] ?? "")) at++;
    return at;
  }

  private restOfLine(): RegExpExecArray | null {
    REST_OF_LINE.lastIndex = this.statement.end;
    return REST_OF_LINE.exec(this.statement.source.text);
  }

  private commentsIn(start: number, end: number): Span[] {
    return this.comments.slice(countBefore(this.comments, start), countBefore(this.comments, end));
  }

  private edit(start: number, end: number, text: string): Edit {
    return { source: this.statement.source, start, end, text };
  }
}
