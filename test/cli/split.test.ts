import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cbaco, folderWith, ROOT } from "../support/cli.js";

const FIXTURE = join(ROOT, "test/shards/fixtures/version-1");

/** A folder with a policy, a log, its two shards in `shards/`, and their results, all as version 1 wrote them. */
function saved(files = {}) {
  const folder = folderWith(files);
  cpSync(FIXTURE, folder, { recursive: true });
  return folder;
}

const refused = (words) => ({ status: 2, stdout: "", stderr: expect.stringContaining(words) });

test("shards and results of version 1 give the single run's report", () => {
  const folder = saved();
  const single = cbaco("simulate log.csv --all", folder);
  expect(single).toMatchObject({ status: 1, stdout: expect.stringContaining("Breaches (1)") });
  expect(cbaco("merge 1.part 0.part --all", folder)).toMatchObject({
    status: 1,
    stdout: single.stdout,
    // A result holds its warnings in the words of the build that wrote it.
    stderr: single.stderr.replace(/.*so it was sorted\n/, "").replace(" with `0`", ""),
  });
  for (const output of ["a.part", "b.part"])
    expect(cbaco(`simulate shards/0 --partial ${output}`, folder).status).toBe(0);
  expect(readFileSync(join(folder, "a.part"))).toEqual(readFileSync(join(folder, "b.part")));
  expect(cbaco("merge a.part 1.part --all", folder).stdout).toBe(single.stdout);
});

test("split says what each rule's key is", () => {
  expect(cbaco("split log.csv --shards 3 -o out", saved()).stdout.split("\n")).toEqual([
    "`arrive` is split by $parcel; every shard gets the events of `strike`",
    "`rush` is split by $who",
    "`flood` has no key, so it runs whole on shard 0",
    expect.stringMatching(/^Wrote 8 events and \d+ copies to 3 shards in out/),
    "",
  ]);
});

test("merge refuses all but one result of each shard of one split", () => {
  const folder = saved({ "other.cbaco": "action ship" });
  writeFileSync(join(folder, "cut.part"), readFileSync(join(folder, "1.part")).subarray(0, -90));
  writeFileSync(join(folder, "short.csv"), readFileSync(join(folder, "log.csv"), "utf8").replace(/.*\n$/, ""));
  cbaco("split short.csv --shards 2 -o short", folder);
  cbaco("simulate short/1 --partial short.part", folder);
  expect(cbaco("merge 0.part", folder)).toMatchObject(refused("shard 1 of the 2 shards is missing"));
  expect(cbaco("merge 0.part 0.part 1.part", folder)).toMatchObject(refused("are both shard 0"));
  expect(cbaco("merge 0.part cut.part", folder)).toMatchObject(refused("cut.part is cut off or damaged"));
  expect(cbaco("merge 0.part short.part", folder)).toMatchObject(refused("different splits"));
  expect(cbaco("merge 0.part log.csv", folder)).toMatchObject(refused("log.csv is not the result of a shard"));
  expect(cbaco("merge 0.part 1.part -p other.cbaco", folder)).toMatchObject(refused("from another policy"));
});

test("a shard is refused if it is damaged, lacks a part, is for another policy, or is taken for a log", () => {
  const folder = saved({ "other.cbaco": "action ship" });
  expect(cbaco("simulate shards/0 --partial x -p other.cbaco", folder)).toMatchObject(refused("another policy"));
  expect(cbaco("simulate shards/0", folder)).toMatchObject(refused("--partial"));
  cbaco("split log.csv --part 2/2 --shards 1 -o half", folder);
  expect(cbaco("simulate half/0 --partial x", folder)).toMatchObject(refused("lacks part 1 of 2"));
  const path = join(folder, "shards/0/part-1-of-1");
  writeFileSync(path, readFileSync(path).fill(7, 40, 41));
  expect(cbaco("simulate shards/0 --partial x", folder)).toMatchObject(refused("cut off or damaged"));
});

test("a policy whose rules look at duties is refused", () => {
  const folder = saved({
    "own.cbaco": 'include "policy.cbaco"\nuse "own.strat"\non strike { run tidy }',
    "own.strat": 'rule tidy { match d: D { state == "fulfilled" } delete d blackhole d }',
  });
  expect(cbaco("split log.csv -p own.cbaco --shards 2 -o out", folder)).toMatchObject(refused("cannot be split"));
});

test.each([
  ["its own file", "own.strat", {}],
  ["a file that this one uses", "inner.strat", { "own.strat": 'use "inner.strat"\nstrategy clean { one(tidy) }' }],
])("a policy is another once a rule that it runs has changed in %s", (_, file, others) => {
  const rule = (name) => `rule tidy { match p: P { ent == "${name}" } delete p blackhole p }`;
  const folder = saved({
    "own.cbaco": `include "policy.cbaco"\nuse "own.strat"\non strike { run ${file === "own.strat" ? "tidy" : "clean"} }`,
    [file]: rule("ann"),
    ...others,
  });
  cbaco("split log.csv -p own.cbaco --shards 2 -o out", folder);
  expect(cbaco("simulate out/0 -p own.cbaco --partial x", folder).status).toBe(0);
  writeFileSync(join(folder, file), rule("bob"));
  expect(cbaco("simulate out/1 -p own.cbaco --partial y", folder)).toMatchObject(refused("another policy"));
});

test("neither shards nor their results go to standard output", () => {
  const folder = saved();
  expect(cbaco("split log.csv --shards 2 -o -", folder)).toMatchObject(refused("the name of a folder"));
  expect(cbaco("simulate shards/0 --partial -", folder)).toMatchObject(refused("the name of a file"));
});

test("parts count from 0 or from 1, but not from both", () => {
  const folder = saved();
  for (const part of ["1/2", "0/2"]) cbaco(`split log.csv --part ${part} --shards 1 -o out`, folder);
  cbaco("simulate out/0 --partial x", folder);
  expect(cbaco("merge x --format csv", folder).stdout).toBe(
    cbaco("simulate log.csv log.csv --format csv", folder).stdout,
  );
  cbaco("split log.csv --part 2/2 --shards 1 -o out", folder);
  expect(cbaco("simulate out/0 --partial x", folder)).toMatchObject(refused("both part 0 and part 2"));
});
