import type { Span } from "../../source/source.js";

const MOST_LINES = 8;
export const LONGEST_TEXT = 500;

export function cut(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

/** The lines of a source that a span is on. */
export function linesOf({ source, start, end }: Span): string[] {
  const first = source.locate(start).line;
  const count = source.locate(Math.max(start, end - 1)).line - first + 1;
  const lines = Array.from({ length: Math.min(count, MOST_LINES) }, (_, at) =>
    cut(source.line(first + at)).replaceAll("\t", "  "),
  );
  return count > MOST_LINES ? [...lines, "…"] : lines;
}
