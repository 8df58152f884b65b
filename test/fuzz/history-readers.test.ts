import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CsvScanner } from "../../src/files/table/csv-scanner.js";
import { readTable } from "../../src/files/table/read-table.js";
import { readSource } from "../../src/files/text-file.js";
import { JsonReader } from "../../src/history/readers/json.js";
import { LIST_MARK, UNWANTED } from "../../src/history/readers/records.js";
import { CbacoError } from "../../src/source/error.js";
import { writeInPieces } from "../support/chunks.js";
import { folderWith } from "../support/cli.js";
import { dateCell, HEADER, jsonLines, replayPaths, wanted, workbook } from "../support/histories.js";

const RUNS = { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 200) };
const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constant(1 << 16)), { minLength: 1 });
const SPLINTERS = [
  ...'{}[]",:;\\<>/&=.-+0919eTZ \t\r\n\0é\u0301',
  "null",
  "\\u",
  "events",
  "time",
  "<event>",
  "13/04/26",
];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...SPLINTERS)), { maxLength: 3 });

function edited(text: string, changes: [number, number, string][]) {
  return changes.reduce((before, [place, length, insert]) => {
    const at = place % (before.length + 1);
    return before.slice(0, at) + insert + before.slice(at + length);
  }, text);
}

/** The result, or undefined for a refusal. Any other failure is a fault. */
function unlessRefused(error: unknown) {
  if (!(error instanceof CbacoError)) throw error;
  return undefined;
}

test("the CSV scanner agrees with csv-parse, however the text is cut into chunks", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab,;" \n\ré\u0301'), maxLength: 5 });
  const written = fc.tuple(cell, fc.boolean()).map(([text, always]) => {
    return always || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  const row = fc
    .tuple(fc.array(written), fc.constantFrom("\n", "\r\n", "\r"))
    .map(([cells, end]) => cells.join() + end);
  fc.assert(
    fc.property(fc.array(row), fc.boolean(), sizes, (rows, open, pieces) => {
      const text = open ? rows.join("").replace(/[\r\n]+$/, "") : rows.join("");
      const expected = parse(text, { relax_column_count: true, record_delimiter: ["\r\n", "\n", "\r"] })
        .map((cells) => cells.map((each) => each.trim().normalize() || undefined))
        .filter((cells) => cells.some(Boolean));
      const read: unknown[] = [];
      const sink = { row: (cells) => void read.push([...cells]), badRow: (_, cause) => void read.push(cause) };
      writeInPieces(new CsvScanner("file", ",", sink), text, pieces);
      expect(read).toEqual(expected);
    }),
    RUNS,
  );
});

function leavesOf(value: unknown, path: string[] = []): [string, unknown][] {
  if (value === null) return [];
  if (typeof value !== "object")
    return [[path.join(".").normalize(), typeof value === "string" ? value.normalize() : value]];
  return Object.entries(value).flatMap(([key, inside]) => leavesOf(inside, [...path, key]));
}

/** Each record's leaves, or undefined if the text is refused. `clash` is a key that a record has twice. */
function readJson(text: string, pieces: number[], inside = "some") {
  const names: string[] = [];
  const records: Map<string, unknown>[] = [];
  let clash = false;
  const reader = new JsonReader(
    "file",
    {
      slotOf(name) {
        if (name.endsWith(LIST_MARK)) return UNWANTED;
        return names.includes(name) ? names.indexOf(name) : names.push(name) - 1;
      },
      row: (slots) =>
        void records.push(new Map(names.flatMap((name, at) => (slots[at] === undefined ? [] : [[name, slots[at]]])))),
      badRow(_, cause) {
        clash = cause.includes("two values");
        throw new CbacoError(cause);
      },
      wantsInside: () => inside,
      natureOf: () => "no event",
    },
    0,
  );
  try {
    writeInPieces(reader, text, pieces);
    return { records, clash };
  } catch (error) {
    return { records: unlessRefused(error), clash };
  }
}

const leaf = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'ab"\\\n/e\u0301😀'), maxLength: 4 }),
  fc.constantFrom(null, true, false, 0, -12, 1.5, 1e21, 0.1 + 0.2),
);
const nested = fc.oneof(leaf, fc.array(leaf, { maxLength: 3 }), fc.array(fc.record({ c: leaf }), { maxLength: 2 }));
// Few keys, in any order, so that the fast path learns them and takes most records.
const record = fc
  .array(fc.tuple(fc.constantFrom("a", "b(", "", "é"), fc.oneof(leaf, nested, fc.record({ c: nested }))), {
    maxLength: 3,
  })
  .map((entries) => Object.fromEntries(entries));

test("JSON Lines and wrapped arrays read as JSON.parse reads them", () => {
  fc.assert(
    fc.property(fc.array(record, { size: "medium" }), sizes, (records, pieces) => {
      const expected = records.map((each) => new Map(leavesOf(each)));
      expect(readJson(jsonLines(records), pieces).records).toEqual(expected);
      expect(readJson(JSON.stringify({ x: [1], events: records, y: "]" }, null, 1), pieces).records).toEqual(expected);
    }),
    RUNS,
  );
});

test.each(["some", "nothing"])(
  "a damaged array is accepted exactly when JSON.parse accepts it, wanting %s inside",
  (inside) => {
    fc.assert(
      fc.property(fc.array(record), edits, sizes, (records, changes, pieces) => {
        // The sound copies teach the fast path the shapes that the damaged one then tries on it.
        const sound = records.map((each) => `${JSON.stringify(each)}, `.repeat(4)).join("");
        const text = `[${sound}${edited(JSON.stringify(records).slice(1), changes)}`;
        let parsed: unknown[] | undefined;
        try {
          parsed = JSON.parse(text);
        } catch {
          parsed = undefined;
        }
        const valid = parsed?.every((each) => each?.constructor === Object);
        const { records: read, clash } = readJson(text, pieces, inside);
        // Arrays may follow one another, which JSON does not allow.
        if (!clash && (valid || !/\]\s*[[{]/.test(text))) expect(read?.length).toBe(valid ? parsed?.length : undefined);
      }),
      RUNS,
    );
  },
);

const EVENTS = [
  { time: "2026-10-25 02:30:00", user: "Zoë", action: "read", obj: "rec", n: "1,234", due: "03/04/2026" },
  { time: "13/04/2026 9:00 PM", user: "bob", action: "sign", obj: "rec", n: "2,5", due: "5 May 2026" },
];
const NAMES = Object.keys(EVENTS[0]);
const attributesOf = (event) => Object.entries(event).map(([key, value]) => `<string key="${key}" value="${value}"/>`);
const SHEET =
  '<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c></row><row><c s="1"><v>46082.5</v></c><c t="b"><v>1</v></c><c r="C2"><v>1e9</v></c></row></sheetData></worksheet>';
const TEXTS = {
  CSV: `Title\n${[NAMES, ...EVENTS.map(Object.values)].map((cells) => cells.join(";")).join("\r\n")}\n`,
  "CSV of seconds": `${HEADER},n\n5,a,"b ""c""",d,1.5\n1.5,a,b,c,7\n`,
  "JSON Lines": jsonLines(EVENTS),
  JSON: JSON.stringify({ events: EVENTS }, null, 1),
  XES: `<log><trace>${EVENTS.map((event) => `<event>${attributesOf(event).join("")}</event>`).join("\n")}</trace></log>`,
};
const asBytes = (bytes: Buffer) => (changes) => Buffer.from(edited(bytes.toString("latin1"), changes), "latin1");

test.each([
  ...Object.entries(TEXTS).map(([name, text]) => [name, (changes) => edited(text, changes)] as const),
  ["UTF-8", asBytes(Buffer.from(TEXTS.CSV))],
  ["UTF-16", asBytes(Buffer.from(TEXTS.CSV, "utf16le"))],
  ["gzip", asBytes(gzipSync(TEXTS.JSON))],
  ["zip", asBytes(workbook({ a: [NAMES, [dateCell("2026-03-01"), "a", "b", "c"]] }))],
  ["sheet", (changes) => workbook({ a: [NAMES] }, { "xl/worksheets/s0.xml": edited(SHEET, changes) })],
])("damaged %s ends in sound events or a refusal that names the file", async (_, damage) => {
  const path = join(folderWith(), "damaged");
  const attributes = [wanted("n", "numeric"), wanted("due", "time")];
  const named = (error) => {
    unlessRefused(error);
    expect(error.message).toContain(path);
  };
  await fc.assert(
    fc.asyncProperty(edits, fc.boolean(), fc.boolean(), async (changes, skipBadRows, keepFields) => {
      writeFileSync(path, damage(changes));
      const result = await replayPaths([path], { attributes, skipBadRows, keepFields, timezone: "Europe/Paris" }).catch(
        named,
      );
      if (result) {
        const times = result.list.map(({ time }) => time);
        expect(times.filter(Number.isInteger).toSorted((a, b) => a - b)).toEqual(times);
        expect(times.length).toBe(result.events);
      }
      await readTable(path).catch(named);
      await Promise.resolve(path).then(readSource).catch(named);
    }),
    RUNS,
  );
});
