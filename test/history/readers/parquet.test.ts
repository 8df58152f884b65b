import { brotliCompressSync, gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { microsecondsOf, refusal, replay, triples, wanted } from "../../support/histories.js";

const START = microsecondsOf("2026-05-04T10:00:00Z");

function parquet(options = {}, isAdjustedToUTC = true) {
  const text = (name) => ({ name, type: "BYTE_ARRAY", converted_type: "UTF8", repetition_type: "OPTIONAL" });
  const schema = [
    { name: "root", num_children: 5 },
    {
      name: "time",
      type: "INT64",
      logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit: "MICROS" },
      repetition_type: "REQUIRED",
    },
    { name: "user", num_children: 1, repetition_type: "OPTIONAL" },
    text("name"),
    text("action"),
    { name: "resource", type: "INT64", repetition_type: "REQUIRED" },
    { name: "dose", type: "FLOAT", repetition_type: "OPTIONAL" },
  ];
  const columns = {
    time: [0, 1, 2].map((at) => BigInt(START + at)),
    user: [{ name: "ann" }, null, { name: "zoë" }],
    action: ["give", "give", "sign"],
    resource: [9007199254740993n, 2n, 3n],
    dose: [9.6, null, Number.NaN],
  };
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return Buffer.from(parquetWriteBuffer({ schema, columnData, rowGroupSize: 2, ...options }));
}

const OPTIONS = { map: { subject: "user.name" }, attributes: [wanted("dose")] };

test.each([
  ["UNCOMPRESSED", undefined],
  ["SNAPPY", undefined],
  ["GZIP", gzipSync],
  ["BROTLI", brotliCompressSync],
])("every value is kept exactly, with %s", async (codec, compress) => {
  const result = await replay(parquet({ codec, ...(compress && { compressors: { [codec]: compress } }) }), OPTIONS);
  expect(triples(result)).toEqual(["ann give 9007199254740993", "undefined give 2", "zoë sign 3"]);
  expect(result.list.map(({ time, values }) => [time - START, values[0]])).toEqual([
    [0, 9.6],
    [1, undefined],
    [2, undefined],
  ]);
});

test("only a time that is not adjusted to UTC is in --timezone", async () => {
  const first = async (adjusted) =>
    (await replay(parquet({}, adjusted), { ...OPTIONS, timezone: "+02:00" })).list[0].time;
  expect([await first(true), await first(false)]).toEqual([START, START - 7200e6]);
});

test("a file that is cut off is refused", async () => {
  const whole = parquet();
  for (const length of [6, 40, whole.length - 9, whole.length - 1]) {
    expect(await refusal(replay(whole.subarray(0, length), OPTIONS))).toMatch(/log: the Parquet file is cut off/);
  }
});

test("a decimal keeps every digit, as the long ids of a warehouse need", async () => {
  const decimal = (name, type, scale, more = {}) => ({
    name,
    type,
    converted_type: "DECIMAL",
    precision: 18,
    scale,
    repetition_type: "REQUIRED",
    ...more,
  });
  const schema = [
    { name: "root", num_children: 4 },
    decimal("time", "INT32", 1, { precision: 9 }),
    decimal("subject", "INT64", 2),
    decimal("action", "INT32", 0, { precision: 9 }),
    decimal("resource", "FIXED_LEN_BYTE_ARRAY", 0, { precision: 38, type_length: 16 }),
  ];
  const columns = { time: [0, 1.5], subject: [-0.07, 100], action: [10, 20], resource: [10n ** 20n + 1n, -5n] };
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  const result = await replay(Buffer.from(parquetWriteBuffer({ schema, columnData })));
  expect(triples(result)).toEqual(["-0.07 10 100000000000000000001", "100 20 -5"]);
  expect(result.list.map(({ time }) => time)).toEqual([0, 1.5e6]);
});
