// Packs the VS Code extension as cbaco.vsix. Its tools are installed in editors/vscode/, to keep the root install light.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const extension = join(root, "editors/vscode");

/** What the server and the manifest name, by its place in both the project and the extension. */
const SHARED = ["policies/std", "grammar/cbaco.tmLanguage.json", "grammar/strat.tmLanguage.json"];
const OWN = ["README.md", "language-configuration.json"];

/** @param {string} folder @returns {Record<string, unknown>} */
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** @param {string} cwd @param {string[]} args @returns {void} */
function node(cwd, ...args) {
  execFileSync(process.execPath, args, { cwd, stdio: "inherit" });
}

/**
 * A module that loads a package on first use hides it from the bundler, and the extension has no node_modules.
 * @type {import("esbuild").Plugin}
 */
const withLazyPackages = {
  name: "with-lazy-packages",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const contents = readFileSync(path, "utf8").replaceAll('createRequire(import.meta.url)("', 'require("');
      if (contents.includes("createRequire(")) throw new Error(`${path} loads a package that cannot be bundled`);
      return { contents, loader: "ts" };
    });
  },
};

/** @param {string} folder @returns {Promise<void>} */
async function assembleIn(folder) {
  await build({
    absWorkingDir: extension,
    entryPoints: ["extension.ts", "server.ts"],
    outdir: folder,
    outExtension: { ".js": ".cjs" },
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    external: ["vscode"],
    plugins: [withLazyPackages],
    minifyWhitespace: true,
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    logLevel: "warning",
  });
  for (const path of SHARED) cpSync(join(root, path), join(folder, path), { recursive: true });
  for (const path of OWN) cpSync(join(extension, path), join(folder, path));
  writeFileSync(join(folder, "THIRD-PARTY-LICENCES.txt"), licencesOf(root, extension));
  const manifest = { ...manifestIn(extension), version: manifestIn(root).version, files: ["**"] };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest, null, 2));
}

const install = ["ci", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"];
execFileSync("npm", install, { cwd: extension, stdio: "inherit", shell: process.platform === "win32" });
node(extension, join(root, "node_modules/typescript/bin/tsc"));

const scratch = mkdtempSync(join(tmpdir(), "cbaco-extension-"));
try {
  await assembleIn(scratch);
  const flags = [
    "--no-dependencies",
    "--allow-missing-repository",
    "--skip-license",
    "--out",
    join(root, "cbaco.vsix"),
  ];
  node(scratch, join(extension, "node_modules/@vscode/vsce/vsce"), "package", ...flags);
} finally {
  rmSync(scratch, { recursive: true });
}
