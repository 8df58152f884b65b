// Keeps the shape that docs/architecture.md describes.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

/** What each folder of src/ stands on. It may also import whatever those stand on. */
const STANDS_ON = {
  source: [],
  files: ["source"],
  syntax: ["source"],
  portgraph: ["source"],
  history: ["files", "syntax"],
  import: ["files", "syntax"],
  rewrite: ["files", "syntax", "portgraph"],
  compile: ["rewrite"],
  analysis: ["compile"],
  simulate: ["analysis", "history"],
  verify: ["simulate"],
  resume: ["simulate"],
  report: ["resume", "verify"],
  shards: ["report"],
  library: ["report"],
  lsp: ["report"],
  cli: ["shards", "import", "lsp"],
  "index.ts": ["library"],
};

const SHELLS_AND_READERS = ["cli", "lsp", "library", "files", "history", "import", "shards"];
const OUTSIDE_WORLD = /"node:(?!(?:path|url|crypto|zlib|util|buffer)")|\bprocess\.[a-z]\w*[.([]|\bconsole\.\w+\(/;
const READS_THROUGH_FILES = /^import \{[^}]*\} from "[./]*\/files\//m;
const EXCEPTIONS = {
  "report/audit/audit-page.ts": "inlines the page's script and style, which ship with cbaco",
  "rewrite/scripts.ts": "reads the standard rules, which ship with cbaco",
  "simulate/periods/local-days.ts": "loads Luxon on first use",
  "source/memory.ts": "watches the heap, to stop a job before Node aborts",
  "syntax/strategy/regex.ts": "loads the engine for regular expressions on first use",
};

const PACKAGE_IMPORT = /(?:\bfrom |\bimport\()"((?:@[\w-]+\/)?[\w-]+)(?:\/[^"]*)?"[;)]/g;

const sources = new Map(
  readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
    .filter((path) => /\.(?:ts|css)$/.test(path))
    .map((path) => [path.replaceAll("\\", "/"), readFileSync(join(ROOT, "src", path), "utf8")]),
);
const layerOf = (path) => path.split("/")[0];
const layersUnder = (layer) => [layer, ...STANDS_ON[layer].flatMap(layersUnder)];

/** Static, dynamic and type imports alike. */
function importsOf(path) {
  const found = sources.get(path).matchAll(/\b(?:from|import|new URL)\s*\(?"(\.[^"]+\.(?:js|css))"/g);
  return [...found].map(([, target]) => posix.join(posix.dirname(path), target).replace(/\.js$/, ".ts"));
}

test("every folder has its place in the order", () => {
  expect(new Set([...sources.keys()].map(layerOf))).toEqual(new Set(Object.keys(STANDS_ON)));
});

test("imports run one way", () => {
  const upward = [...sources.keys()].flatMap((path) =>
    importsOf(path)
      .filter((target) => !layersUnder(layerOf(path)).includes(layerOf(target)))
      .map((target) => `${path} → ${target}`),
  );
  expect(upward).toEqual([]);
});

test("only the shells and the readers touch files or the process", () => {
  const touching = [...sources]
    .filter(([, text]) => OUTSIDE_WORLD.test(text) || READS_THROUGH_FILES.test(text))
    .flatMap(([path]) => (SHELLS_AND_READERS.includes(layerOf(path)) ? [] : path));
  expect(touching.sort()).toEqual(Object.keys(EXCEPTIONS).sort());
});

test("every source file is reached from the command, the library or a page", () => {
  const reached = new Set(
    [...sources.keys()].filter((path) =>
      /^(?:index|cli\/main|history\/threads\/reader|.*\/browser\/main)\./.test(path),
    ),
  );
  for (const path of reached) for (const target of importsOf(path)) if (sources.has(target)) reached.add(target);
  expect([...sources.keys()].filter((path) => !reached.has(path))).toEqual([]);
});

test("the package depends on just what the source imports", () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const imports = [...sources.values()].flatMap((text) => [...text.matchAll(PACKAGE_IMPORT)].map(([, name]) => name));
  // Graphology asks for its types as a peer.
  expect(new Set([...imports, "graphology-types"])).toEqual(new Set(Object.keys(dependencies)));
});
