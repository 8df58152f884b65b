import fc from "fast-check";
import { expect, test } from "vitest";
import { LSPErrorCodes } from "vscode-languageserver-protocol";
import { CLINIC, editorOn } from "../support/editor.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 60);
const REQUESTS = [
  "hover",
  "completion",
  "definition",
  "references",
  "documentSymbol",
  "codeAction",
  "formatting",
  "prepareRename",
  "rename",
];
const SCRAPS = [
  '"',
  "${",
  "$",
  "}",
  "{",
  "(",
  "[",
  ",",
  "/*",
  "//",
  "\r\n",
  "\r",
  "😀",
  "\ud83d",
  "\0",
  "*",
  "#",
  ":",
  ".",
  " __proto__ ",
  "",
];

const slip = fc.record({ at: fc.nat(600), cut: fc.oneof(fc.nat(8), fc.nat(600)), scrap: fc.constantFrom(...SCRAPS) });

test("every request gets an answer on half-typed text", async () => {
  const editor = await editorOn(CLINIC);
  const files = fc.constantFrom(...Object.keys(CLINIC));
  const position = fc.record({ line: fc.nat(17), character: fc.nat(50) });
  await fc.assert(
    fc.asyncProperty(
      files,
      fc.boolean(),
      fc.array(slip, { maxLength: 3 }),
      position,
      fc.string(),
      async (name, unsaved, slips, position, newName) => {
        const text = slips.reduce((so, { at, cut, scrap }) => {
          const start = at % (so.length + 1);
          return so.slice(0, start) + scrap + so.slice(start + cut);
        }, CLINIC[name]);
        const file = unsaved ? `untitled:${name}` : name;
        await editor.type(file, text);
        const range = { start: { line: 0, character: 0 }, end: position };
        const more = { position, range, newName, context: { diagnostics: [], includeDeclaration: true }, options: {} };
        for (const request of REQUESTS) {
          const answer = await editor.ask(request, file, "|", more).catch((error) => {
            expect([request, error.code]).toEqual([expect.stringMatching(/rename/i), LSPErrorCodes.RequestFailed]);
            return error.message;
          });
          expect(JSON.stringify(answer)).not.toMatch(/internal error|"(?:line|character)":(?:null|-)/);
        }
        // Findings come only after a pause, so not every run waits for them.
        if (position.character % 8 === 0)
          expect(JSON.stringify(await editor.findings(file))).not.toContain("internal error");
        await editor.close(file);
      },
    ),
    { numRuns: RUNS },
  );
}, 3_600_000);
