// Reads a Parquet file, one group of rows at a time. Nested columns go by their paths, as in JSON.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import {
  type AsyncBuffer,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { decompressLz4, decompressLz4Raw, decompressZstd } from "hyparquet-compressors";
import type { Input } from "../../files/input.js";
import { ScratchFile } from "../../files/scratch-file.js";
import { decimalText } from "../../source/decimal.js";
import { CbacoError } from "../../source/error.js";
import type { Value } from "../../source/event.js";
import { heapLimit, notEnoughMemory } from "../../source/memory.js";
import { nfc } from "../../source/normal-form.js";
import { readNumber } from "../../source/number.js";
import { formatTime } from "../time.js";
import { LIST_MARK, type RecordSink, slotsOf } from "./records.js";

const ROWS_BETWEEN_PAUSES = 2048;
/** About what a value takes once it is unpacked, in bytes. */
const VALUE_BYTES = 50;
/** More than any writer gives, so that a damaged file cannot ask for a huge text. */
const MOST_DECIMAL_PLACES = 1000;

/** Snappy is built in. */
const CODECS = {
  GZIP: (bytes: Uint8Array, length: number) => gunzipSync(bytes, { maxOutputLength: length || 1 }),
  BROTLI: (bytes: Uint8Array, length: number) => brotliDecompressSync(bytes, { maxOutputLength: length || 1 }),
  ZSTD: (bytes: Uint8Array) => decompressZstd(bytes),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

const dated = (microseconds: bigint): string => String(formatTime(Number(microseconds), "date"));

/** As text, since a `Date` would lose the microseconds. */
const TIMES = {
  timestampFromMilliseconds: (count: bigint) => dated(count * 1000n),
  timestampFromMicroseconds: dated,
  timestampFromNanoseconds: (count: bigint) => dated(count / 1000n),
  dateFromDays: (days: number) => dated(BigInt(days) * 86_400_000_000n).slice(0, 10),
};

/** Gives the rows to `sink`, with each row's number for its line, and pauses now and then. */
export async function* parquetRows(input: Input, sink: RecordSink): AsyncGenerator<void> {
  // The file's index is at its end, and a pipe or a gzipped file cannot be read from there.
  const copy = new ScratchFile();
  try {
    for await (const chunk of input.chunks()) copy.append(chunk);
    const file: AsyncBuffer = {
      byteLength: copy.size,
      slice: (start, end = copy.size) => new Uint8Array(copy.read(start, Math.min(end, copy.size) - start)).buffer,
    };
    const metadata = await unlessDamaged(input, () => parquetMetadataAsync(file));
    for (const element of metadata.schema) keepDigits(element);
    const schema = await unlessDamaged(input, async () => parquetSchema(metadata));
    let line = 0;
    for (const group of metadata.row_groups) {
      const [rowStart, rowEnd] = [line, line + Number(group.num_rows)];
      if ((rowEnd - rowStart) * group.columns.length * VALUE_BYTES > heapLimit()) {
        throw notEnoughMemory(`a row group of ${input.name}`, { instead: "write the file with smaller row groups" });
      }
      const options = { file, metadata, rowStart, rowEnd, compressors: CODECS, parsers: TIMES };
      const rows = await unlessDamaged(input, () => parquetReadObjects(options));
      if (rows.length !== rowEnd - rowStart) throw damaged(input);
      for (const row of rows) {
        const values = new Map<string, Value>();
        for (const column of schema.children) addLeaves(values, column.element.name, row[column.element.name], column);
        line++;
        while (sink.row(slotsOf(sink, values), line) === "again");
        if (line % ROWS_BETWEEN_PAUSES === 0) yield;
      }
    }
  } finally {
    copy.close();
  }
}

/** The package rounds a decimal to a double, unless only its logical type says that it is one. */
function keepDigits(element: SchemaElement): void {
  const { converted_type, type, precision = 0, scale = 0 } = element;
  if (converted_type !== "DECIMAL" || type === "BYTE_ARRAY") return;
  element.converted_type = undefined;
  element.logical_type = { type: "DECIMAL", precision, scale };
}

/** @param stored Its digits as a whole number, perhaps in the bytes of two's complement. */
function decimal(stored: Uint8Array | bigint | number, scale: number): Value {
  const whole =
    stored instanceof Uint8Array
      ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${Buffer.from(stored).toString("hex")}`))
      : BigInt(stored);
  return readNumber(decimalText({ units: whole, scale: scale > 0 ? Math.min(scale, MOST_DECIMAL_PLACES) : 0 }));
}

/** @param type Undefined inside a value that has no schema, such as JSON. */
function addLeaves(leaves: Map<string, Value>, path: string, value: unknown, type: SchemaTree | undefined): void {
  if (value === null || value === undefined) return;
  const logical = type?.element.logical_type;
  const isStored = value instanceof Uint8Array || typeof value === "bigint" || Number.isInteger(value);
  if (logical?.type === "DECIMAL" && type?.element.type !== "BYTE_ARRAY" && isStored)
    leaves.set(nfc(path), decimal(value as Uint8Array | bigint | number, logical.scale));
  else if (value instanceof Uint8Array) leaves.set(nfc(path), Buffer.from(value).toString("hex"));
  else if (typeof value === "object") {
    if (Array.isArray(value) && value.length === 0) leaves.set(nfc(path) + LIST_MARK, "");
    for (const [key, part] of Object.entries(value)) addLeaves(leaves, `${path}.${key}`, part, typeOf(key, type));
  } else if (!Number.isNaN(value)) leaves.set(nfc(path), plainValue(value as Value | bigint, type));
}

/** A list or a map has one repeated child, whose own last child is the type of its values. */
function typeOf(key: string, parent: SchemaTree | undefined): SchemaTree | undefined {
  const collection = /LIST|MAP/.test(parent?.element.converted_type ?? parent?.element.logical_type?.type ?? "");
  return collection
    ? parent?.children[0]?.children.at(-1)
    : parent?.children.find(({ element }) => element.name === key);
}

function plainValue(value: Value | bigint, type: SchemaTree | undefined): Value {
  if (typeof value === "bigint") return readNumber(String(value));
  // 9.6 is stored as 9.600000381 in four bytes.
  if (typeof value === "number" && type?.element.type === "FLOAT") {
    const short = Number(value.toPrecision(7));
    return Math.fround(short) === value ? short : value;
  }
  if (typeof value !== "string") return value;
  const logical = type?.element.logical_type;
  return logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC ? value.slice(0, -1) : nfc(value);
}

async function unlessDamaged<Result>(input: Input, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    const message = error instanceof Error ? error.message : "";
    if (!/unsupported|not supported/.test(message)) throw damaged(input);
    throw new CbacoError(`cannot read ${input.name}: ${message.slice(0, 120)}`, { hint: "export it as JSON Lines" });
  }
}

function damaged({ name }: Input): CbacoError {
  return new CbacoError(`cannot read ${name}: the Parquet file is cut off or damaged`, {
    hint: "export or copy it again",
  });
}
