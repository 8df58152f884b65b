import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished, vi } from "vitest";
import {
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver-protocol/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { BIN, folderWith } from "./cli.js";

/** An editor on a new folder, talking to the built server. A file is a name in that folder, or a URI. */
export async function editorOn(
  files: Record<string, string> = {},
  initialize: object = {},
  args = [BIN, "lsp", "--stdio"],
) {
  const folder = folderWith(files);
  const server = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(server, "exit");
  const connection = createProtocolConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  onTestFinished(async () => {
    connection.dispose();
    server.kill();
    await exited;
  });

  const uri = (file: string) => (file.includes(":") ? file : pathToFileURL(join(folder, file)).href);
  const fileOf = (address: string) =>
    address.startsWith("file:") ? relative(folder, fileURLToPath(address)) : address;
  const texts = new Map(Object.entries(files));
  const opened = new Set<string>();
  const published = new Map();
  const publications = [];
  let version = 0;
  const documentOf = (file: string) => TextDocument.create(file, "", 0, texts.get(file));

  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    published.set(fileOf(params.uri), params.diagnostics);
    publications.push(fileOf(params.uri));
  });
  // A request to a server that has died must fail, not wait.
  connection.onClose(() => connection.dispose());
  connection.listen();
  const rootUri = pathToFileURL(folder).href;
  const greeting = await connection.sendRequest("initialize", {
    processId: null,
    rootUri,
    capabilities: {},
    ...initialize,
  });
  await connection.sendNotification("initialized", {});

  const editor = {
    ...{ folder, connection, greeting, exited, publications, texts, uri, fileOf },

    /** Opens a file, or replaces the text of one that is open. */
    async type(file: string, text = texts.get(file)) {
      texts.set(file, text);
      published.clear();
      const textDocument = { uri: uri(file), version: ++version };
      if (opened.has(file)) {
        return connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      }
      opened.add(file);
      const languageId = file.endsWith("strat") ? "strat" : "cbaco";
      return connection.sendNotification("textDocument/didOpen", {
        textDocument: { ...textDocument, languageId, text },
      });
    },

    tell(method: string, params: object) {
      published.clear();
      return connection.sendNotification(method, params);
    },

    close(file: string) {
      opened.delete(file);
      return editor.tell("textDocument/didClose", { textDocument: { uri: uri(file) } });
    },

    /** The first that are published since the last change. */
    async findings(file: string) {
      await vi.waitUntil(() => published.has(file), { timeout: 60_000, interval: 10 });
      return published.get(file);
    },

    /** `place` is some of the file's text, with `|` for the cursor. */
    async ask(method: string, file: string, place = "|", more: object = {}) {
      if (!opened.has(file)) await editor.type(file);
      const found = texts.get(file).indexOf(place.replace("|", ""));
      if (found < 0) throw new Error(`${file} does not have ${place}`);
      const position = documentOf(file).positionAt(found + place.indexOf("|"));
      const params = { textDocument: { uri: uri(file) }, position, range: { start: position, end: position }, ...more };
      return connection.sendRequest(`textDocument/${method}`, params);
    },

    /** As `file:line text`. */
    show(location) {
      const file = fileOf(location.uri);
      return `${file}:${location.range.start.line + 1} ${documentOf(file).getText(location.range)}`.trim();
    },

    /** The new text of each file that an edit changes. */
    edited({ changes }) {
      return Object.fromEntries(
        Object.entries(changes).map(([address, edits]) => {
          const file = fileOf(address);
          return [file, TextDocument.applyEdits(documentOf(file), edits)];
        }),
      );
    },
  };
  return editor;
}

export function lines(...each: string[]) {
  return `${each.join("\n")}\n`;
}

export const CLINIC = {
  "main.cbaco": lines(
    'include "parts/people.cbaco"',
    'use "rules.strat"',
    "action read, write",
    'resource chart, "record/*"',
    "permit staff to read chart",
    'permit doctor to [read, write] "record/*"',
    'forbid doctor to write "record/sealed"',
    'event opened($who, $p) = $who read "record/${p}"',
    'obligation sign: doctor must write "record/${p}"',
    "  after opened($self, $p)",
    "on opened(_, _) { run tidy }",
    'test "signing" {',
    '  at 0h ann read "record/7"',
    "  expect sign pending for ann",
    "  expect bob can read chart",
    "}",
  ),
  "parts/people.cbaco": lines(
    "category staff",
    "category doctor in staff",
    "principal ann in doctor",
    "principal bob in staff",
  ),
  "rules.strat": lines(
    "rule drop($name) {",
    "  match p: P { ent == $name }",
    "  delete p",
    "}",
    'strategy tidy { try(one(drop("nobody"))) }',
    "#tidy#",
  ),
};
