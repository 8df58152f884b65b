#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader takes as long as checking a small policy.
const bundle = require("./bundle.js").compileBundle(process.argv[2]);
if (bundle) bundle.run();
else {
  console.error("error: cbaco is not built yet\nhelp: run `npm install` in its folder");
  process.exitCode = 2;
}
