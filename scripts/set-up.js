// Makes a checkout ready to run: installs the build tools if they are missing, then builds unless dist/ is current.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isBuildCurrent } from "./build-record.js";

const root = fileURLToPath(new URL("..", import.meta.url));

if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) {
  // A global install from git passes its own flags down, so each one that matters is set again.
  const flags = ["ci", "--global=false", "--prefix", ".", "--include=dev", "--ignore-scripts", "--dry-run=false"];
  const { status } = spawnSync("npm", flags, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
}
if (!isBuildCurrent(root)) await import("./build.js");
