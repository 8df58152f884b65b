import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isBuildCurrent, recordBuild } from "../../scripts/build-record.js";
import { folderWith } from "../support/cli.js";

const FILES = { "src/deep/a.ts": "one", "dist/cli/all.cjs": "built", "package-lock.json": "{}", "docs/a.md": "" };

test.each([
  ["a page is edited", true, (root) => writeFileSync(join(root, "docs/a.md"), "more")],
  ["a source is edited", false, (root) => writeFileSync(join(root, "src/deep/a.ts"), "two")],
  ["a source is added", false, (root) => writeFileSync(join(root, "src/b.ts"), "")],
  ["the packages change", false, (root) => writeFileSync(join(root, "package-lock.json"), "[]")],
  ["a built file is lost", false, (root) => rmSync(join(root, "dist/cli/all.cjs"))],
  ["all that was built is lost", false, (root) => rmSync(join(root, "dist"), { recursive: true })],
])("when %s, the build is current: %s", (_, isCurrent, change) => {
  const root = folderWith(FILES);
  recordBuild(root);
  change(root);
  expect(isBuildCurrent(root)).toBe(isCurrent);
});
