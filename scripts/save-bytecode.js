// Runs the command line that it is given, then saves the bytecode that V8 compiled on the way.
import { renameSync, writeFileSync } from "node:fs";
import { compileBundle } from "../bin/bundle.js";

const bundle = compileBundle(process.argv[2]);
if (!bundle) throw new Error("the command is not built");
process.on("exit", () => {
  const { script, stamp, bytecodePath } = bundle;
  writeFileSync(`${bytecodePath}.partial`, Buffer.concat([stamp, script.createCachedData()]));
  renameSync(`${bytecodePath}.partial`, bytecodePath);
});
bundle.run();
