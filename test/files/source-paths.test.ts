import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { sourcePaths } from "../../src/files/source-paths.js";
import { folderWith } from "../support/cli.js";

const found = (folder: string, ...paths: string[]) =>
  sourcePaths(
    paths.map((path) => join(folder, path)),
    [".cbaco", ".strat"],
  ).map((path) => relative(folder, path).replaceAll("\\", "/"));

const empty = (...names: string[]) => folderWith(Object.fromEntries(names.map((name) => [name, ""])));

test("walks folders in order, past what is hidden or installed", () => {
  const folder = empty("z.cbaco", "m/b.strat", "A.CBACO", "n.txt", ".git/c.cbaco", "node_modules/d.cbaco");
  expect(found(folder, ".")).toEqual(["A.CBACO", "m/b.strat", "z.cbaco"]);
});

test("takes what is named, in the order given and once", () => {
  const folder = empty("a.cbaco", "b.txt", ".hidden/c.cbaco");
  expect(found(folder, "b.txt", ".hidden", "a.cbaco", ".")).toEqual(["b.txt", ".hidden/c.cbaco", "a.cbaco"]);
});

test.skipIf(process.platform === "win32")("follows links, but not in circles", () => {
  const folder = empty("in/a.cbaco", "out/b.cbaco");
  symlinkSync(".", join(folder, "in/again"));
  symlinkSync("../out", join(folder, "in/other"));
  symlinkSync("self", join(folder, "in/self"));
  expect(found(folder, "in")).toEqual(["in/a.cbaco", "in/other/b.cbaco"]);
});

test("refuses a missing path, and a search that finds nothing", () => {
  const folder = empty("a.txt");
  expect(() => found(folder, "gone")).toThrow(/cannot read .*gone: no such file or folder/);
  expect(() => found(folder, ".")).toThrow(`found no .cbaco or .strat file in ${folder}`);
});
