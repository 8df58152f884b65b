import { findChromium, NO_CHROMIUM } from "../../scripts/chromium.js";

/** Runs once, before all tests. */
export function setup() {
  if (findChromium()) return;
  if (process.env.CBACO_REQUIRE_BROWSER) throw new Error(NO_CHROMIUM);
  console.warn(`skipping the browser tests; ${NO_CHROMIUM}`);
}
