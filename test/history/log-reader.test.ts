import { expect, test } from "vitest";
import { LogReader } from "../../src/history/log-reader.js";
import { atTimes, HEADER, jsonLines, logsIn, microsecondsOf, replayFolder } from "../support/histories.js";

const readerFor = (policy = "", conventions = undefined) =>
  new LogReader({ name: "pipe", logs: logsIn(policy), alone: true, conventions }, { attributes: [] });

test.each([
  ["JSON Lines", jsonLines([1, 2].map((time) => ({ time, user: "zoë", action: "a", obj: "r" }))), ""],
  [
    "a known kind",
    jsonLines([1, 2].map((at) => ({ created_at: at, action: "a.b", actor: "zoë", hooks: [{ n: 1 }] }))),
    "",
  ],
  ["CSV", `\ufeff${HEADER}\r\n1,zoë,a,r\r\n2,zoë,a,r\r\n`, ""],
  ["plain text", "1 zoë a r\n2 zoë a r\n", 'log "*" { line "${time} ${subject} ${action} ${resource}" }'],
])("%s gives each event as soon as its line is complete, byte by byte", async (_, text, policy) => {
  const reader = readerFor(policy);
  const events = [...Buffer.from(text)].flatMap((byte) => reader.push(Buffer.of(byte)));
  expect(events).toEqual((await replayFolder({ a: text }, policy)).list);
  expect(events).toHaveLength(2);
  expect(reader.end()).toMatchObject({ events: [], report: { rows: 2 } });
});

test("what one file showed can be saved, and settles the next", () => {
  const [first, unaided] = [readerFor(), readerFor()];
  first.push(Buffer.from(atTimes("13/04/2026")));
  const next = readerFor("", JSON.parse(JSON.stringify(first.file.conventions)));
  expect(next.push(Buffer.from(atTimes("01/05/2026")))).toMatchObject([{ time: microsecondsOf("2026-05-01") }]);
  expect(unaided.push(Buffer.from(atTimes("01/05/2026")))).toEqual([]);
  expect(() => unaided.file.checkSettled()).toThrow(/pipe:2: .*day first or month first/);
  unaided.push(Buffer.from("13/05/2026,a,b,c\n"));
  expect(unaided.file).toMatchObject({ revised: true, conventions: { dates: { orders: ["dmy"] } } });
});

test("a day whose events have no resource needs no column for it, once the columns are known", () => {
  const [first, quiet] = [
    { time: 1, user: "a", action: "b", obj: "c" },
    { time: 2, user: "a", action: "b" },
  ];
  const monday = readerFor();
  monday.push(Buffer.from(jsonLines([first])));
  const tuesday = readerFor("", monday.end().report.conventions);
  expect(tuesday.push(Buffer.from(jsonLines([quiet])))).toHaveLength(1);
  expect(tuesday.end().report.fields).toMatchObject({ resource: ["obj"] });
});
