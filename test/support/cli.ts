import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "bin/cbaco.js");

/** A new folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "cbaco-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs the built command. A string is split at spaces. */
export function cbaco(
  args: string | string[],
  cwd: string,
  options: { input?: string | Uint8Array; env?: Record<string, string> } = {},
) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [BIN, ...(typeof args === "string" ? args.split(" ") : args)],
    {
      cwd,
      encoding: "utf8",
      input: options.input ?? "",
      maxBuffer: 1 << 28,
      env: { ...process.env, CBACO_POLICY: "", FORCE_COLOR: undefined, ...options.env },
    },
  );
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}
