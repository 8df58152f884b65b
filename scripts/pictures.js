// Makes docs/images/ from the examples. Build first.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "./chromium.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const images = join(root, "docs/images");

/** Each runs in policies/hospital. */
const DRAWINGS = {
  "hospital.svg": "graph",
  "hospital-history.svg": "graph --history history.json --only obligations",
  "hospital-query.svg": "graph --query who-can prescribe drug/morphine",
  "aux-pc.svg": "graph --rule auxPC",
};

/** `hash` is the part of the page's address after `#`. */
const SCREENSHOTS = {
  "derivation.png": { command: "run ../paper/aux-pc.strat --format html", hash: "4", height: 1000 },
  "report.png": { command: "report history.json", hash: "", height: 1300 },
};

/**
 * @param {string} command
 * @param {string} output
 * @returns {void}
 */
function cbaco(command, output) {
  const args = [join(root, "bin/cbaco.js"), ...command.split(" "), "-o", output];
  execFileSync(process.execPath, args, { cwd: join(root, "policies/hospital"), stdio: ["ignore", "ignore", "pipe"] });
}

mkdirSync(images, { recursive: true });
for (const [name, command] of Object.entries(DRAWINGS)) cbaco(command, join(images, name));

const browser = await launchChromium();
const scratch = mkdtempSync(join(tmpdir(), "cbaco-pictures-"));
try {
  for (const [name, { command, hash, height }] of Object.entries(SCREENSHOTS)) {
    const file = join(scratch, `${name}.html`);
    cbaco(command, file);
    const page = await browser.newPage({ viewport: { width: 1366, height } });
    await page.goto(`${pathToFileURL(file)}#${hash}`);
    await page.screenshot({ path: join(images, name) });
  }
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true });
}
