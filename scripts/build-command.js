// Bundles the command for bin/bundle.js. In a bundle, a module is initialised only when a run first imports it.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const EXAMPLE = "-p policies/hospital/policy.cbaco";

/** Typical runs. The bytecode of every function that they call is saved. */
const REHEARSALS = [
  `check ${EXAMPLE}`,
  `query who-can withdraw drug/morphine ${EXAMPLE}`,
  `relations PAR --format csv ${EXAMPLE}`,
  `simulate policies/hospital/history.json --summary ${EXAMPLE}`,
];

/**
 * Imports that cbaco never reaches, and that would load Node's streams and sockets at every start:
 * Commander's for subcommands in other programs, and Chalk's for guessing whether to use colour.
 */
const UNUSED_IMPORTS = [
  { importer: "commander", path: "node:child_process" },
  { importer: "chalk", path: "#supports-color" },
];

/** @type {import("esbuild").Plugin} */
const withoutUnusedImports = {
  name: "without-unused-imports",
  setup(bundler) {
    for (const unused of UNUSED_IMPORTS) {
      bundler.onResolve({ filter: new RegExp(`^${unused.path}$`) }, ({ path, importer }) =>
        importer
          .split(/[\\/]node_modules[\\/]/)
          .at(-1)
          ?.startsWith(unused.importer)
          ? { path, namespace: "unused" }
          : undefined,
      );
    }
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = {};" }));
  },
};

/**
 * Leaves out every command but one, which is the only one that its runs would load.
 * @param {string} command
 * @returns {import("esbuild").Plugin}
 */
function onlyCommand(command) {
  return {
    name: "only-command",
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\// }, ({ path, importer }) =>
        importer.endsWith("command-list.ts") && path !== `./${command}.js` ? { path, external: true } : undefined,
      );
    },
  };
}

/** @param {string} root @param {import("esbuild").Plugin[]} plugins @returns {Promise<string>} */
async function bundled(root, plugins, entry = "src/cli/main.ts") {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    write: false,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    alias: { "lodash-es": "./scripts/lodash-for-chevrotain.js" },
    // Large, and seldom needed.
    external: ["@viz-js/viz", "cli-table3", "saxes", "vscode-languageserver", "yauzl"],
    plugins,
    // Names are kept, for the stack that CBACO_DEBUG prints.
    minifyWhitespace: true,
    minifySyntax: true,
    // A bundle runs as a script, which has neither `import()` nor `import.meta`.
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: {
      js: '(function (require, bundlePath) { "use strict"; const bundleUrl = require("node:url").pathToFileURL(bundlePath).href;',
    },
    footer: { js: "})" },
    logLevel: "warning",
  });
  // ASCII loads with no decoding, and esbuild leaves other characters in regular expressions and tagged templates.
  return String(outputFiles[0]?.text).replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** @param {string} root @returns {Promise<void>} */
export async function buildCommand(root) {
  mkdirSync(`${root}dist/cli`, { recursive: true });
  for (const [name, plugins] of Object.entries({ all: [], check: [onlyCommand("check")] })) {
    const code = await bundled(root, [withoutUnusedImports, ...plugins]);
    writeFileSync(`${root}dist/cli/${name}.cjs`, `// ${createHash("sha256").update(code).digest("hex")}\n${code}`);
  }
  const reader = await bundled(root, [], "src/history/threads/reader.ts");
  writeFileSync(`${root}dist/cli/reader.cjs`, `${reader}(require, __filename);\n`);
  // A run that fails costs only its bytecode.
  for (const line of REHEARSALS) {
    spawnSync(process.execPath, ["scripts/save-bytecode.js", ...line.split(" ")], { cwd: root, stdio: "ignore" });
  }
}
