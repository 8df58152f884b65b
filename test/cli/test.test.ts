import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const NAMES = "action read\nresource chart\ncategory nurse\nprincipal carla in nurse\n";
const READS = "permit nurse to read chart\n";
const reads = (name: string) => `test ${JSON.stringify(name)} { expect carla can read chart }\n`;
const verdicts = (args: string, folder: string) =>
  cbaco(`${args} --format json`, folder)
    .json()
    .tests.map(({ name, passed }: Record<string, unknown>) => [name, passed]);

test("exits with 0, 1 or, for no test, 2", () => {
  const folder = folderWith({ "a.cbaco": NAMES + READS + reads("a"), "b.cbaco": NAMES + reads("b"), "c.cbaco": NAMES });
  expect(["a", "b", "c"].map((name) => cbaco(`test ${name}.cbaco`, folder).status)).toEqual([0, 1, 2]);
  expect(cbaco("test c.cbaco", folder).stderr).toContain("found no test in c.cbaco");
});

test("a shared file's tests run once, without what test files add, and a fragment is not compiled alone", () => {
  const folder = folderWith({
    "a-fragment.cbaco": READS + reads("fragment"),
    "b.test.cbaco": `include "policy.cbaco"\nprincipal extra in nurse\n${reads("b")}`,
    "c.test.cbaco": `include "./policy.cbaco"\n${reads("c")}`,
    "policy.cbaco": `${NAMES}include "a-fragment.cbaco"\ntest "own" { expect at most 1 in nurse }`,
  });
  expect(verdicts("test", folder)).toEqual(["fragment", "own", "b", "c"].map((name) => [name, true]));
});

test("a test that does not parse is not skipped", () => {
  const folder = folderWith({ "a.cbaco": NAMES + READS + reads("a"), "b.cbaco": 'test "b" { expect }' });
  expect(cbaco("test", folder)).toMatchObject({ status: 2, stdout: "" });
});

test("JUnit is well-formed for any name", () => {
  const name = '<a> & "b" ]]> \u0000\u001b\ud800\uffff 😀';
  const folder = folderWith({ "a&b.cbaco": `${NAMES + reads(name)}forbid nurse to read "<*"` });
  const { status, stdout } = cbaco("test --format junit --coverage", folder);
  const tags = new Map<string, Record<string, unknown>>();
  const parser = new SaxesParser();
  parser.on("opentag", (tag) => void tags.set(tag.name, tag.attributes));
  parser.write(stdout).close();
  expect(status).toBe(1);
  expect(tags.get("testcase")?.name).toBe('<a> & "b" ]]> \\u0000\\u001b\\ud800\\uffff 😀');
  expect(tags.get("testsuite")).toMatchObject({ name: "a&b.cbaco", tests: "1", failures: "1" });
  expect(tags.get("failure")?.message).toContain("nothing permits it");
});
