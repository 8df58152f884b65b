// Starts the language server on a connection.
import {
  type ClientCapabilities,
  createConnection,
  DidChangeWatchedFilesNotification,
  TextDocumentSyncKind,
  TextDocuments,
  type WorkspaceFolder,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { packageVersion } from "../files/package.js";
import { SOURCE_ENDINGS } from "../source/endings.js";
import { Publisher } from "./publisher.js";
import { answerRequests, FEATURES } from "./requests.js";
import { OpenSource } from "./workspace/uris.js";
import { Workspace } from "./workspace/workspace.js";

/** Serves one editor. The process ends when the editor says so, or closes `input`. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = createConnection(input, output);
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace();
  const publisher = new Publisher(connection, workspace);
  const urisOf = (folders: readonly WorkspaceFolder[]): string[] => folders.map(({ uri }) => uri);
  const rescan = (): void => {
    workspace.rescan();
    publisher.schedule();
  };
  let client: ClientCapabilities = {};

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities;
    workspace.changeFolders(urisOf(workspaceFolders ?? []).concat(workspaceFolders?.length ? [] : (rootUri ?? [])), []);
    return {
      serverInfo: { name: "cbaco", version: packageVersion() },
      capabilities: {
        ...FEATURES,
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });
  connection.onInitialized(() => {
    if (client.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        workspace.changeFolders(urisOf(added), urisOf(removed));
        publisher.schedule();
      });
    }
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = SOURCE_ENDINGS.map((ending) => ({ globPattern: `**/*${ending}` }));
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch((error: unknown) => connection.console.warn(`files are not watched: ${error}`));
    }
  });

  documents.onDidChangeContent(({ document }) => {
    workspace.put(new OpenSource(document.uri, document.languageId, document.getText()));
    publisher.schedule();
  });
  documents.onDidClose(({ document }) => {
    workspace.close(document.uri);
    publisher.schedule();
  });
  documents.onDidSave(rescan);
  connection.onDidChangeWatchedFiles(rescan);
  answerRequests(connection, workspace);
  documents.listen(connection);
  connection.listen();
}
