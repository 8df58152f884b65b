#!/usr/bin/env node
import("../dist/cli.js").catch((error) => {
  if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
  console.error("error: cbaco is not built yet\nhelp: run `npm install` in its folder");
  process.exitCode = 2;
});
