import { expect, test } from "vitest";
import { BIN } from "../support/cli.js";
import { CLINIC, editorOn } from "../support/editor.js";

test.each([[["--stdio"]], [[]], [["--stdio", `--clientProcessId=${process.pid}`]]])(
  "starts with %j, and ends when told",
  async (flags) => {
    const { greeting, connection, exited } = await editorOn({}, {}, [BIN, "lsp", ...flags]);
    expect(greeting.serverInfo.name).toBe("cbaco");
    expect(greeting.capabilities.renameProvider).toEqual({ prepareProvider: true });
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    expect(await exited).toEqual([0, null]);
  },
);

test("ends when the editor goes away", async () => {
  const { connection, exited } = await editorOn();
  connection.end();
  expect(await exited).toEqual([1, null]);
});

test("has no answer about a file that is not open", async () => {
  const { connection, uri } = await editorOn(CLINIC);
  const params = { textDocument: { uri: uri("main.cbaco") }, position: { line: 0, character: 0 } };
  expect(await connection.sendRequest("textDocument/hover", params)).toBeNull();
});

test("formats both languages, keeps line ends, and leaves a broken file alone", async () => {
  const editor = await editorOn({
    "a.cbaco": "action   a,b\r\nresource  r\r\n",
    "a.strat": "id ;  fail\n",
    "b.cbaco": "permit  (",
  });
  const format = (file) => editor.ask("formatting", file, "|", { options: { tabSize: 2, insertSpaces: true } });
  const formatted = async (file) => editor.edited({ changes: { [editor.uri(file)]: await format(file) } })[file];
  expect(await formatted("a.cbaco")).toBe("action a, b\r\nresource r\r\n");
  expect(await formatted("a.strat")).toBe("id; fail\n");
  expect(await format("b.cbaco")).toBeNull();
  await editor.type("a.cbaco", "action a\n");
  expect(await format("a.cbaco")).toEqual([]);
});

test("lists what a file declares", async () => {
  const editor = await editorOn(CLINIC);
  const outline = async (file) =>
    (await editor.ask("documentSymbol", file)).map(({ name, detail }) => `${detail} ${name}`);
  expect(await outline("main.cbaco")).toEqual([
    ...["action read", "action write", "resource chart", 'resource "record/*"'],
    ...["event opened", "obligation sign", "on opened", "test signing"],
  ]);
  expect(await outline("rules.strat")).toEqual(["rule drop", "strategy tidy"]);
});
