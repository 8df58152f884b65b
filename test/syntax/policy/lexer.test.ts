import { expect, test } from "vitest";
import { buildLexer } from "../../../src/syntax/policy/lexer.js";
import { BLOCK_COMMENT, UNCLOSED_COMMENT } from "../../../src/syntax/policy/tokens.js";
import { parseText, statementsOf } from "../../support/syntax-tree.js";

test.each([BLOCK_COMMENT, UNCLOSED_COMMENT])("Chevrotain finds the lexer with $name valid", (comment) => {
  const lexer = buildLexer(comment, false);
  const everyUnit = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).join("\n");
  expect(lexer.tokenize(everyUnit).errors).toEqual([]);
});

test("a token is read whole wherever the edge of a window falls", () => {
  const tail = 'category 𠮷𠮷 when a <= -1.5e+3 /* c */ or $é == "a\\"b" // d\r\naction a,\r\n b';
  const expected = statementsOf(tail);
  for (let padding = 8192 - tail.length - 8; padding < 8200; padding++) {
    expect(statementsOf(" ".repeat(padding) + tail)).toEqual(expected);
  }
});

test("a token may be far longer than a window", () => {
  const [long, escapes] = ["é".repeat(100_000), "\\n".repeat(100_000)];
  const [{ names }] = statementsOf(`/*${"\n".repeat(100_000)}*/ action ${long}, "${escapes}" //${long}`);
  expect(names.map(({ text }: { text: string }) => text)).toEqual([long, "\n".repeat(100_000)]);
});

test("a statement may be far longer than a window", () => {
  const names = Array.from({ length: 50_000 }, (_, n) => `r${n}`);
  const { file, diagnostics } = parseText(`assert only can can [${names.join(", ")}] r\npermit a to b [c\naction d`);
  expect(file.statements).toMatchObject([{ claim: { access: { actions: { items: { length: 50_000 } } } } }, {}]);
  expect(diagnostics).toHaveLength(1);
});
