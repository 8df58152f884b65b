import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { cbaco } from "../support/cli.js";
import { CLINIC, editorOn, lines } from "../support/editor.js";

const CLEAN = lines(
  "action read",
  "resource chart",
  "category staff",
  "principal ann in staff",
  "permit staff to read chart",
);
const codes = (findings) => findings.map(({ code }) => code);

test("come as you type, and go when mended or closed", async () => {
  const editor = await editorOn();
  await editor.type("a.cbaco", `${CLEAN}permit staf to read chart\n`);
  expect(await editor.findings("a.cbaco")).toEqual([
    {
      range: { start: { line: 5, character: 7 }, end: { line: 5, character: 11 } },
      severity: 1,
      code: "undeclared",
      source: "cbaco",
      message: "category `staf` is not declared\nhint: did you mean `staff`?",
    },
  ]);
  await editor.type("a.cbaco", CLEAN);
  expect(await editor.findings("a.cbaco")).toEqual([]);
  await editor.type("a.cbaco", `${CLEAN}ban staff to read chart\n`);
  const conflict = (await editor.findings("a.cbaco")).find(({ code }) => code === "conflict");
  expect(conflict.relatedInformation.map(({ location }) => location.range.start.line)).toContain(4);
  await editor.close("a.cbaco");
  expect(await editor.findings("a.cbaco")).toEqual([]);
});

test("wait for a pause in the typing", async () => {
  const editor = await editorOn();
  await Promise.all([...CLEAN].map((_, at) => editor.type("a.cbaco", CLEAN.slice(0, at + 1))));
  await editor.ask("documentSymbol", "a.cbaco");
  await editor.findings("a.cbaco");
  expect(editor.publications.length).toBeLessThan(CLEAN.length / 4);
});

test("follow an edit in place, with CRLF and astral characters", async () => {
  const editor = await editorOn();
  await editor.type("a.cbaco", 'category c\r\nprincipal "😀" in c\r\n');
  const at = { line: 1, character: 19 };
  await editor.tell("textDocument/didChange", {
    textDocument: { uri: editor.uri("a.cbaco"), version: 9 },
    contentChanges: [{ range: { start: at, end: at }, text: "𝒳" }],
  });
  const [{ range }] = await editor.findings("a.cbaco");
  expect(range).toEqual({ start: { line: 1, character: 18 }, end: { line: 1, character: 21 } });
});

test("are those of `cbaco check` on the folder", async () => {
  const editor = await editorOn({
    ...CLINIC,
    "main.cbaco": `${CLINIC["main.cbaco"]}permit staff to read chart\nassert ann cannot read chart\n`,
  });
  await editor.type("main.cbaco");
  const printed = cbaco("check . --format github", editor.folder).stdout;
  const findings = await editor.findings("main.cbaco");
  expect(codes(findings)).toContain("duplicate");
  expect(findings.map(({ range }) => `main.cbaco,line=${range.start.line + 1}`)).toEqual(
    printed.match(/main.cbaco,line=\d+/g),
  );
});

test("of a fragment are those of the policy that includes it, and a buffer wins over the disk", async () => {
  const editor = await editorOn({
    "main.cbaco": `include "parts/more.cbaco"\n${CLEAN}assert bob can read chart\n`,
    "parts/more.cbaco": "principal bob in staff\n",
  });
  await editor.type("parts/more.cbaco");
  expect(await editor.findings("parts/more.cbaco")).toEqual([]);
  await editor.type("parts/more.cbaco", "principal robert in staff\n");
  expect(codes(await editor.findings("main.cbaco"))).toEqual(["undeclared"]);
  await editor.type("main.cbaco");
  await editor.close("parts/more.cbaco");
  expect(await editor.findings("main.cbaco")).toEqual([]);
});

test("find the including policy beside the file when there is no workspace", async () => {
  const editor = await editorOn(
    { "main.cbaco": `include "more.cbaco"\n${CLEAN}`, "more.cbaco": "principal bob in staff\n" },
    { rootUri: null },
  );
  await editor.type("more.cbaco");
  expect(await editor.findings("more.cbaco")).toEqual([]);
});

test("take in a folder that joins the workspace", async () => {
  const files = {
    "main.cbaco": `include "parts/more.cbaco"\n${CLEAN}`,
    "parts/more.cbaco": "principal bob in staff\n",
  };
  const editor = await editorOn(files, { rootUri: null, capabilities: { workspace: { workspaceFolders: true } } });
  await editor.type("parts/more.cbaco");
  expect(codes(await editor.findings("parts/more.cbaco"))).toEqual(["undeclared"]);
  const added = [{ uri: pathToFileURL(editor.folder).href, name: "all" }];
  await editor.tell("workspace/didChangeWorkspaceFolders", { event: { added, removed: [] } });
  expect(await editor.findings("parts/more.cbaco")).toEqual([]);
});

test("name a missing file, and nothing that follows from it, until it appears", async () => {
  const editor = await editorOn({ "main.cbaco": lines('include "gone.cbaco"', "principal bob in staff") });
  await editor.type("main.cbaco");
  const findings = await editor.findings("main.cbaco");
  expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/gone.cbaco: no such file/)]);
  writeFileSync(join(editor.folder, "gone.cbaco"), `${CLEAN}permit`);
  await editor.tell("workspace/didChangeWatchedFiles", { changes: [{ uri: editor.uri("gone.cbaco"), type: 1 }] });
  expect(codes(await editor.findings("gone.cbaco"))).toEqual(["syntax"]);
  await editor.close("main.cbaco");
  expect(await editor.findings("gone.cbaco")).toEqual([]);
});

test("survive files that include each other, and a folder in place of a file", async () => {
  const editor = await editorOn({ "a.cbaco": `include "b.cbaco"\n${CLEAN}`, "b.cbaco": 'include "a.cbaco"\n' });
  await editor.type("b.cbaco");
  expect(await editor.findings("b.cbaco")).toEqual([]);
  await editor.type("b.cbaco", 'include "."\n');
  expect((await editor.findings("b.cbaco"))[0].message).toMatch(/it is a folder/);
});

test("cover strategy files, and buffers that are not files", async () => {
  const editor = await editorOn();
  await editor.type("a.strat", 'use "gone.strat"\none(far)');
  expect((await editor.findings("a.strat")).map(({ message }) => message)).toEqual([
    expect.stringMatching(/gone.strat/),
  ]);
  await editor.type("untitled:new strat", "one(far)");
  expect((await editor.findings("untitled:new strat"))[0].message).toMatch(/no rule or strategy `far`/);
  await editor.type("untitled:Untitled-1", 'include "package.json"');
  expect((await editor.findings("untitled:Untitled-1"))[0].message).toMatch(/save it first/);
});

test("say so when a policy is too large to check", async () => {
  const editor = await editorOn();
  const many = Array.from({ length: 1000 }, (_, n) => `n${n}`).join(", ");
  await editor.type(
    "a.cbaco",
    lines(`category ${many}`, `action ${many}`, `resource ${many}`, `permit [${many}] to [${many}] [${many}]`),
  );
  expect(await editor.findings("a.cbaco")).toMatchObject([{ severity: 1, range: { start: { line: 3 } } }]);
  expect(await editor.ask("hover", "a.cbaco", "n|1")).toBeNull();
});

test("are cut at a thousand, errors first", async () => {
  const editor = await editorOn();
  await editor.type("a.cbaco", `${CLEAN}${"principal ann in staff\n".repeat(1200)}ban staff to read chart\n`);
  const findings = await editor.findings("a.cbaco");
  expect(findings).toHaveLength(1001);
  expect(findings[0].code).toBe("conflict");
  expect(findings[1000].message).toMatch(/^\d+ more findings not shown/);
});
