import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { atTimes, HEADER, jsonLines, microsecondsOf, refusal, replay, wanted } from "../support/histories.js";

const event = (time, more = {}) => ({ time, subject: "ann", action: "read", resource: "rec", ...more });
const numbers = ({ list }) => list.map(({ number }) => number);

describe("order", () => {
  test("a sorted history is fed once, with no note", async () => {
    expect(await replay(atTimes(1, 1, 2.5))).toMatchObject({
      starts: 1,
      events: 3,
      notes: [],
      clock: { kind: "seconds" },
    });
  });

  test("disorder is sorted before the sink starts, and equal times keep the order of the input", async () => {
    const result = await replay(atTimes(5, 9, 5, 1, 9));
    expect(numbers(result)).toEqual([4, 1, 3, 2, 5]);
    expect(result).toMatchObject({ starts: 1, events: 5, notes: [expect.stringContaining("sorted")] });
  });

  test.each([
    ["an event out of order", "01/01/2025,ann,read,rec,1", 1],
    ["a decimal comma", '02/01/2026,ann,read,rec,"2,5"', 20_001],
  ])("%s, far into a file, starts a fresh sink", async (_, late, place) => {
    const text = `${HEADER},n\n${"01/01/2026,ann,read,rec,1.500\n".repeat(20_000)}${late}\n`;
    const { starts, list } = await replay(text, { timeFormat: "dmy", attributes: [wanted("n", "numeric")] });
    expect([starts, list.length, list[place - 1].number]).toEqual([2, 20_001, 20_001]);
    expect(list[1].values).toEqual([place === 1 ? "1.500" : "1500"]);
  });

  test("equal times are in doubt only in a file that runs backwards, until a flag settles them", async () => {
    const backwards = atTimes(9, 5, 5, 5, 3, 1, 1);
    const doubted = await replay(backwards);
    expect([doubted.ties, doubted.warnings[0].hint, numbers(doubted)]).toEqual([
      5,
      expect.stringContaining("--ties"),
      [6, 7, 5, 2, 3, 4, 1],
    ]);
    const reversed = await replay(backwards, { ties: "reverse" });
    expect([reversed.ties, numbers(reversed)]).toEqual([0, [7, 6, 5, 4, 3, 2, 1]]);
    expect(numbers(await replay(atTimes(4, 4), { ties: "reverse" }))).toEqual([2, 1]);
    expect((await replay(backwards, { ties: "input" })).ties).toBe(0);
    for (const times of [
      [1, 1, 2],
      [4, 4],
      [9, 5, 5, 6],
    ])
      expect((await replay(atTimes(...times))).ties).toBe(0);
  });

  test("files are merged by time, and numbers run on", async () => {
    expect(numbers(await replay([atTimes(1, 3, 5), jsonLines([event(2), event(3)])]))).toEqual([1, 4, 2, 5, 3]);
  });

  test.each(["", "[]", '{"events": []}', `${HEADER}\n`, "<log/>"])("the empty history %j has a sink", async (text) => {
    expect(await replay(text)).toMatchObject({ starts: 1, events: 0, notes: [expect.stringContaining("no events")] });
  });

  test("progress grows to the end of a long history", async () => {
    const seen: number[] = [];
    const rows = Array.from({ length: 50_000 }, (_, at) => `${at},ann,read,rec\n`).join("");
    await replay(`${HEADER}\n${rows}`, { onProgress: (_, fraction) => void seen.push(fraction as number) });
    expect(seen).toEqual(seen.toSorted());
    expect(seen.at(-1)).toBeGreaterThan(0.6);
  });
});

describe("bad rows", () => {
  const text = `${HEADER}\n1,ann,read,rec\nsoon,ann,read,rec\n3,ann,,rec\n4,ann,read\n5,a,nn,read,rec\n0,,read,\n`;

  test("the first stops the run", async () => {
    expect(await refusal(replay(text))).toMatch(/log:3: cannot read the time `soon`.*--skip-bad-rows/);
  });

  test("when skipped they are counted once, and keep their numbers", async () => {
    const result = await replay(text, { skipBadRows: true });
    expect(result).toMatchObject({ events: 2, skipped: 4 });
    expect(numbers(result)).toEqual([6, 1]);
    expect(result.notes.join("\n")).toMatch(
      /log:3: .*soon.*\n.*log:4: .*no action\n.*log:5: .*3 cells.*\n.*log:6: .*5 cells/,
    );
  });

  test("a stray line above JSON Lines is one", async () => {
    expect(await replay(`exported today\n${jsonLines([event(1)])}`, { skipBadRows: true })).toMatchObject({
      events: 1,
      skipped: 1,
    });
  });

  test("a column of subjects that is empty throughout gets a note", async () => {
    expect((await replay(`${HEADER}\n1,,read,rec\n`)).notes).toEqual([
      expect.stringContaining("no event has a subject"),
    ]);
  });

  test("a file of nothing but bad rows lists only the first", async () => {
    const { notes, skipped } = await replay(atTimes(..."abcdefgh"), { skipBadRows: true });
    expect([skipped, notes.length, notes.at(-1)]).toEqual([8, 6, "skipped 3 more bad rows"]);
  });

  test("rows above the header are not taken for a title", async () => {
    expect(await refusal(replay(`1,ann,read,rec\n${atTimes(2)}`))).toMatch(/log:1: this row looks like data/);
  });
});

describe("cut-off files are errors, even when bad rows are skipped", () => {
  const records = [event(1), event(2)];
  test.each([
    ["an array", JSON.stringify(records)],
    ["a wrapped array", JSON.stringify({ events: records })],
    ["gzip", gzipSync(jsonLines(records))],
    ["XES", '<log><event><int key="time" value="1"/><id key="act" value="a"/></event></log>'],
  ])("%s, at every length", async (_, whole) => {
    for (let length = 2; length < whole.length; length++) {
      expect(await refusal(replay(whole.slice(0, length), { skipBadRows: true }))).toMatch(/log.*cut off/);
    }
  });

  test.each([
    jsonLines(records).slice(0, -5),
    `${HEADER}\n1,ann,read,"re`,
    Buffer.from(atTimes(1), "utf16le").subarray(0, -1),
  ])("%#: in the middle of a value", async (content) => {
    expect(await refusal(replay(content, { skipBadRows: true }))).toMatch(/log.*cut off/);
  });
});

test("events after a hole in a gzip file are not dropped", async () => {
  const member = gzipSync(jsonLines([event(1)]));
  expect(await refusal(replay(Buffer.concat([member, Buffer.alloc(9), member])))).toMatch(/gzip stream is damaged/);
});

describe("attempts", () => {
  const steps = ["complete", "SCHEDULE", "In Progress", "ate_abort", ""];
  const text = `${HEADER},Lifecycle:Transition\n${steps.map((step, at) => `${9 - at},a,b,c,${step}\n`).join("")}`;
  const marked = async (options) =>
    numbers({ list: (await replay(text, options)).list.filter(({ attempt }) => attempt) });

  test("are the standard transitions other than complete, and name the attribute as the policy spells it", async () => {
    expect(await marked({})).toEqual([4, 2]);
    const { list } = await replay(text, { attempts: "skip", attributes: [wanted("lifecycle:transition")] });
    expect(list[1].attempt).toEqual({ marks: ["Lifecycle:Transition", "lifecycle:transition"], skipped: true });
  });

  test("are ordinary events if they are kept, or if the transition is part of the action", async () => {
    expect(await marked({ attempts: "keep" })).toEqual([]);
    expect(await marked({ map: { action: "action+lifecycle:transition" } })).toEqual([]);
  });
});

describe("attributes", () => {
  test("a list that the policy matches has all its items, also after sorting", async () => {
    const many = Array.from({ length: 1500 }, (_, at) => `t${at}`);
    const text = jsonLines([
      event(3, { tags: "one" }),
      event(2, { tags: ["a", 7], to: [{}, { id: "x" }] }),
      event(1, { tags: many }),
    ]);
    const { list } = await replay(text, {
      attributes: [wanted("tags"), wanted("to._.id")],
    });
    expect(list.map(({ lists }) => lists)).toEqual([[many, undefined], [["a", "7"], ["x"]], undefined]);
    expect(list[2].values[0]).toBe("one");
  });

  test("tell an empty list from none, in a long file that has to be sorted", async () => {
    const kinds = [[], ["a"], undefined, [""]];
    const events = Array.from({ length: 1200 }, (_, n) => event(n === 0 ? -1 : 5000 - n, { tags: kinds[n % 4] }));
    const { list } = await replay(jsonLines(events), { attributes: [wanted("tags")], keepFields: true });
    expect(list).toHaveLength(1200);
    for (const { number, lists } of list) expect(lists?.[0]).toEqual([[], ["a"], undefined, []][(number - 1) % 4]);
    expect([...list[0].fields.keys()]).toEqual([]);
  });

  test("are found by exact name, loosely, by path, and among the fields", async () => {
    const names = ["Ward", "ward", "bed no", "client.ip", "tags.1", "subject", "user", "__proto__", "none"];
    const line = '{"time":1,"user":"ann","action":"a","resource":"r","ward":1,"Ward":true,"Bed_No":"7",';
    const result = await replay(`${line}"client":{"ip":"x"},"tags":["p","q"],"__proto__":"z","none":null}`, {
      attributes: names.map((name) => wanted(name)),
    });
    expect(result.list[0].values).toEqual([true, 1, "7", "x", "q", "ann", "ann", "z", undefined]);
  });

  test("an exact name wins even if it turns up late", async () => {
    const { list } = await replay(jsonLines([event(1, { Why: "a" }), event(2, { why: "b" })]), {
      attributes: [wanted("why")],
    });
    expect(list.map(({ values }) => values[0])).toEqual([undefined, "b"]);
  });

  test("two columns of one name are an error only if they are wanted", async () => {
    const text = `${HEADER},why,why\n1,ann,read,rec,a,b\n`;
    expect((await replay(text)).events).toBe(1);
    expect(await refusal(replay(text, { attributes: [wanted("why")] }))).toMatch(/several columns that could be `why`/);
  });

  test("keepFields gives all but the four fields", async () => {
    const { list } = await replay(jsonLines([event(2, { a: { b: 1 } }), event(1, { c: "d" })]), { keepFields: true });
    expect(list.map(({ fields }) => [...fields])).toEqual([[["c", "d"]], [["a.b", 1]]]);
  });

  test("a later row's decimal comma changes what an earlier point meant", async () => {
    const text = `${HEADER},n\n1,a,b,c,1.234\n2,a,b,c,"2,5"\n3,a,b,c,1.000.000\n`;
    const { list } = await replay(text, { attributes: [wanted("n", "numeric")] });
    expect(list.map(({ values }) => values[0])).toEqual(["1234", "2.5", "1000000"]);
  });

  test("text that only resembles a number is left alone", async () => {
    const cells = ["192.168.100.200", "1.2.3", "1,2,3", "007", "2026-03-01", ".", ","];
    const text = `${HEADER},n\n${cells.map((cell) => `1,a,b,c,"${cell}"\n`).join("")}`;
    const { list } = await replay(text, { attributes: [wanted("n", "numeric")] });
    expect(list.map(({ values }) => values[0])).toEqual(cells);
  });

  test("a number with a unit, which no comparison will read, gets a note", async () => {
    const { notes } = await replay(`${HEADER},n\n1,a,b,c,$12\n2,a,b,c,5%\n`, { attributes: [wanted("n", "numeric")] });
    expect(notes).toEqual([expect.stringMatching(/log:2: `\$12` in `n` is not a plain number/)]);
  });

  test("each file's deadlines follow that file's order of day and month", async () => {
    const file = (time) => `${HEADER},due\n${time},ann,read,rec,05/06/2026\n`;
    const { list, clock } = await replay([file("13/04/2026"), file("04/14/2026")], {
      attributes: [wanted("due", "time")],
    });
    expect(list.map(({ values }) => clock.read(String(values[0]), "deadline"))).toEqual(
      ["2026-06-06", "2026-05-07"].map((day) => microsecondsOf(day) - 1),
    );
  });

  test("a doubtful deadline is an error though the events' own times are clear", async () => {
    const text = `${HEADER},due\n2026-01-01,ann,read,rec,05/06/2026\n`;
    expect(await refusal(replay(text, { attributes: [wanted("due", "time")] }))).toMatch(/log:2: .*--time-format/);
  });
});
