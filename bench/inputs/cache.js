// Generated inputs are written once, to a temporary folder that is named after the generators' text.
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";

const generators = readdirSync(new URL(".", import.meta.url)).map((name) =>
  readFileSync(new URL(name, import.meta.url), "utf8"),
);
const FOLDER = join(tmpdir(), `cbaco-bench-${digest(userInfo().username + generators.join())}`);
mkdirSync(FOLDER, { recursive: true, mode: 0o700 });

/** @param {string} text @returns {string} */
export function digest(text) {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** @param {string} name @returns {string} */
export function cachePath(name) {
  return join(FOLDER, name);
}

/**
 * @param {string} name
 * @param {Iterable<string>} lines Read only if the file is missing.
 * @returns {string} Its path.
 */
export function cached(name, lines) {
  const path = cachePath(name);
  if (existsSync(path)) return path;
  const partial = `${path}.${process.pid}`;
  writeFileSync(partial, "");
  let pending = "";
  for (const line of lines) {
    pending += `${line}\n`;
    if (pending.length < 1 << 16) continue;
    appendFileSync(partial, pending);
    pending = "";
  }
  appendFileSync(partial, pending);
  renameSync(partial, path);
  return path;
}
