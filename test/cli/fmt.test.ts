import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const read = (folder: string, name: string) => readFileSync(join(folder, name), "utf8");

test("formats both languages under the current folder", () => {
  const folder = folderWith({
    "a.cbaco": "action  a",
    "b.strat": "one( r )",
    "c.cbaco": "action c\n",
    "d.txt": "d  d",
  });
  expect(cbaco("fmt", folder)).toMatchObject({
    status: 0,
    stdout: "formatted a.cbaco\nformatted b.strat\n1 file already tidy\n",
    stderr: "",
  });
  expect(["a.cbaco", "b.strat", "d.txt"].map((name) => read(folder, name))).toEqual(["action a\n", "one(r)\n", "d  d"]);
  expect(cbaco("fmt --check", folder)).toMatchObject({ status: 0, stdout: "3 files already tidy\n" });
});

test("--check changes nothing and exits with 1", () => {
  const folder = folderWith({ "a.cbaco": "action  a" });
  expect(cbaco("fmt a.cbaco --check", folder)).toMatchObject({ status: 1, stdout: "would format a.cbaco\n" });
  expect(read(folder, "a.cbaco")).toBe("action  a");
});

test("leaves files with syntax errors alone, and formats the others", () => {
  const folder = folderWith({ "a.cbaco": "permit  a b c", "b.cbaco": "action  b", "c.strat": "one(  " });
  const { status, stdout, stderr } = cbaco("fmt", folder);
  expect([status, stdout]).toEqual([2, "formatted b.cbaco\n"]);
  expect(stderr).toMatch(/a\.cbaco:1:11.*c\.strat:1:.*2 files could not be formatted/s);
  expect([read(folder, "a.cbaco"), read(folder, "c.strat")]).toEqual(["permit  a b c", "one(  "]);
});

test.each([
  ["UTF-8 with a mark", "\ufeff", "utf8"],
  ["UTF-16", "\ufeff", "utf16le"],
  ["Windows-1252", "", "latin1"],
] as const)("keeps %s", (_, mark, encoding) => {
  const folder = folderWith({ "a.cbaco": Buffer.from(`${mark}action  café\r\n`, encoding) });
  expect(cbaco("fmt", folder).status).toBe(0);
  expect(readFileSync(join(folder, "a.cbaco"))).toEqual(Buffer.from(`${mark}action café\r\n`, encoding));
});
