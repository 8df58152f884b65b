import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeInBrowser, LAPTOP, openPage, PHONE } from "../../support/browser.js";
import { cbaco, folderWith, ROOT } from "../../support/cli.js";
import { clashingTexts, HOSTILE } from "../../support/pictures.js";
import { sketch } from "../../support/rewriting.js";

const HOSPITAL = join(ROOT, "policies/hospital");
const AUX_PC = ["run", join(ROOT, "policies/paper/aux-pc.strat"), "-p", HOSPITAL];
const RULES = `
rule mark { match x: X { not(has(n)) } set x.n = 1 }
rule drop { match x: X { n == 1 } delete x }
rule count { match x: X set x.n = coalesce(x.n, 0) + 1 }
`;

const folderFor = (strategy: string, graph: object = sketch("a:X b:X")) =>
  folderWith({ "main.strat": RULES + strategy, "graph.json": JSON.stringify(graph) });

function pageOf(args: string[], folder = folderWith()) {
  cbaco([...args, "--format", "html", "-o", "page.html"], folder);
  return join(folder, "page.html");
}

const RUN = ["run", "main.strat", "--graph", "graph.json"];
const dataOf = (path: string) => JSON.parse(/id="page-data">(.*?)<\/script>/s.exec(readFileSync(path, "utf8"))[1]);

test("a run's page and its trace's page show the same, and --trace writes one too", () => {
  const folder = folderFor("all(mark); try(drop; fail); drop");
  const direct = dataOf(pageOf(RUN, folder));
  expect(direct.rules.map(({ svg }) => svg.slice(0, 4))).toEqual(["<svg", "<svg"]);
  cbaco([...RUN, "--trace", "trace.json"], folder);
  expect(dataOf(pageOf(["replay", "trace.json"], folder))).toEqual(direct);
  expect(cbaco([...RUN, "--trace", "trace.html"], folder).stdout).toContain("2 results");
  expect(dataOf(join(folder, "trace.html"))).toEqual(direct);
});

test("a failed run still has its page, and exits with 1", () => {
  const { status, stdout } = cbaco([...RUN, "--format", "html"], folderFor("mark; fail"));
  expect([status, stdout]).toEqual([1, expect.stringContaining("0 succeeded, 1 failed")]);
});

test("a long derivation says what it leaves out, and --from shows the rest", () => {
  const folder = folderFor("repeat(count)(1200)", sketch("a:X"));
  cbaco([...RUN, "--trace", "trace.json"], folder);
  expect(readFileSync(pageOf(RUN, folder), "utf8")).toMatch(
    /1,201 steps.*steps 0 to 999, and leaves out the\sother 201.*--from 1000/s,
  );
  const { steps } = dataOf(pageOf(["replay", "trace.json", "--from", "1000"], folder));
  expect([steps.length, steps[0].changes]).toEqual([201, ["~ a.n = 1001"]]);
  expect(cbaco("replay trace.json --format html --from 1201", folder).stderr).toContain("has no step 1201");
});

test("a trace's rule that cannot be read is shown as text, and loads no file", () => {
  const folder = folderFor("mark");
  cbaco([...RUN, "--trace", "trace.json"], folder);
  const trace = JSON.parse(readFileSync(join(folder, "trace.json"), "utf8"));
  trace.rules[0].text = 'use "main.strat"';
  writeFileSync(join(folder, "trace.json"), JSON.stringify(trace));
  expect(dataOf(pageOf(["replay", "trace.json"], folder)).rules).toEqual([{ text: 'use "main.strat"' }]);
});

describeInBrowser("in a browser", () => {
  const labels = (page, selector: string) => page.locator(`${selector} .label`).allTextContents();

  test("a step shows its rule, its match, the position and the banned set, before and after", async () => {
    const page = await openPage(pageOf(AUX_PC));
    await page.locator("#tree a.rule").first().click();
    await page.getByText("Step 4: auxPC").waitFor();
    expect(await page.locator(".bindings li").allTextContents()).toEqual([
      "p = imani",
      "c = physician",
      "d = ward-staff",
    ]);
    expect(await labels(page, ".before .node.matched")).toEqual(["imani", "ward-staff", "physician"]);
    expect(await labels(page, ".before .node.position")).toEqual(["imani", "physician"]);
    expect(await labels(page, ".before .node.banned")).not.toContain("ward-staff");
    expect(await labels(page, ".after .node.banned")).toContain("ward-staff");
    expect(await page.locator(".after dd").allTextContents()).toEqual([
      "imani and physician",
      "piotr, rosa and ward-staff",
    ]);
    expect([
      await page.locator(".before .auxiliary").count(),
      await page.locator(".after .auxiliary.added").count(),
    ]).toEqual([0, 1]);
    expect(await labels(page, "#rule .right")).toEqual(["p", "c", "d"]);
  });

  test("the tree has its branches and failures, and keys walk it", async () => {
    const page = await openPage(pageOf(RUN, folderFor("all(mark); try(drop; fail)")));
    const rows = await page
      .locator("#tree li")
      .evaluateAll((all) => all.map((row) => `${row.dataset.lane} ${row.firstChild.className}`));
    expect(rows).toEqual(["1 rule", "2 rule", "2 failure", "1 success", "0 rule", "1 rule", "1 failure", "0 success"]);
    await page.locator("#on").click();
    expect([await labels(page, ".before .removed"), await labels(page, ".after")]).toEqual([["a"], ["b"]]);
    for (const key of ["ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
    expect(await labels(page, ".state")).toEqual(["a", "b"]);
    await page.keyboard.press("ArrowLeft");
    expect(await page.locator("#step h2").textContent()).toBe("Step 0: mark");
  });

  test("names stay text, and the page's policy forbids every request", async () => {
    const nodes = HOSTILE.map((name) => ({ id: name, type: "X", ent: name, [name]: name, ports: [name] }));
    const page = await openPage(pageOf(RUN, folderFor("mark", { nodes })));
    expect(await page.locator(".bindings li").textContent()).toBe(`x = ${HOSTILE[0]}`);
    expect(await page.locator("script").count()).toBe(2);
    expect(await page.locator("meta[http-equiv]").getAttribute("content")).toContain("default-src 'none'");
  });

  test.each([LAPTOP, PHONE])("every step of a simulation fits a window of %o", async (viewport) => {
    const folder = folderWith();
    cbaco(["simulate", join(HOSPITAL, "history.json"), "-p", HOSPITAL, "--trace", "page.html"], folder);
    const page = await openPage(join(folder, "page.html"), viewport);
    expect(await page.locator("#tree").textContent()).toMatch(/event e1 arrives.*openForMember.*violateByDeadline/);
    while (await page.locator("#on").isEnabled()) {
      expect(await clashingTexts(page)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(viewport.width);
      await page.locator("#on").click();
    }
  });
});
