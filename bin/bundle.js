// Compiles the bundled command, from the bytecode that the build saved if that is whole and still fits.
const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");

/** A bundle and its bytecode both start with the bundle's digest, since V8 would compare only their lengths. */
const STAMP_BYTES = 64;

/**
 * V8 runs saved bytecode unchecked, and crashes if it is damaged. So the file holds it twice, after the stamp:
 * comparing two copies is quicker than loading a module that computes checksums.
 * @param {string} path
 * @param {Buffer} stamp
 * @returns {Buffer | undefined}
 */
function bytecodeIn(path, stamp) {
  try {
    const saved = readFileSync(path);
    const middle = (STAMP_BYTES + saved.length) >> 1;
    const bytecode = saved.subarray(STAMP_BYTES, middle);
    const isSound = stamp.equals(saved.subarray(0, STAMP_BYTES)) && bytecode.equals(saved.subarray(middle));
    return isSound ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Loading takes time in proportion to a bundle's size. `check` runs on every save and commit, and loading is most of
 * its time, so it has a bundle without the other commands.
 * @param {string | undefined} command
 * @returns {{ script: Script, bytecodePath: string, bytecodeFile(): Buffer, run(): void } | undefined} Nothing before a build.
 */
function compileBundle(command) {
  const stem = `${__dirname}/../dist/cli/${command === "check" ? "check" : "all"}`;
  const filename = `${stem}.cjs`;
  if (!existsSync(filename)) return undefined;
  const source = readFileSync(filename);
  const stamp = source.subarray(0, STAMP_BYTES);
  const bytecodePath = `${stem}-${process.version}-${process.platform}-${process.arch}.bytecode`;
  const script = new Script(source.toString("latin1"), { filename, cachedData: bytecodeIn(bytecodePath, stamp) });
  return {
    script,
    bytecodePath,
    bytecodeFile() {
      const bytecode = script.createCachedData();
      return Buffer.concat([stamp, bytecode, bytecode]);
    },
    run: () => script.runInThisContext()(require, filename),
  };
}

module.exports = { compileBundle };
