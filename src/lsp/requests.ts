// The requests that the language server answers.
import {
  CodeActionKind,
  type Connection,
  LSPErrorCodes,
  type Position,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentIdentifier,
} from "vscode-languageserver";
import { visible } from "../report/visible.js";
import { CbacoError } from "../source/error.js";
import { formatSource } from "../syntax/format/format.js";
import { completionsAt } from "./completion/completion.js";
import { hoverAt } from "./hover/hover.js";
import { type Cursor, definitionsAt, mentionAt, referencesTo } from "./names/lookup.js";
import { quickFixes } from "./quick-fixes.js";
import { placeholderOf, renamable, rename } from "./rename/rename.js";
import { symbolsOf } from "./symbols.js";
import { locationOf, offsetOf, rangeOf, textEditOf, workspaceEditOf } from "./workspace/uris.js";
import type { Workspace } from "./workspace/workspace.js";

export const FEATURES: ServerCapabilities = {
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  completionProvider: { triggerCharacters: ['"', "$", "#", "."] },
  definitionProvider: true,
  documentFormattingProvider: true,
  documentSymbolProvider: true,
  hoverProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
};

interface Params {
  readonly textDocument: TextDocumentIdentifier;
  readonly position?: Position;
}

type Answer<Result> = (cursor: Cursor) => Result | undefined | Promise<Result>;

export function answerRequests(connection: Connection, workspace: Workspace): void {
  async function answer<Result>(
    params: Params,
    at: Answer<Result>,
    failed: (error: CbacoError) => null,
  ): Promise<Result | null> {
    const source = workspace.buffers.get(params.textDocument.uri);
    if (!source) return null;
    const offset = params.position ? offsetOf(source, params.position) : 0;
    try {
      return (await at({ snapshot: workspace.snapshot, source, offset })) ?? null;
    } catch (error) {
      if (!(error instanceof CbacoError)) throw error;
      return failed(error);
    }
  }
  // Editors send these unasked, and what is wrong with the text is a finding already.
  const quietly = <Result>(params: Params, at: Answer<Result>): Promise<Result | null> =>
    answer(params, at, () => null);
  const aloud = <Result>(params: Params, at: Answer<Result>): Promise<Result | null> =>
    answer(params, at, ({ message, hint }) => {
      throw new ResponseError(LSPErrorCodes.RequestFailed, visible(hint ? `${message}; ${hint}` : message));
    });

  connection.onHover((params) => quietly(params, hoverAt));
  connection.onCompletion((params) => quietly(params, completionsAt));
  connection.onDocumentSymbol((params) => quietly(params, ({ source }) => symbolsOf(source)));
  connection.onDefinition((params) => quietly(params, (cursor) => definitionsAt(cursor).map(locationOf)));
  connection.onReferences((params) =>
    quietly(params, (cursor) => {
      const mention = mentionAt(cursor);
      const found = mention ? referencesTo(cursor.snapshot, mention) : [];
      return found.filter(({ declares }) => !declares || params.context.includeDeclaration).map(locationOf);
    }),
  );
  connection.onCodeAction(({ textDocument, range }) =>
    quietly({ textDocument }, ({ snapshot, source }) =>
      quickFixes(snapshot, { source, start: offsetOf(source, range.start), end: offsetOf(source, range.end) }),
    ),
  );
  connection.onDocumentFormatting((params) =>
    quietly(params, ({ source }) => {
      const text = formatSource(source);
      return text === source.text ? [] : [textEditOf({ source, start: 0, end: source.text.length, text })];
    }),
  );
  connection.onPrepareRename((params) =>
    aloud(params, (cursor) => {
      const mention = renamable(cursor);
      return mention && { range: rangeOf(mention), placeholder: placeholderOf(mention) };
    }),
  );
  connection.onRenameRequest((params) => {
    // An edit to a file that has changed unnoticed would land in the wrong place.
    workspace.rescan();
    return aloud(params, async (cursor) => workspaceEditOf(await rename(cursor, params.newName)));
  });
}
