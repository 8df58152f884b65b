import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { encode } from "../../src/files/encoding.js";
import { dateCell, jsonLines, microsecondsOf, refusal, replay, wanted, workbook } from "../support/histories.js";

const RECORDS = [
  { time: "2026-03-04T09:00:00Z", subject: "Zoë", action: "read", resource: "record/1", dose: 9.6 },
  { time: "2026-03-13T21:30:00Z", subject: "O’Hara, J", action: "sign", resource: "12345678901234567890", dose: 1200 },
];
const CLEAN = RECORDS.map(({ time, dose, ...rest }, index) => ({
  number: index + 1,
  time: microsecondsOf(time),
  ...rest,
  values: [dose],
}));
const NAMES = Object.keys(RECORDS[0]);
const ROWS = RECORDS.map((record) => Object.values(record).map(String));

const table = (delimiter: string, rows = ROWS, names = NAMES) =>
  [names, ...rows]
    .map((cells) => `${cells.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter)}\n`)
    .join("");
const withTimes = (...times: string[]) =>
  table(
    ",",
    ROWS.map(([, ...rest], index) => [times[index], ...rest]),
  );
const CSV = table(",");
const JSON_LINES = jsonLines(RECORDS);
const XES = `<?xml version="1.0" encoding="UTF-8"?>\n<log>${RECORDS.map(
  (record) => `<trace><string key="concept:name" value="${record.resource}"/><event>
    <date key="time:timestamp" value="${record.time}"/><string key="org:resource" value="${record.subject}"/>
    <string key="concept:name" value="${record.action}"/><float key="dose" value="${record.dose}"/></event></trace>`,
).join("")}</log>`;

const read = async (content, options = {}) => {
  const { list } = await replay(content, { attributes: [wanted("dose", "numeric")], ...options });
  return list.map((event) => ({ ...event, values: event.values.map(Number) }));
};

describe.each(
  Object.entries({
    CSV,
    TSV: table("\t"),
    "JSON Lines": JSON_LINES,
    "a JSON array": JSON.stringify(RECORDS, null, 2),
    "a wrapped array": JSON.stringify({ meta: { events: 2 }, events: RECORDS, next: null }, null, "\t"),
    XES,
  }),
)("%s", (_, text) => {
  test.each(
    Object.entries({
      "as it is": text,
      "UTF-8 with a mark": `\ufeff${text}`,
      "UTF-16": encode(text, { encoding: "utf-16le", mark: 2 }),
      "UTF-16, big end first": encode(text, { encoding: "utf-16be", mark: 2 }),
      "UTF-16 with no mark": Buffer.from(text, "utf16le"),
      "UTF-32": encode(text, { encoding: "utf-32le", mark: 4 }),
      "Windows-1252": Buffer.from(text.replace("’", "\x92"), "latin1"),
      CRLF: text.replaceAll("\n", "\r\n"),
      CR: text.replaceAll("\n", "\r"),
      "no last line end": text.trimEnd(),
      "empty lines": text.replaceAll("\n", "\n\n"),
      "an empty first line": `\n${text}`,
      "an end-of-file mark from DOS": `${text}\x1a`,
      "decomposed accents": text.normalize("NFD"),
      gzip: gzipSync(text),
      "gzip in two members": Buffer.concat([gzipSync(text.slice(0, 1)), gzipSync(text.slice(1))]),
    }),
  )("%s", async (_, content) => {
    expect(await read(content)).toEqual(CLEAN);
  });
});

test.each(
  Object.entries({
    semicolons: table(";"),
    bars: table("|"),
    "decimal commas": table(";").replace("9.6", "9,6"),
    "decimal commas and grouping": table(";").replace("9.6", "9,6").replace("1200", "1.200"),
    "decimal commas in quotes": CSV.replace("9.6", '"9,6"').replace("1200", '"1 200,00"'),
    "grouping with commas": CSV.replace("1200", '"1,200"'),
    "a sep= line": `sep=^\n${table("^")}`,
    "a title": `Access report, March; all wards\nUser,admin\n\n${CSV}`,
    "a title with an odd quote": `"Access" report\n${CSV}`,
    "a padded title": `Report;;;;\n;;;;\n${table(";")}`,
    "empty rows": CSV.replaceAll("\n", "\n,,,,\n"),
    "stray spaces": table(" ,\u00a0", ROWS).replace("O’Hara, J", '"O’Hara, J"').replaceAll(',\u00a0"', ', "'),
    "other names": table(",", ROWS, ["Time Stamp", "USER", "Verb", "object", "Dose"]),
    "an unnamed last column": CSV.replaceAll("\n", ",\n"),
    "an unnamed first column": CSV.replace(/^(?=.)/gm, ","),
    "a repeated header": `${table(",", [ROWS[0]])}\ufeff${table(",", [ROWS[1]])}`,
    "a space for the T": withTimes("2026-03-04 09:00", "2026-03-13 21:30:00.000"),
    offsets: withTimes("2026-03-04T10:00:00+0100", "2026-03-13 16:30:00 -05"),
    "the day first": withTimes("04.03.2026 09:00", "13.03.2026 21:30"),
    "the month first": withTimes("3/4/26 9:00 AM", "3/13/26 9:30 PM"),
    "month names": withTimes("Wed, 04 Mar 2026 09:00:00 GMT", "March 13, 2026 at 9:30 pm"),
    "a workbook": workbook({
      Notes: [["Exported by IT"]],
      Log: [["Report"], [], NAMES, ...RECORDS.map(({ time, ...rest }) => [dateCell(time), ...Object.values(rest)])],
    }),
  }),
)("a table with %s", async (_, content) => {
  expect(await read(content)).toEqual(CLEAN);
});

test.each([
  [
    withTimes("04/03/2026 09:00", "05/03/2026 21:30"),
    /log:2: .*04\/03\/2026.*--time-format dmy/,
    { timeFormat: "dmy" },
  ],
  [withTimes("1772614800000", "1773437400000"), /log:2: .*milliseconds.*epoch-ms/, { timeFormat: "epoch-ms" }],
  [withTimes("46085.375", "46094.895833333336"), /log:2: .*spreadsheet.*excel/, { timeFormat: "excel" }],
  [withTimes("20260304090000", "20260313213000"), /log:2: .*--time-format ymd/, { timeFormat: "ymd" }],
  [withTimes(RECORDS[0].time, "1773437400"), /log:3: .*a number.*--time-format epoch/, { timeFormat: "epoch" }],
  [CSV.replace("9.6", "9.600").replace("1200", '"1,200"'), /log:3: `1,200` could be.*--decimal/, { decimal: "point" }],
  [table("^"), /no column.*--delimiter/, { delimiter: "^" }],
  [CSV.replace("subject", "who"), /no column for the subject.*`who`.*--map/, { map: { subject: "who" } }],
])("what is ambiguous gets a message, and its flag settles it: %#", async (content, message, options) => {
  expect(await refusal(read(content))).toMatch(message);
  expect((await read(content, options))[0]).toEqual(CLEAN[0]);
});
