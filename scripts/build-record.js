// Tells whether dist/ is what the build would make now, by a digest of all that the build reads and writes.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const RECORD = join("dist", "build-digest.txt");
const WATCHED = [
  "src",
  "bin",
  "scripts",
  "dist",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "tsconfig.types.json",
];

/** @param {string} root @returns {void} */
export function recordBuild(root) {
  writeFileSync(join(root, RECORD), digest(root));
}

/** @param {string} root @returns {boolean} */
export function isBuildCurrent(root) {
  const record = join(root, RECORD);
  return existsSync(record) && readFileSync(record, "utf8") === digest(root);
}

/** @param {string} root @returns {string} */
function digest(root) {
  // Bytecode fits one version of Node, on one kind of machine.
  const hash = createHash("sha256").update(`${process.version} ${process.platform} ${process.arch}`);
  for (const path of WATCHED.flatMap((path) => filesIn(root, path))) {
    if (path !== RECORD) hash.update(`\0${path}\0`).update(readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

/** @param {string} root @param {string} path A file or a folder. @returns {string[]} */
function filesIn(root, path) {
  const found = statSync(join(root, path), { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found ? [path] : [];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesIn(root, join(path, name)));
}
