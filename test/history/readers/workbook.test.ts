import { expect, test } from "vitest";
import { HEADER, refusal, replay, wanted, workbook } from "../../support/histories.js";

const NAMES = HEADER.split(",");
const inline = (place, text) => `<c r="${place}" t="inlineStr"><is><t>${text}</t></is></c>`;

test("a merged cell fills the rows that it spans, and no others", async () => {
  const row = (line, cells) =>
    `<row r="${line}">${cells.map((text, at) => (text ? inline("ABCD"[at] + line, text) : "")).join("")}</row>`;
  const rows = [NAMES, ["1", "ann", "open", "safe"], ["2", "", "shut"], ["3", "", "lock"], ["4", "", "open"]];
  const merges = '<mergeCells><mergeCell ref="B2:B4"/><mergeCell ref="D2:E3"/></mergeCells>';
  const sheet = `<worksheet><sheetData>${rows.map((cells, at) => row(at + 1, cells)).join("")}</sheetData>${merges}</worksheet>`;
  const { list } = await replay(workbook({ a: [] }, { "xl/worksheets/s0.xml": sheet }));
  expect(list.map(({ subject, resource }) => [subject, resource])).toEqual([
    ["ann", "safe"],
    ["ann", "safe"],
    ["ann", undefined],
    [undefined, undefined],
  ]);
});

test("an error cell is missing, and a length of time is no date", async () => {
  const styles =
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs></styleSheet>';
  const cells = ['<c t="e"><v>#N/A</v></c>', '<c s="1"><v>1.5</v></c>', '<c s="2"><v>2.25</v></c>'];
  const rows = [[...NAMES, "n"], ...cells.map((xml) => [1, "ann", "read", "rec", { xml }])];
  const { list } = await replay(workbook({ a: rows }, { "xl/styles.xml": styles }), { attributes: [wanted("n")] });
  expect(list.map(({ values }) => values[0])).toEqual([undefined, "1.5", "2.25"]);
});

test("a hidden sheet is read only when it is named, and the run says which sheet it took", async () => {
  const book = (header) =>
    workbook(
      { old: [NAMES, [1, "old", "read", "rec"]], shown: [header, [1, "new", "read", "rec"]] },
      {
        "xl/workbook.xml":
          '<workbook><sheet name="old" state="veryHidden" r:id="s0"/><sheet name="shown" r:id="s1"/></workbook>',
      },
    );
  expect(await replay(book(NAMES))).toMatchObject({
    list: [{ subject: "new" }],
    notes: [expect.stringMatching(/took the sheet `shown`.*hidden: `old`/)],
  });
  expect((await replay(book(NAMES), { sheet: "old" })).list).toMatchObject([{ subject: "old" }]);
  expect(await refusal(replay(book(["When", "Who", "What", "Room"])))).toMatch(/hidden: `old`.*the time may be `When`/);
});
