import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { CLINIC, column, exported, said, wordsIn, writeReport } from "../../support/audit.js";
import { describeInBrowser, LAPTOP, openPage, PHONE } from "../../support/browser.js";
import { cbaco } from "../../support/cli.js";

const HEAD = "time,subject,action,resource\n";

const marked = (page: Page) => page.locator("#picture .node.framed .label").allTextContents();

/** Ann reads `count` charts, and signs all but every tenth. */
function busyLog(count: number) {
  const visit = (_, at) =>
    `${at * 7},ann,read,chart/${at}\n${at % 10 === 9 ? "" : `${at * 7 + 3},ann,sign,chart/${at}\n`}`;
  return HEAD + Array.from({ length: count }, visit).join("");
}

describeInBrowser("the table of duties", () => {
  test("starts with the violations, and can be filtered and sorted", async () => {
    const page = await openPage(writeReport().path);
    const charts = async () => (await column(page, "duties", "Case")).map((text) => text.replace("chart/", ""));
    expect(await charts()).toEqual(["2", "10", "9", "1"]);
    await page.click('#duties th :text("Case")');
    expect(await charts()).toEqual(["1", "2", "9", "10"]);
    await page.click('#duties th :text("Case")');
    await page.fill("#duties input", "ANN chart/1");
    expect(await charts()).toEqual(["10", "1"]);
    await page.selectOption('#duties [aria-label="Outcome"]', "never done");
    expect(await charts()).toEqual(["10"]);
    expect(await page.locator(".timeline .bar").count()).toBe(1);
    expect(await exported(page, "duties")).toMatchObject([{ holder: "ann", resource: "chart/10", deadline: "150" }]);
  });

  test("exports what simulate finds", async () => {
    const { path, folder } = writeReport();
    const page = await openPage(path);
    const rows = (await exported(page, "duties")).sort((a, b) => a.openedBy - b.openedBy);
    const fields = [
      "obligation",
      "holder",
      "action",
      "resource",
      "state",
      "openedBy",
      "settledBy",
      "deadline",
      "permitted",
    ];
    const { duties, accesses } = cbaco("simulate log.csv --format json", folder).json();
    expect(rows.map((row) => fields.map((name) => row[name]))).toEqual(
      duties.map((duty) => fields.map((name) => String(duty[name] ?? ""))),
    );
    expect((await exported(page, "accesses")).map(({ event }) => Number(event)).sort()).toEqual(
      accesses.map(({ event }) => event),
    );
  });

  test("tells a duty's story to the keyboard, and sets apart what may be the policy's fault", async () => {
    const page = await openPage(writeReport().path);
    expect(await column(page, "policy-faults", "Holder")).toEqual(["bob"]);
    expect(await column(page, "changes", "Decision")).toEqual(["? not permitted", "✓ permitted"]);
    await page.press("#policy-faults tbody button", "Enter");
    const story = await said(page, "#story");
    for (const part of [
      "bob must sign chart/2",
      "policy.cbaco:13 obligation sign-off: doctor must sign $chart",
      "Opened by event 3 at 30s: bob read chart/2",
      "Deadline 130s",
      "event 4 took the permission away",
      "gus suspend bob",
      "unassign bob from doctor",
    ]) {
      expect(story).toContain(part);
    }
    await page.keyboard.press("Escape");
    expect(await page.isVisible("#story")).toBe(false);
    await page.keyboard.press("Enter");
    await page.press("#story a >> nth=0", "Enter");
    await page.keyboard.press("ArrowRight");
    expect(await said(page, "#moment")).toContain("Event 4");
  });

  test("turns pages, and prints all its rows or says how many it did not", async () => {
    const page = await openPage(writeReport({ "log.csv": busyLog(600) }).path);
    await page.click('#duties button:text("Next")');
    expect(await said(page, "#duties .pager")).toContain("Rows 16–30 of 600");
    await page.evaluate('dispatchEvent(new Event("beforeprint"))');
    expect(await column(page, "duties", "Case")).toHaveLength(50);
    expect(await said(page, "#duties .pager")).toContain("Rows 1–50 of 600");
    expect(await said(page, "#duties")).toContain("Only the first 50 rows are printed");
    await page.evaluate('dispatchEvent(new Event("afterprint"))');
    expect(await said(page, "#duties .pager")).toContain("Rows 16–30 of 600");
  });
});

describeInBrowser("the slider", () => {
  test("moves `now`, the duties and the assignments", async () => {
    const page = await openPage(writeReport({}, "--now", "400").path);
    const states = () => page.locator("#strip .duties .badge").allTextContents();
    const absent = () => page.locator("#picture .absent > title").allTextContents();
    expect(await marked(page)).toEqual(["ann", "read", "chart/*", "opened", "sign-off"]);
    expect(await states()).toEqual(["○ pending"]);
    await page.click("#step-on");
    expect(await states()).toEqual(["✓ fulfilled"]);
    expect(await absent()).toEqual([]);
    await page.click("#next-fault");
    expect(await said(page, "#moment")).toContain("Event 4");
    expect(await absent()).toEqual([expect.stringContaining("bob – doctor")]);
    expect(await said(page, "#effects")).toContain("unassign bob from doctor");
    await page.click("#next-fault");
    expect(await said(page, "#strip .events .now")).toContain("denied gus · read · chart/1");
    await page.click("#next-change");
    expect(await absent()).toEqual([]);
    expect(await states()).toEqual(["✓ fulfilled", "✕ violated", "✕ violated"]);
    await page.press("#slider", "End");
    expect(await said(page, "#moment")).toBe("The end, at 400s ✓ fulfilled 1 ○ pending 0 ✕ violated 3");
    await page.press("#slider", "Home");
    expect(await states()).toEqual([]);
  });

  test("says where it stopped following a policy that changes too often", async () => {
    const swap = (_, at) => `${at},cy,${at % 2 ? "reinstate" : "suspend"},ann\n`;
    const { path, markup } = writeReport({ "log.csv": HEAD + Array.from({ length: 5000 }, swap).join("") });
    const lost = Number(/does not show the changes to the policy from event (\d+) on/.exec(markup)?.[1]);
    const page = await openPage(path);
    for (const step of [lost - 2, lost - 1]) {
      await page.fill("#slider", String(step));
      expect(await page.locator("#picture .absent").count()).toBe(step % 2);
    }
  });

  test("shows grants that come and go", async () => {
    const policy = `${CLINIC}on suspended(_) { permit guest to sign "chart/*" }\non reinstated(_) { revoke permit guest to sign "chart/*" }\n`;
    const page = await openPage(writeReport({ "policy.cbaco": policy }).path);
    const absent = [];
    for (const step of ["3", "4", "6", "7"]) {
      await page.fill("#slider", step);
      absent.push(await page.locator("#picture .permit.absent").count());
    }
    expect(absent).toEqual([1, 0, 0, 1]);
  });

  test("counts every duty at every stop, also when rows are left out", async () => {
    const { path, folder, markup } = writeReport({ "log.csv": busyLog(200) }, "--max-rows", "25");
    expect(wordsIn(markup)).toContain("sign-off 90.9% 200 180 0 18 2");
    expect(wordsIn(markup)).toContain("has 5 of the 180 fulfilled duties");
    const page = await openPage(path);
    expect((await exported(page, "duties")).filter(({ state }) => state === "violated")).toHaveLength(18);
    for (const step of ["20", "30", "37"]) {
      await page.fill("#slider", step);
      const [, now, ...counts] = /at (\d+)s.*fulfilled (\d+).*pending (\d+).*violated (\d+)/.exec(
        await said(page, "#moment"),
      );
      const { summary } = cbaco(`simulate log.csv --summary --format json --now ${now}`, folder).json();
      expect(counts.map(Number)).toEqual([summary.fulfilled, summary.pending, summary.violated]);
    }
  });
});

describeInBrowser("the page", () => {
  const NAMES = ["=1+1", "</script><b id=made>x</b><!--", "__proto__", `${"w".repeat(300)}"'&amp;`];
  const odd = () => {
    const events = NAMES.map((name, time) => ({ time, subject: name, action: "read", resource: name }));
    const policy = `action read, sign\nresource "*"\ncategory "<b id=made>"\nprincipal ${NAMES.map((name) => JSON.stringify(name))} in "<b id=made>"
      event seen($who, $what) = $who read $what\nobligation "</pre><b id=made>": "<b id=made>" must sign $what after seen($self, $what)`;
    return writeReport({ "policy.cbaco": policy, "log.csv": JSON.stringify(events) }).path;
  };

  test("keeps any name as text, and defuses formulas", async () => {
    const page = await openPage(odd());
    expect(await column(page, "duties", "Holder")).toEqual(NAMES);
    await page.click("#duties tbody tr >> nth=1 >> button");
    expect(await said(page, "#story")).toContain(`${NAMES[1]} must sign`);
    expect(await page.locator("#made").count()).toBe(0);
    await page.click("#story-close");
    expect((await exported(page, "duties")).map(({ holder }) => holder)).toEqual(["'=1+1", ...NAMES.slice(1)]);
  });

  test.each([LAPTOP, PHONE])("has no text that spills out of its card at a width of $width", async (viewport) => {
    for (const path of [odd(), writeReport().path]) {
      const page = await openPage(path, viewport);
      const spilling = await page.$$eval("html, .card, td, .labels > *, .lane, .line", (all) =>
        all.filter((each) => each.scrollWidth > each.clientWidth + 6).map((each) => each.outerHTML.slice(0, 80)),
      );
      expect(spilling).toEqual([]);
    }
  });

  test("opens with no obligation and no event before --now", async () => {
    const page = await openPage(writeReport({ "policy.cbaco": "action read\n" }, "--now", "0").path);
    expect(await said(page, "#verdict")).toContain("Verdict: inconclusive");
    expect(await said(page, "#moment")).toContain("The end");
  });
});
