// What `watch` reads of a log that is written, rotated and truncated, while it runs and between its runs.
import { appendFileSync, copyFileSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { NOTHING_READ } from "../../src/history/resume/bookmark.js";
import { followLog } from "../../src/history/resume/follow.js";
import { followPipe } from "../../src/history/resume/follow-pipe.js";
import { LiveHistory } from "../../src/history/resume/live-history.js";
import { folderWith } from "../support/cli.js";
import { HEADER, refusal } from "../support/histories.js";

const rows = (...times: number[]) => times.map((time) => `${time},ida,read,page/${time}\n`).join("");
const table = (...times: number[]) => `${HEADER}\n${rows(...times)}`;
afterEach(() => vi.useRealTimers());

function reader(follow, bookmark = NOTHING_READ) {
  const [events, warnings] = [[], []];
  const counts = { skipped: 0 };
  const history = new LiveHistory(
    { name: "log", logs: [], alone: true },
    { attributes: [], bookmark, lateness: 0 },
    {
      setClock: () => {},
      take: (event) => events.push(event),
      count: ({ skipped }) => (counts.skipped += skipped),
      warn: ({ message }) => warnings.push(message),
    },
  );
  const steps = follow(history);
  onTestFinished(() => steps.return());
  return {
    events,
    warnings,
    counts,
    bookmark: () => JSON.parse(JSON.stringify(history.bookmark())),
    pace: async () => (await steps.next()).value,
    /** The events that have come since the last call, each as `NUMBER:RESOURCE`. */
    async news() {
      for (let quiet = 0; quiet < 3; quiet = (await steps.next()).value === "reading" ? 0 : quiet + 1) {
        await new Promise(setImmediate);
      }
      return events
        .splice(0)
        .map(({ number, resource }) => `${number}:${resource?.slice(5)}`)
        .join(" ");
    },
  };
}

function logWith(content: string, others = {}) {
  const log = join(folderWith({ ...others, "app.log": content }), "app.log");
  return { log, start: (bookmark?) => reader((history) => followLog(log, history, () => {}), bookmark) };
}

const ROTATIONS = {
  renamed: (log, to) => renameSync(log, to),
  copied: (log, to) => copyFileSync(log, to),
  zipped: (log, to) => writeFileSync(`${to}.gz`, gzipSync(readFileSync(log))),
};

describe.each(Object.entries(ROTATIONS))("a log that is %s and begun again", (_, rotate) => {
  test.each([
    ["with its header", table],
    ["with no header", rows],
  ])("%s loses nothing that was added just before", async (_, content) => {
    const { log, start } = logWith(table(1));
    const { news, warnings } = start();
    expect(await news()).toBe("1:1");
    appendFileSync(log, rows(2));
    rotate(log, `${log}.1`);
    writeFileSync(log, content(3, 4, 5, 6));
    expect([await news(), warnings]).toEqual(["2:2 3:3 4:4 5:5 6:6", []]);
  });

  test("only after a pause, in which the rotated files are looked at, repeats nothing", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const { log, start } = logWith(table(1));
    const { news } = start();
    expect(await news()).toBe("1:1");
    appendFileSync(log, rows(2));
    rotate(log, `${log}.1`);
    vi.advanceTimersByTime(3000);
    expect(await news()).toBe("2:2");
    writeFileSync(log, table(3));
    expect(await news()).toBe("3:3");
  });

  test("twice between two runs loses nothing, and what was rotated before the first is left out", async () => {
    const { log, start } = logWith(table(1), { "app.log.9": table(0), "app.logic": "x" });
    const first = start();
    expect(await first.news()).toBe("1:1");
    appendFileSync(log, rows(2));
    rotate(log, `${log}.2`);
    writeFileSync(log, table(3));
    rotate(log, `${log}.1`);
    writeFileSync(log, table(4));
    const second = start(first.bookmark());
    expect([await second.news(), second.warnings]).toEqual(["2:2 3:3 4:4", []]);
    expect(await start(second.bookmark()).news()).toBe("");
  });
});

test("half a line waits for its end, even across a restart", async () => {
  const { log, start } = logWith(`${table(1)}2,ida,read,page/2`);
  const first = start();
  expect(await first.news()).toBe("1:1");
  appendFileSync(log, "2\n");
  expect(await start(first.bookmark()).news()).toBe("2:22");
});

test("half a line that a truncation cuts off is counted as a bad row", async () => {
  const { log, start } = logWith(`${table(1)}2,ida,re`);
  const { news, counts, warnings } = start();
  await news();
  writeFileSync(log, table(3));
  expect([await news(), counts.skipped, warnings]).toEqual(["2:3", 1, [expect.stringContaining("inside a line")]]);
});

test("a writer may go on with a rotated file, before and shortly after the new one has a line", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const { log, start } = logWith(table(1));
  const { news } = start();
  await news();
  renameSync(log, `${log}.1`);
  writeFileSync(log, "");
  appendFileSync(`${log}.1`, rows(2));
  expect(await news()).toBe("2:2");
  appendFileSync(log, table(3));
  expect(await news()).toBe("3:3");
  appendFileSync(`${log}.1`, rows(4));
  vi.setSystemTime(Date.now() + 3000);
  expect(await news()).toBe("4:4");
});

test("a log that is replaced by a longer copy goes on where it was", async () => {
  const { log, start } = logWith(table(1), { copy: table(1, 2) });
  const { news } = start();
  await news();
  renameSync(join(log, "../copy"), log);
  expect(await news()).toBe("2:2");
});

test("an old rotated file that is zipped later is not read", async () => {
  const { log, start } = logWith(table(1), { "app.log.1": table(0), "app.log.2": table(-1) });
  utimesSync(`${log}.2`, 1000, 1000);
  const first = start();
  await first.news();
  ROTATIONS.zipped(`${log}.2`, `${log}.3`);
  utimesSync(`${log}.3.gz`, 1000, 1000);
  expect(await start(first.bookmark()).news()).toBe("");
});

test("a restart waits for a missing log, and warns if the one that it was reading is gone", async () => {
  const { log, start } = logWith(table(1));
  const first = start();
  await first.news();
  rmSync(log);
  const second = start(first.bookmark());
  expect(await second.news()).toBe("");
  writeFileSync(log, table(5));
  expect([await second.news(), second.warnings]).toEqual(["2:5", [expect.stringContaining("not the file that")]]);
});

test("rows that a later one explains are given once, and dates that stay in doubt are an error", async () => {
  const row = (date) => `${date},ida,read,page/${date.slice(0, 2)}\n`;
  const settled = logWith(`${HEADER}\n${row("01/01/2026")}${row("02/01/2026")}${row("13/01/2026")}`);
  expect(await settled.start().news()).toBe("1:01 2:02 3:13");
  expect(
    await refusal(
      logWith(`${HEADER}\n${row("02/01/2026")}`)
        .start()
        .news(),
    ),
  ).toContain("--time-format dmy");
});

test("the rows before a bad one are given", async () => {
  const { news, events } = logWith(`${table(1, 2)}soon,ida,read,x\n${rows(3)}`).start();
  expect([await refusal(news()), events.length]).toEqual([expect.stringContaining("app.log:4"), 2]);
});

describe("a pipe", () => {
  const piped = (bookmark?) => {
    const pipe = new PassThrough();
    return { pipe, ...reader((history) => followPipe("pipe", pipe, history, () => {}), bookmark) };
  };

  test.each([
    ["starts again from the top", [table(1), rows(2), rows(3)]],
    ["goes on", [table(), rows(3)]],
    ["goes on with no header", [rows(3)]],
  ])("that %s after a restart gives only what is new", async (_, pieces) => {
    const first = piped();
    first.pipe.write(table(1, 2));
    expect(await first.news()).toBe("1:1 2:2");
    const second = piped(first.bookmark());
    const news = [];
    for (const piece of pieces) {
      second.pipe.write(piece);
      news.push(await second.news());
    }
    expect(news.join("")).toBe("3:3");
  });

  test("is caught up only after a silence, and not while it may be repeating the last run's", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const first = piped();
    first.pipe.write(table(1, 2));
    await first.news();
    const second = piped(first.bookmark());
    second.pipe.write(table(1));
    await second.news();
    expect(await first.pace()).toBe("waiting");
    vi.setSystemTime(Date.now() + 600);
    expect([await first.pace(), await second.pace()]).toEqual(["caught up", "waiting"]);
  });

  test("gives a last line with no line end when it ends", async () => {
    const { pipe, news } = piped();
    pipe.end(table(1, 2).trimEnd());
    expect(await news()).toBe("1:1 2:2");
  });
});
