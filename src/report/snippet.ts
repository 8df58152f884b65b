import type { ChalkInstance } from "chalk";
import { type Diagnostic, type Related, SEVERITY, type Severity } from "../source/diagnostic.js";
import { originOf, type Span } from "../source/source.js";
import { visible, withoutControls } from "./visible.js";

/** A message about a place in a source, in the manner of rustc. */
export interface SourceMessage {
  readonly severity: Severity;
  readonly code?: string;
  readonly message: string;
  readonly span?: Span;
  readonly related?: readonly Related[];
  readonly hint?: string;
}

/** Of a longer line, only the part around the span is shown. */
const WIDEST = 110;
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]|\p{Emoji_Presentation}/gu;

export function diagnosticText(diagnostic: Diagnostic, paint: ChalkInstance): string {
  return annotatedText({ ...diagnostic, severity: SEVERITY[diagnostic.code] }, paint);
}

export function annotatedText(item: SourceMessage, paint: ChalkInstance): string {
  const tone = { error: paint.red, warning: paint.yellow, note: paint.cyan }[item.severity].bold;
  const title = tone(item.code ? `${item.severity}[${item.code}]` : item.severity);
  const [first = "", ...rest] = item.span ? [item.message] : item.message.split("\n");
  const lines = [`${title}${paint.bold(`: ${visible(first)}`)}`, ...rest.map(visible)];
  const given = item.span ? [{ span: item.span, message: "" }, ...(item.related ?? [])] : [];
  const marks = given.map(({ span, message }) => ({ span: originOf(span), message }));
  const width = marks.reduce((most, { span }) => Math.max(most, String(span.source.locate(span.start).line).length), 0);
  const gutter = (label: string, sign: string): string => paint.blue.bold(`${label.padStart(width)} ${sign}`);
  let shown: { path: string; text: string; line: number } | undefined;
  for (const { span, message } of marks) {
    const { line, column } = span.source.locate(span.start);
    const { path } = span.source;
    const { text, indent, length } = excerpt(span, line, column - 1);
    if (path !== shown?.path) {
      lines.push(`${" ".repeat(width)}${paint.blue.bold(shown ? ":::" : "-->")} ${visible(path)}:${line}:${column}`);
      lines.push(gutter("", "|"));
    }
    if (path !== shown?.path || line !== shown.line || text !== shown.text) {
      lines.push(`${gutter(String(line), "|")} ${text}`.trimEnd());
    }
    const mark = shown ? paint.blue(`${"-".repeat(length)} ${visible(message)}`.trimEnd()) : tone("^".repeat(length));
    lines.push(`${gutter("", "|")} ${" ".repeat(indent)}${mark}`);
    shown = { path, text, line };
  }
  if (item.hint) lines.push(`${item.span ? `${gutter("", "=")} ` : ""}${paint.bold("help")}: ${visible(item.hint)}`);
  return `${lines.join("\n")}\n`;
}

function excerpt(span: Span, line: number, at: number): { text: string; indent: number; length: number } {
  const whole = span.source.line(line);
  const from = whole.length > WIDEST && at > WIDEST / 2 ? at - Math.floor(WIDEST / 3) : 0;
  const to = Math.min(whole.length, from + WIDEST);
  const end = Math.min(to, at + span.end - span.start);
  const part = (start: number, stop: number): string =>
    withoutControls(whole.slice(start, stop).replaceAll("\t", "  "));
  const before = (from > 0 ? "…" : "") + part(from, at);
  const marked = part(at, end);
  const text = before + marked + part(Math.max(at, end), to) + (to < whole.length ? "…" : "");
  return { text, indent: cellsOf(before), length: Math.max(1, cellsOf(marked)) };
}

/** How many cells of a terminal the text takes. */
export function cellsOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;
}
