import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import type { HistoryEvent } from "../../src/history/event.js";
import { Sorter } from "../../src/history/sorter.js";
import { folderWith } from "../support/cli.js";

const text = fc.string({ unit: "binary" });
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
    fc.property(fc.array(event, { size: "medium" }), fc.integer({ min: 1, max: 30 }), (parts, size) => {
      const events = parts.map((part, index) => ({ number: index + 1, ...part }));
      const sorter = new Sorter({ events: size, characters: 40 });
      for (const each of events) {
        sorter.add(each);
        sorter.advance(each.action.length);
      }
      expect(readdirSync(folder)).toEqual([]);
      const sorted: HistoryEvent[] = [];
      sorter.drain((each) => sorted.push(each));
      sorter.close();
      expect(sorted).toEqual(events.toSorted((a, b) => a.time - b.time));
    }),
  );
});

test("blocks of several events come back whole", () => {
  const sorter = new Sorter({ events: 3000, characters: Number.POSITIVE_INFINITY });
  const events = Array.from({ length: 7000 }, (_, at) => ({
    number: at,
    time: (at * 37) % 101,
    action: "a",
    values: [at],
  }));
  for (const each of events) sorter.add(each as HistoryEvent);
  const sorted: HistoryEvent[] = [];
  sorter.drain((each) => sorted.push(each));
  sorter.close();
  expect(sorted).toEqual(events.toSorted((a, b) => a.time - b.time));
});
