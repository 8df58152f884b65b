// `watch`'s judging, on a clock that the tests move. Times are in seconds.
import { expect, test } from "vitest";
import { plainClock } from "../../src/history/time.js";
import { findingJson } from "../../src/report/simulation/live.js";
import { Watcher } from "../../src/resume/watcher.js";
import { monitorAlone } from "../../src/simulate/engine.js";
import { Simulation } from "../../src/simulate/simulation.js";
import { policyFrom } from "../support/policy.js";

const { policy } = policyFrom(`category nurse, holding
principal ida, joe in nurse
action take, return, pause, resume, sell
resource "vial/*"
permit nurse to [take, return, pause, resume] "vial/*"
forbid nurse to sell "vial/*"
assert at most 1 in holding
event taken($self, $vial) = $self take $vial
event halted($vial) = _ pause $vial
event resumed($vial) = _ resume $vial
obligation put-back: nurse must return $vial after taken($self, $vial) within 60s
  paused from halted($vial) until resumed($vial)
never again: taken(_, $vial) where earlier(taken(_, $vial))
on taken($who, _) { assign $who to holding for 5s }
`);

function watching({ lateness = 1, remind = undefined, byWallClock = true, from = undefined, now = 0 } = {}) {
  const simulation = new Simulation(policy, {
    clock: plainClock("seconds"),
    engine: monitorAlone,
    keeps: "open",
    from: from?.simulation.dump(),
  });
  const found = [];
  const options = {
    byWallClock,
    lateness: lateness * 1e6,
    remind: remind && remind * 1e6,
    held: from?.held.list() ?? [],
    reminded: from?.reminded ?? [],
    found: (finding) => found.push(JSON.parse(findingJson(finding, policy, "seconds"))),
    outOfOrder: () => {},
  };
  const watcher = new Watcher(simulation, options, now * 1e6);
  let number = 0;
  const types = () => found.splice(0).map(({ type }) => type);
  return {
    watcher,
    found,
    types,
    /** "12 ida take 1" is an event on vial/1. It arrives at its own time, unless `at` says otherwise. */
    take(text: string, at?: number) {
      const [time, subject, action, vial] = text.split(" ");
      const event = { number: ++number, time: time * 1e6, subject, action, resource: `vial/${vial}`, values: [] };
      watcher.take(event, (at ?? time) * 1e6);
    },
    tick(time: number, caughtUp = true) {
      watcher.tick(time * 1e6, caughtUp);
      return types();
    },
  };
}

test("each kind of finding has the fields of its row in `simulate`, and an id of its own", () => {
  const { take, watcher, found } = watching({ remind: 10, byWallClock: false });
  for (const event of ["0 ida take 1", "1 joe take 1", "2 joe return 1", "3 joe sell 1", "70 ida return 1"])
    take(event);
  watcher.finish();
  const duty = { obligation: "put-back", holder: "ida", resource: "vial/1", openedBy: 1, deadline: 60 };
  expect(found).toMatchObject([
    { type: "breach", rule: "again", event: 2, values: { vial: "vial/1" } },
    { type: "assertion", event: 2, line: 7 },
    { type: "denied", event: 4, subject: "joe", action: "sell", resource: "vial/1", decision: "deny" },
    { type: "due-soon", ...duty, state: "pending" },
    { type: "violated", ...duty, state: "violated", lateEvent: null },
    { type: "late", ...duty, state: "violated", lateEvent: 5, lateBy: 10 },
  ]);
  expect(new Set(found.map(({ id }) => id)).size).toBe(6);
});

test("a deadline passes in silence, once the lateness is over too", () => {
  const { take, tick, watcher } = watching({ lateness: 5 });
  take("0 ida take 1");
  expect([tick(6), tick(65), watcher.nextTick, tick(65.1)]).toEqual([[], [], 65_000_001, ["violated"]]);
});

test("not while the log is being caught up with, nor by the events' clock", () => {
  const [behind, byEvents] = [watching({ remind: 10 }), watching({ byWallClock: false })];
  behind.take("0 ida take 1", 1000);
  expect(behind.tick(1005, false)).toEqual([]);
  behind.take("59 ida return 1", 1005);
  expect(behind.tick(1005)).toEqual([]);
  byEvents.take("0 ida take 1", 1000);
  expect([byEvents.tick(5000), byEvents.watcher.simulation.summary().pending]).toEqual([[], 1]);
});

test("events within the lateness are put in order, and a later one is marked", () => {
  const { take, tick, watcher, found } = watching({ lateness: 5 });
  take("12 ida return 1");
  take("10 ida take 1", 13);
  tick(20);
  expect(watcher.simulation.summary()).toMatchObject({ fulfilled: 1, outOfOrder: 0 });
  take("11 ida sell 1", 21);
  expect(found).toMatchObject([{ type: "denied", outOfOrder: true }]);
});

test("an event that is slow to arrive is in order if nothing has been judged since its time", () => {
  const { take, tick, watcher } = watching();
  take("0 ida take 1");
  tick(50);
  take("20 ida return 1", 50);
  tick(50);
  expect(watcher.simulation.summary()).toMatchObject({ fulfilled: 1, outOfOrder: 0 });
});

test("an event from the future waits only for the lateness", () => {
  const { take, tick } = watching();
  take("9000 ida sell 1", 10);
  expect([tick(10.9), tick(11)]).toEqual([[], ["denied"]]);
});

test("a reminder comes on time whatever the lateness, once even across a restart, and again after a pause", () => {
  const first = watching({ lateness: 5, remind: 20 });
  first.take("0 ida take 1");
  first.take("10 joe take 2");
  first.take("11 joe return 2");
  expect([first.tick(39), first.tick(40), first.tick(41)]).toEqual([[], ["due-soon"], []]);
  const { take, tick } = watching({ lateness: 5, remind: 20, from: first.watcher, now: 42 });
  take("45 ida pause 1");
  expect([tick(44), tick(100)]).toEqual([[], []]);
  take("100 ida resume 1");
  expect([tick(105), tick(121)]).toEqual([["due-soon"], ["violated"]]);
});

test("it keeps nothing of what is settled", () => {
  const { take, tick, watcher } = watching({ remind: 10 });
  const sizeAfter = (from, to) => {
    for (let time = from; time < to; time += 10) {
      for (const action of ["take", "sell", "return"]) take(`${time} ida ${action} 1`);
      tick(time + 9);
    }
    const { store, records } = watcher.simulation;
    const kept = [store.duties, store.past, watcher.reminders.entries, watcher.arrivals, records.breaches];
    return kept.map((each) => each.size ?? each.length);
  };
  expect(sizeAfter(0, 100)).toEqual(sizeAfter(100, 5000));
});
