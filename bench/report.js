// How long an audit report takes to write, to open, and to answer its reader.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "../scripts/chromium.js";

const BIN = fileURLToPath(new URL("../bin/cbaco.js", import.meta.url));
const PAINTED = "new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))";

/** What a reader does, as code for the page. Each is timed up to the next paint. */
const GESTURES = {
  filter:
    'const box = document.querySelector("input[type=search]"); box.value = "1"; box.dispatchEvent(new Event("input", { bubbles: true }))',
  sort: 'document.querySelectorAll("th button")[3].click()',
  slide:
    'const range = document.querySelector("#slider"); range.value = range.max - 1; range.dispatchEvent(new Event("input"))',
};

/**
 * Times are in milliseconds. `floor` is the time to open an empty page in the same browser.
 * @param {{ history: string, policy: string }} inputs Paths. The audit must have at least one duty.
 * @returns {Promise<Record<"bytes" | "write" | "floor" | "open" | keyof typeof GESTURES, number>>}
 */
export async function measureReport({ history, policy }) {
  const browser = await launchChromium();
  const folder = mkdtempSync(join(tmpdir(), "cbaco-bench-"));
  try {
    const [report, empty] = [join(folder, "report.html"), join(folder, "empty.html")];
    writeFileSync(empty, "<!doctype html>");
    const write = await timed(() =>
      execFileSync(process.execPath, [BIN, "report", history, "-p", policy, "-o", report], { stdio: "pipe" }),
    );
    const page = await browser.newPage();
    /** @param {string} path */
    const load = (path) => timed(() => page.goto(pathToFileURL(path).href).then(() => page.evaluate(PAINTED)));
    /** @param {string} code */
    const act = (code) => timed(() => page.evaluate(`{ ${code} } ${PAINTED}`));
    const floor = await load(empty);
    const open = await load(report);
    const [filter, sort, slide] = [await act(GESTURES.filter), await act(GESTURES.sort), await act(GESTURES.slide)];
    return { bytes: statSync(report).size, write, floor, open, filter, sort, slide };
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * @param {() => unknown} work
 * @returns {Promise<number>}
 */
async function timed(work) {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}
