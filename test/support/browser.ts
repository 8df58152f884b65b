import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, describe, expect, onTestFinished } from "vitest";
import { findChromium, launchChromium } from "../../scripts/chromium.js";

export const LAPTOP = { width: 1366, height: 800 };
export const PHONE = { width: 390, height: 800 };

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** For tests that need Chromium. They are skipped where there is none, as `browser-notice.ts` says. */
export const describeInBrowser = describe.skipIf(!findChromium());

/** Opens a file, offline. The test fails if the page throws, logs an error, opens a dialog or asks for anything else. */
export async function openPage(path: string, viewport = LAPTOP) {
  browser ??= launchChromium();
  const context = await (await browser).newContext({ viewport, offline: true });
  const page = await context.newPage();
  const address = pathToFileURL(path).href;
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(`threw ${error.message}`));
  page.on("console", (message) => message.type() === "error" && faults.push(`logged ${message.text()}`));
  page.on("request", (request) => request.url() !== address && faults.push(`asked for ${request.url()}`));
  page.on("dialog", (dialog) => {
    faults.push(`said ${dialog.message()}`);
    return dialog.dismiss();
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(address);
  return page;
}
