// Preloaded into a measured process. At its exit, writes its peak memory in kilobytes to descriptor 3.
const { existsSync, readFileSync, writeSync } = require("node:fs");

const STATUS = "/proc/self/status";

process.on("exit", () => {
  // Each worker thread loads this file too.
  if (!require("node:worker_threads").isMainThread) return;
  // On Linux, maxRSS starts from the size of the parent, and VmHWM does not.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))?.[1] : undefined;
  writeSync(3, own ?? String(process.resourceUsage().maxRSS));
});
