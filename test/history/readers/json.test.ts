import { expect, test } from "vitest";
import { Shape } from "../../../src/history/readers/json-shape.js";
import { jsonLines, refusal, replay, wanted } from "../../support/histories.js";

const EVENT = '{"time":1,"subject":"ann","action":"read","resource":"rec"}';

test("large ids keep every digit, in the first record and in those of its shape", async () => {
  const ids = ["9007199254740993", "12345678901234567890123", "0.10000000000000000001", "1e999"];
  const text = ids.map((id) => `{"time":1,"subject":${id},"action":"a","resource":7,"id":${id}}\n`).join("");
  const { list } = await replay(text, { attributes: [wanted("id")] });
  expect(list.map(({ subject, resource, values }) => [subject, resource, values[0]])).toEqual(
    ids.map((id) => [id, "7", id]),
  );
});

test("a bad line is skipped alone, also when it stops short", async () => {
  const text = [
    '{"time":',
    EVENT,
    "oops",
    "[1]",
    EVENT,
    '{"time":1,"action":"a',
    EVENT,
    "{",
    EVENT,
    '{"a":1,',
    "",
  ].join("\n");
  const { list, notes } = await replay(text, { skipBadRows: true });
  expect(list.map(({ number }) => number)).toEqual([2, 5, 7, 9]);
  expect(notes.map((note) => /log:(\d+)/.exec(note)?.[1])).toEqual(["1", "3", "4", "6", "8", undefined]);
});

test("objects may span lines, as jq prints them", async () => {
  const pretty = JSON.stringify(JSON.parse(EVENT), null, 2);
  expect((await replay(`${pretty}\n${pretty}\n`)).events).toBe(2);
  expect(await refusal(replay(`${pretty}\n${pretty}\n${pretty.replace('"read"', "read")}`))).toMatch(
    /log:16: not valid JSON/,
  );
});

test.each([
  ["first", EVENT.replace("{", '{"records":[{"id":1}],')],
  ["before a long text", EVENT.replace(/}$/, `,"records":[{"id":1}],"text":"${"x".repeat(300_000)}"}`)],
  ["of steps", EVENT.replace(/}$/, `,"steps":[{"time":1,"action":"step"}],"text":"${"x".repeat(300_000)}"}`)],
])("an event among others stays one, with a list %s", async (_, event) => {
  const { list } = await replay([EVENT, event, EVENT].join("\n"));
  expect(list.map(({ action }) => action)).toEqual(["read", "read", "read"]);
});

test("a long first event is not replaced by the steps that it lists", async () => {
  const long = EVENT.replace(/}$/, `,"steps":[{"time":1,"action":"step"}],"text":"${"x".repeat(300_000)}"}`);
  expect((await replay(`${long}\n${EVENT}`)).list.map(({ action }) => action)).toEqual(["read", "read"]);
});

test.each([
  [`{"events":[${EVENT},${EVENT}],"rejected":[${EVENT}]}`, 1],
  [`{"rejected":[${EVENT}],"events":[${EVENT},${EVENT}]}`, 1],
  [`{"events":[${EVENT},${EVENT}],"time":9,"user":"root","action":"export"}\n`, 0],
])("the list called events is the one that is read in %s", async (text, remarks) => {
  const { events, notes } = await replay(text);
  expect([events, notes.filter((note) => note.includes("`rejected`")).length]).toEqual([2, remarks]);
});

test.each([
  [`${EVENT.replace("{", `{"events":[${EVENT}],`)}\n${EVENT}`, /starts as a list of events/],
  [`[${EVENT},\n${EVENT}\n${EVENT}]`, /log:3: .*expected `,` or `]`/],
  [`[${EVENT},]`, /log:1: .*expected a value/],
  [`[${EVENT}]\nmore\n`, /log:2: not valid JSON/],
  [`{"a":[${EVENT}],"b":[${EVENT}]}`, /second list/],
  [EVENT.replace("{", '{"records":[],'), /starts as a list of events/],
  [`{"events":[${EVENT}],"events":[${EVENT}]}`, /second list/],
  [`[${EVENT},\n7]`, /log:2: expected an event/],
  [EVENT.replace("{", '{"subject":"bob",'), /two values for `subject`/],
  ['{"n":1,"rows":[{"when":"2026-01-02","op":"x"}]}', /no column.*the time may be `when`/],
])("%s is refused", async (text, message) => {
  expect(await refusal(replay(text))).toMatch(message);
});

const TWO = `[${EVENT},${EVENT}]`;

test.each([
  ["any key", `{"count":2,"links":[{"to":"x"}],"anything":${TWO},"next":null}`, 2],
  ["an object that has an event's fields too", EVENT.replace("}", `,"items":${TWO}}`), 2],
  ["a list that is longer than an event may be", `{"a":1,"value":[${Array(20_000).fill(EVENT)}]}`, 20_000],
  ["pages, one of them empty", `{"items":${TWO}}\n{"items":[]}{"items":${TWO}}`, 4],
  ["arrays, wrappers and lines joined", `${EVENT}\n${TWO}${TWO}\n{"Records":${TWO}}${EVENT}\n{"x":${TWO}}`, 10],
  ["lines that each hold events", `${EVENT.replace("}", `,"past":[${EVENT},${EVENT},${EVENT}]}`)}\n`.repeat(2), 2],
  ["one event with a list of other things", EVENT.replace("}", ',"items":[{"n":1},{"n":2}]}'), 1],
])("the events are found in %s", async (_, text, events) => {
  expect((await replay(text)).events).toBe(events);
});

test("an event may have an attribute called events", async () => {
  expect((await replay(jsonLines([{ ...JSON.parse(EVENT), events: [{}] }, JSON.parse(EVENT)]))).events).toBe(2);
});

test("the fast path takes any mix of the keys that it has seen, and nothing else", () => {
  const columns = ["a", "b.0", "c"];
  const shape = new Shape(
    { slotOf: (name) => columns.indexOf(name), wantsInside: () => "some", row() {}, badRow() {} },
    0,
  );
  for (const record of ['{"a":1,"b":["x"]}', '{"c":"y","a":"z"}']) shape.learn(record);
  const mixed = '{"c":"p","a":2,"b":["q"]}';
  expect(shape.read(mixed, 0, true)).toBe(mixed.length);
  expect(shape.slots).toEqual([2, "q", "p"]);
  for (const other of ['{"d":1}', '{"a":1,}', '{"b":["x",]}', '{"a":01}']) expect(shape.read(other, 0, true)).toBe(0);
});
