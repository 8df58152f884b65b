// Bundles the command, the library with its types, and the pages' code into dist/.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { recordBuild } from "./build-record.js";
import { writeLicences } from "./licences.js";

const root = fileURLToPath(new URL("..", import.meta.url));

rmSync(new URL("../dist", import.meta.url), { recursive: true, force: true });
await buildCommand(root);
await build({
  absWorkingDir: root,
  entryPoints: ["src/index.ts"],
  outdir: "dist",
  bundle: true,
  // A program loads only the chunks that its calls need.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  banner: {
    js: 'import { createRequire as __require_from } from "node:module"; const require = __require_from(import.meta.url);',
  },
  logLevel: "warning",
});

// A page is a folder of src/report/ with browser/main.ts and browser/main.css. The command inlines both.
const pages = readdirSync(`${root}src/report`).filter((name) =>
  existsSync(`${root}src/report/${name}/browser/main.ts`),
);
await build({
  absWorkingDir: root,
  entryPoints: pages.flatMap((out) =>
    ["ts", "css"].map((kind) => ({ in: `src/report/${out}/browser/main.${kind}`, out })),
  ),
  outdir: "dist/pages",
  bundle: true,
  minify: true,
  format: "iife",
  target: ["chrome111", "firefox115", "safari16.4"],
  logLevel: "warning",
});

const tsc = [`${root}node_modules/typescript/bin/tsc`, "--project", `${root}tsconfig.types.json`];
execFileSync(process.execPath, tsc, { stdio: ["ignore", 2, 2] });

writeLicences(root);
recordBuild(root);
