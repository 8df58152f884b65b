import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { Sorter } from "../../../src/history/order/sorter.js";
import type { HistoryEvent } from "../../../src/source/event.js";
import { folderWith } from "../../support/cli.js";

const text = fc.oneof(fc.string(), fc.string({ unit: "binary" }), fc.constant("\ud800é"));
const value = fc.oneof(text, fc.integer(), fc.boolean());
const absent = { nil: undefined };
const event = fc.record({
  time: fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger()),
  subject: fc.option(text, absent),
  action: text,
  resource: fc.option(text, absent),
  values: fc.tuple(fc.option(value, absent), fc.option(value, absent)),
  fields: fc.option(
    fc.array(fc.tuple(text, value), { maxLength: 2 }).map((entries) => new Map(entries)),
    absent,
  ),
});

test("sorting in runs on disk equals a stable sort in memory, and never shows a file", () => {
  const folder = folderWith();
  vi.stubEnv("TMPDIR", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  fc.assert(
    fc.property(fc.array(event, { size: "medium" }), fc.integer({ min: 1, max: 2000 }), (parts, size) => {
      const events = parts.map((part, index) => ({ number: index + 1, ...part }));
      const sorter = new Sorter(size);
      for (const each of events) sorter.add(each);
      expect(readdirSync(folder)).toEqual([]);
      const sorted: HistoryEvent[] = [];
      sorter.drain((each) => sorted.push(each));
      sorter.close();
      expect(sorted).toEqual(events.toSorted((a, b) => a.time - b.time));
    }),
  );
});

test("events come back whole, whatever their size against the merge's window", () => {
  const sorter = new Sorter(200_000);
  const events = Array.from({ length: 7000 }, (_, at) => ({
    number: at,
    time: (at * 37) % 101,
    action: "a".repeat(at % 1000 === 0 ? 30_000 : at % 300),
    values: [at],
  }));
  for (const each of events) sorter.add(each as HistoryEvent);
  const sorted: HistoryEvent[] = [];
  sorter.drain((each) => sorted.push(each));
  sorter.close();
  expect(sorted).toEqual(events.toSorted((a, b) => a.time - b.time));
});
