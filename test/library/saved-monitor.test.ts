import { expect, test } from "vitest";
import { CbacoError, loadPolicy } from "../../src/index.js";

const text = `action hire, train
event hired($who) = _ hire $who
obligation induct: anyone must train $who after hired($who) within 1h
never rush: hired(_) where count(hired(_) within 10m) > 2
`;
const at = (minute: number) => new Date(Date.UTC(2026, 8, 1, 9, minute));
const event = (minute, action, resource) => ({ time: at(minute), subject: "hr", action, resource });

test.each(["all", "open"])(
  "a monitor that keeps %s and is restored after each event says what one monitor says",
  (keep) => {
    const policy = loadPolicy({ text });
    const events = [
      event(0, "hire", "a"),
      event(1, "hire", "b"),
      event(2, "hire", "c"),
      event(30, "train", "a"),
      event(90, "train", "b"),
    ];
    const whole = policy.monitor();
    let monitor = policy.monitor({ keep });
    for (const each of events) {
      monitor = policy.monitor({ keep, state: monitor.save() });
      expect(monitor.feed(each)).toEqual(whole.feed(each));
    }
    expect(monitor.summary()).toEqual(whole.summary());
    expect(whole.summary()).toMatchObject({ fulfilled: 1, violated: 2, late: 1, breaches: 1 });
    const restored = policy.monitor({ state: Buffer.from(monitor.save()) });
    expect(() => restored.feed(event(89, "hire", "d"))).toThrow("before the monitor's time");
    expect(() => restored.advance(5)).toThrow("not a time of this history");
  },
);

test('with `keep: "open"` it lists only the duties that are open, and what it saves does not grow', () => {
  const monitor = loadPolicy({ text }).monitor({ keep: "open" });
  const sizeAfter = (from, to) => {
    for (let minute = from; minute < to; minute++)
      for (const action of ["hire", "train"]) monitor.feed(event(minute, action, `p${minute}`));
    return monitor.save().length;
  };
  const early = sizeAfter(0, 100);
  expect(sizeAfter(100, 3000)).toBeLessThan(early * 1.1);
  monitor.feed(event(3000, "hire", "overdue"));
  monitor.feed(event(3100, "hire", "pending"));
  expect(monitor.duties().map(({ resource }) => resource)).toEqual(["overdue", "pending"]);
  expect(monitor.duties("pending")).toHaveLength(1);
});

test("a state that an edit has made meaningless is refused, unless its rule is dropped", () => {
  const monitor = loadPolicy({ text }).monitor();
  monitor.feed(event(0, "hire", "a"));
  const [edited, state] = [loadPolicy({ text: text.replace("1h", "2h") }), monitor.save()];
  expect(() => edited.monitor({ state })).toThrow("`induct` or a scheme that it names has been edited");
  expect(edited.monitor({ state, drop: ["induct"] }).summary()).toMatchObject({ events: 1, pending: 0 });
});

test("days end in the monitor's zone, which a saved state keeps", () => {
  const policy = loadPolicy({
    text: "action hire, train\nevent hired($p) = _ hire $p\nobligation o: anyone must train $p after hired($p) within 1 day",
  });
  const first = policy.monitor({ timezone: "Asia/Tokyo" });
  const deadlineOf = (monitor, time) => monitor.feed({ time, action: "hire", resource: "a" }).duties.at(-1).deadline;
  expect(deadlineOf(first, "2026-05-01T16:00:00Z")).toBe("2026-05-03T14:59:59.999999Z");
  const state = first.save();
  expect(deadlineOf(policy.monitor({ state }), "2026-05-03 08:00")).toBe("2026-05-04T14:59:59.999999Z");
  expect(() => policy.monitor({ state, timezone: "UTC" })).toThrow("counts its days in `Asia/Tokyo`");
  expect(() => policy.monitor({ timezone: "Tokyo" })).toThrow("`timezone`: there is no zone `Tokyo`");
});

test.each([{ state: "cbaco state 1\n{" }, { state: {} }, { keep: "some" }])("%j is refused", (options) => {
  expect(() => loadPolicy({ text }).monitor(options)).toThrow(CbacoError);
});
