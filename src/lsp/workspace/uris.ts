// Converts paths, spans and edits to the protocol's URIs and ranges.
import { isAbsolute } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location, Position, Range, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { packageFile } from "../../files/package.js";
import { entry } from "../../source/multimap.js";
import { type Edit, Source, type Span } from "../../source/source.js";

/** An editor's buffer. It is answered under the very URI that the editor gave it, however that is spelled. */
export class OpenSource extends Source {
  constructor(
    readonly uri: string,
    languageId: string,
    text: string,
  ) {
    // A buffer that is no file has a relative path, under which nothing is ever read from the disk.
    super(pathOf(uri) ?? `${encodeURIComponent(uri)}${languageId === "strat" ? ".strat" : ""}`, text);
  }
}

/** None for a URI that is not a local file. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export function uriOf(source: Source): string {
  if (source instanceof OpenSource) return source.uri;
  // Only the standard rules have a relative path and no buffer.
  return pathToFileURL(isAbsolute(source.path) ? source.path : packageFile("policies", source.path)).href;
}

/** A position past the end of its line, or of the text, stands for that end. */
export function offsetOf(source: Source, { line, character }: Position): number {
  return source.lineStart(line + 1) + Math.min(character, source.line(line + 1).length);
}

export function rangeOf({ source, start, end }: Span): Range {
  const position = (offset: number): Position => {
    const { line, column } = source.locate(offset);
    return { line: line - 1, character: column - 1 };
  };
  return { start: position(start), end: position(end) };
}

export function locationOf(span: Span): Location {
  return { uri: uriOf(span.source), range: rangeOf(span) };
}

export function textEditOf(edit: Edit): TextEdit {
  return { range: rangeOf(edit), newText: edit.text };
}

export function workspaceEditOf(edits: readonly Edit[]): WorkspaceEdit {
  const bySource = new Map<Source, TextEdit[]>();
  for (const edit of edits) entry(bySource, edit.source, () => []).push(textEditOf(edit));
  return { changes: Object.fromEntries([...bySource].map(([source, own]) => [uriOf(source), own])) };
}
