// Runs the command line that it is given, then adds what V8 compiled on the way to the saved bytecode.
import { renameSync, writeFileSync } from "node:fs";
import { compileBundle } from "../bin/bundle.js";

const bundle = compileBundle(process.argv[2]);
if (!bundle) throw new Error("the command is not built");
process.on("exit", () => {
  const { bytecodePath } = bundle;
  writeFileSync(`${bytecodePath}.partial`, bundle.bytecodeFile());
  renameSync(`${bytecodePath}.partial`, bytecodePath);
});
bundle.run();
