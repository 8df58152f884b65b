import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../support/cli.js";

const CLEAN = "checked policy.cbaco: no findings\n";
const IS_REJECTED = 'require("./bin/bundle.js").compileBundle("check").script.cachedDataRejected';

function installed() {
  const folder = folderWith({ "policy.cbaco": readFileSync(join(ROOT, "policies/hospital/policy.cbaco")) });
  for (const part of ["bin", "package.json"]) cpSync(join(ROOT, part), join(folder, part), { recursive: true });
  const names = readdirSync(join(ROOT, "dist/cli")).filter((name) => name.startsWith("check"));
  for (const name of names) cpSync(join(ROOT, "dist/cli", name), join(folder, "dist/cli", name));
  const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  return {
    bundle: join(folder, "dist/cli/check.cjs"),
    bytecode: join(folder, "dist/cli", String(names.find((name) => name.endsWith(".bytecode")))),
    node,
    check: (...flags: string[]) => node(...flags, "bin/cbaco.js", "check", "policy.cbaco"),
  };
}

test("V8 accepts the bytecode that the build saved", () => {
  expect(installed().node("-p", IS_REJECTED).stdout).toBe("false\n");
});

test("bytecode that is cut short, missing or made under other flags changes nothing", () => {
  const { bytecode, check } = installed();
  expect(check("--no-lazy").stdout).toBe(CLEAN);
  truncateSync(bytecode, 5000);
  expect(check().stdout).toBe(CLEAN);
  rmSync(bytecode);
  expect(check().stdout).toBe(CLEAN);
});

test("bytecode with a block of zeros, or with one bit changed, is not given to V8", () => {
  const { bytecode, check, node } = installed();
  const whole = readFileSync(bytecode);
  writeFileSync(bytecode, Buffer.from(whole).fill(0, 8192, 12_288));
  expect(check()).toMatchObject({ status: 0, stdout: CLEAN });
  whole[whole.length >> 2] ^= 1;
  writeFileSync(bytecode, whole);
  expect(node("-p", IS_REJECTED).stdout).toBe("undefined\n");
});

test("the bytecode of another build of the same length is not run", () => {
  const { bundle, check } = installed();
  const other = readFileSync(bundle, "utf8").replace(/[0-9a-f]{64}/, "0".repeat(64));
  writeFileSync(bundle, other.replaceAll("no findings", "NO FINDINGS"));
  expect(check().stdout).toBe("checked policy.cbaco: NO FINDINGS\n");
});

test("before a build, it says how to make one", () => {
  const { bundle, check } = installed();
  rmSync(bundle);
  expect(check()).toMatchObject({ status: 2, stderr: expect.stringContaining("npm install") });
});
