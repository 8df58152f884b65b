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
