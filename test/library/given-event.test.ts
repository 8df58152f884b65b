import { expect, test } from "vitest";
import { loadPolicy } from "../../src/index.js";

const text = `action fill, rinse
event filled($vat) = _ fill $vat where contents matches "acid*"
obligation clean: anyone must rinse $vat after filled($vat) within 1h`;

test.each([
  [{}, undefined, "fulfilled"],
  [{ "lifecycle:transition": "Schedule" }, undefined, "pending"],
  [{ "lifecycle:transition": "Schedule" }, { attempts: "keep" }, "fulfilled"],
  [{}, { attempt: true }, "pending"],
])("a duty that a list's item opened, and %j fed with %j, is %s", async (more, options, state) => {
  const monitor = (await loadPolicy({ text })).monitor();
  monitor.feed({ time: 1, subject: "ida", action: "fill", resource: "v1", contents: ["water", "acid 4%"] });
  monitor.feed({ time: 2, subject: "ida", action: "rinse", resource: "v1", ...more }, options);
  expect(monitor.duties()).toMatchObject([{ state }]);
});

const SANCTIONED = `action lend, return
category reader, barred
principal ida in reader
event lent($who, $book) = $who lend $book
obligation back: reader must return $book after lent($self, $book) within 5s
on violated back { assign $self to barred }
assert at most 0 in barred`;

test("an assertion that breaks as the clock is moved is told with the next event, and once", () => {
  const monitor = loadPolicy({ text: SANCTIONED, path: "p.cbaco" }).monitor();
  const feed = (time: number, action: string) => monitor.feed({ time, subject: "ida", action, resource: "b" });
  feed(0, "lend");
  monitor.advance(9);
  expect(feed(10, "return").assertions).toMatchObject([{ line: 7, event: null, time: 5 }]);
  expect(feed(11, "return").assertions).toEqual([]);
});

test("a state that duties do not have is refused, and not answered with none", () => {
  const monitor = loadPolicy({ text: SANCTIONED, path: "p.cbaco" }).monitor();
  expect(() => monitor.duties("VIOLATED" as "violated")).toThrow("`VIOLATED` is not a state of a duty");
});
