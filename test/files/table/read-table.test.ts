import { join } from "node:path";
import { expect, test } from "vitest";
import { readTable } from "../../../src/files/table/read-table.js";
import { folderWith } from "../../support/cli.js";
import { dateCell, refusal, replay, type SheetCell, workbook } from "../../support/histories.js";

const read = (content: string | Uint8Array, knows?) => readTable(join(folderWith({ table: content }), "table"), knows);
const cellsOf = async (content: string | Uint8Array) => (await read(content)).rows.map(({ cells }) => cells);

test("rows come with their lines, below a title", async () => {
  const text = 'Members\n\nuser;role\n"ann\nlee";admin\n;\nbob;\n';
  for (const knows of [undefined, (name) => name === "user" || name === "role"]) {
    expect(await read(text, knows)).toMatchObject({
      header: { line: 3, cells: ["user", "role"] },
      rows: [
        { line: 4, cells: ["ann\nlee", "admin"] },
        { line: 7, cells: ["bob", ""] },
      ],
    });
  }
});

test("a header with an unnamed column is still the header", async () => {
  expect((await read(",who,what\n0,ann,admin\n1,bob,staff\n")).header.line).toBe(1);
});

test("between tabs, a quote that does not wrap its cell is text", async () => {
  expect(await cellsOf('a\tb\n"Doc" Brown\t5" disk\n')).toEqual([['"Doc" Brown', '5" disk']]);
});

test.each([
  ["", /table is empty/],
  ["a,b\n1,2\n1,2,3\n", /table:3: this row has 3 cells/],
  ['a,b\n"1"x,2\n', /table:2: text follows a closing quote/],
  ['a,b\n"1,2\n3,4\n"5",6\n', /table:2: a quote is not closed/],
])("%j is refused", async (text, message) => {
  expect(await refusal(read(text))).toMatch(message);
});

test.each<[SheetCell, string]>([
  [{ xml: "<c><v>9.5999999999999996</v></c>" }, "9.6"],
  [{ xml: "<c><v>12345678901234567890</v></c>" }, "12345678901234567890"],
  [{ xml: '<c s="2"><v>3</v></c>' }, "3"],
  [{ xml: '<c t="b"><v>1</v></c>' }, "true"],
  [{ xml: '<c t="str"><f>A1</f><v>a_x000A_b</v></c>' }, "a\nb"],
  [{ xml: '<c t="inlineStr"><is><r><t>Zo</t></r><r><t>e\u0308</t></r><rPh><t>no</t></rPh></is></c>' }, "Zoë"],
  [dateCell("2026-03-01T23:59:59Z"), "2026-03-01 23:59:59"],
  [{ xml: '<c s="1"><v>0.375</v></c>' }, "09:00:00"],
])("the cell %j reads as %j", async (cell, text) => {
  expect(
    await cellsOf(
      workbook({
        a: [
          ["x", "y", "z"],
          [undefined, cell],
        ],
      }),
    ),
  ).toEqual([["", text, ""]]);
});

test("a workbook may count its days from 1904", async () => {
  const book = '<workbook><workbookPr date1904="1"/><sheets><sheet name="a" r:id="s0"/></sheets></workbook>';
  const content = workbook({ a: [["x"], [{ xml: '<c s="1"><v>1.5</v></c>' }]] }, { "xl/workbook.xml": book });
  expect(await cellsOf(content)).toEqual([["1904-01-02 12:00:00"]]);
});

test("of two sheets with events, neither is taken until one is named", async () => {
  const sheet = (time) => [
    ["time", "user", "action", "object"],
    [time, "ann", "read", "rec"],
  ];
  const content = workbook({ March: sheet(3), April: sheet(4) });
  expect(await refusal(replay(content))).toMatch(/`March` and `April`.*--sheet/);
  expect((await replay(content, { sheet: "april" })).list[0].time).toBe(4e6);
  expect(await refusal(replay(content, { sheet: "May" }))).toMatch(/no sheet `May`/);
});

test("a cut-off workbook is refused", async () => {
  expect(await refusal(read(workbook({ a: [["x"]] }).subarray(0, -30)))).toMatch(/cut off or damaged/);
});
