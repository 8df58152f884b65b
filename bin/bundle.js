// Compiles a bundle of the command, from the bytecode that the build saved if that still fits.
const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");

/** Loading takes time in proportion to a bundle's size, so the commands that are run most have their own. */
const OWN_BUNDLES = ["check", "query", "relations", "simulate"];

/** A bundle and its bytecode both start with the bundle's digest, since V8 would compare only their lengths. */
const STAMP_BYTES = 64;

/** @param {string} path @param {Buffer} stamp @returns {Buffer | undefined} */
function bytecodeIn(path, stamp) {
  try {
    const saved = readFileSync(path);
    return stamp.equals(saved.subarray(0, STAMP_BYTES)) ? saved.subarray(STAMP_BYTES) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} command
 * @returns {{ script: Script, stamp: Buffer, bytecodePath: string, run(): void } | undefined} Nothing before a build.
 */
function compileBundle(command = "") {
  const stem = `${__dirname}/../dist/cli/${OWN_BUNDLES.includes(command) ? command : "all"}`;
  const filename = `${stem}.cjs`;
  if (!existsSync(filename)) return undefined;
  const source = readFileSync(filename);
  const stamp = source.subarray(0, STAMP_BYTES);
  const bytecodePath = `${stem}-${process.version}-${process.platform}-${process.arch}.bytecode`;
  const script = new Script(source.toString("latin1"), { filename, cachedData: bytecodeIn(bytecodePath, stamp) });
  return { script, stamp, bytecodePath, run: () => script.runInThisContext()(require, filename) };
}

module.exports = { OWN_BUNDLES, compileBundle };
