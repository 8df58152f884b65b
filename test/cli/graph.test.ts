import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeInBrowser, openPage } from "../support/browser.js";
import { cbaco, folderWith, ROOT } from "../support/cli.js";
import { CLINIC, clashingTexts, elementsOf, HOSTILE_POLICY } from "../support/pictures.js";

const reads = (count: number) =>
  JSON.stringify(
    Array.from({ length: count }, (_, i) => ({
      time: i * 3600,
      subject: "ann",
      action: "read",
      resource: `record/${i}`,
    })),
  );
const clinic = (files = {}) => folderWith({ "policy.cbaco": CLINIC, "id.strat": "id", ...files });
const ofType = (list, type: string) => list.filter((each) => each.type === type);
const textsOf = (svg: string) => elementsOf(svg).flatMap(({ name, text }) => (name === "text" ? text : []));

test.each([
  ["a.svg", "<svg"],
  ["a.DOT", "digraph"],
  ["a.gv", "digraph"],
  ["a.json", "{"],
  ["a.graphml", "<?xml"],
  ["a.tlp", "(tlp"],
])("the format of %s follows its ending", (name, start) => {
  const folder = clinic();
  expect(cbaco(`graph -o ${name}`, folder)).toMatchObject({ status: 0, stdout: "", stderr: "" });
  expect(readFileSync(join(folder, name), "utf8").slice(0, start.length)).toBe(start);
});

test.each(["json", "tlp"])("run reads the whole graph back from %s", (format) => {
  const folder = clinic({ "history.json": reads(20), "policy.cbaco": CLINIC + HOSTILE_POLICY });
  cbaco(`graph --history history.json --format ${format} -o saved`, folder);
  const [{ graph }] = cbaco("run id.strat --graph saved --format json", folder).json().results;
  expect(graph).toEqual(cbaco("run id.strat --history history.json --format json", folder).json().results[0].graph);
  expect(ofType(graph.nodes, "E")).toHaveLength(20);
});

test("a view is a graph that can be read back, too", () => {
  const folder = clinic();
  cbaco("graph --compact --aux --only permissions -o view.tlp", folder);
  const { nodes } = cbaco("graph --graph view.tlp --format json", folder).json();
  expect(nodes).toContainEqual(expect.objectContaining({ ent: "2 principals", attributes: { count: 2 } }));
});

test("auxiliary edges come only on request", () => {
  const auxiliary = (flags: string) =>
    cbaco(`graph --focus sue --format json${flags}`, clinic())
      .json()
      .edges.filter((edge) => edge.aux);
  expect(auxiliary("")).toEqual([]);
  expect(ofType(auxiliary(" --aux"), "PC")).toHaveLength(2);
});

test("a long history keeps its violated duties first, and says what it left out", () => {
  const { stdout, stderr } = cbaco("graph --history history.json --events 2", clinic({ "history.json": reads(100) }));
  const account = "out: 96 of 100 events, 95 violated duties and 3 pending duties";
  expect(stderr).toContain(account);
  expect(textsOf(stdout).join(" ")).toContain(account);
  expect(
    textsOf(stdout)
      .filter((text) => /^(e\d+|violated)/.test(text))
      .sort(),
  ).toEqual(["e100 (now)", "e96", "e97", "e99", "violated", "violated"]);
});

test("what the visualisation rules hide is not drawn", () => {
  const folder = clinic({ "hide.strat": 'repeat(one(hideType("P")))' });
  cbaco("run hide.strat --format json -o hidden.json", folder);
  const { stdout, stderr } = cbaco("graph --graph hidden.json", folder);
  expect(stderr).toContain("hidden by `viewHidden`: 6 nodes");
  expect(textsOf(stdout)).not.toContain("ann");
});

test.each([
  ["-o out.png", "there is no format for a file that ends in `.png`"],
  ["--focus anne -o out.svg", "did you mean `ann`?"],
  ["--query can ann read -o out.svg", "write `cbaco graph --query can PRINCIPAL ACTION RESOURCE`"],
  ["--query can nobody read log -o out.svg", "the policy has no principal `nobody`"],
  ["--rule auxPV -o out.svg", "there is no standard rule `auxPV`"],
  ["--rule auxPC --format dot", "a rule is drawn as svg"],
  ["--script id.strat", "--script needs a rule"],
  ["-p wide.cbaco --full -o out.svg", "too many to draw"],
])("graph %s is refused", (flags, message) => {
  const folder = clinic({ "wide.cbaco": Array.from({ length: 1001 }, (_, i) => `category c${i}\n`).join("") });
  expect(cbaco(`graph ${flags}`, folder)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(folder, "out.svg"))).toBe(false);
});

describeInBrowser("in a browser", () => {
  const example = (name: string) => [
    "-p",
    join(ROOT, "policies", name),
    "--history",
    join(ROOT, "policies", name, "history.json"),
  ];

  test.each([
    ...["paper", "hospital", "payments", "claims", "data-protection"].map((name) => [name, example(name)]),
    ["odd names", ["-p", "odd.cbaco"]],
    ["a rule", ["--rule", "openForBinding"]],
  ])("no label of %s overlaps another or is clipped", async (_, flags) => {
    const folder = folderWith({ "odd.cbaco": HOSTILE_POLICY });
    expect(cbaco(["graph", ...flags, "-o", "out.svg"], folder).status).toBe(0);
    const page = await openPage(join(folder, "out.svg"));
    expect(await page.locator("text").count()).toBeGreaterThan(20);
    expect(await clashingTexts(page)).toEqual([]);
  });
});
