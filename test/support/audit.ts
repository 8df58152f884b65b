import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import type { Page } from "playwright-core";
import { expect } from "vitest";
import { cbaco, folderWith } from "./cli.js";

export const CLINIC = `action read, sign, admit, suspend, reinstate
resource "chart/*", ann, bob
category doctor, chief, guest
principal ann, bob in doctor
principal cy in chief
principal gus in guest
permit doctor to [read, sign] "chart/*"
permit chief to [suspend, reinstate] [ann, bob]
forbid guest to read "chart/*"
event opened($who, $chart) = $who read $chart
event suspended($who) = _ suspend $who
event reinstated($who) = _ reinstate $who
obligation sign-off: doctor must sign $chart after opened($self, $chart) within 100s
on suspended($who) { unassign $who from doctor }
on granted reinstated($who) { assign $who to doctor }
assert bob can read "chart/*"
`;

/** Rows of time, subject, action and resource. */
export const CLINIC_DAY = `time,subject,action,resource
10,ann,read,chart/1
20,ann,sign,chart/1
30,bob,read,chart/2
40,gus,suspend,bob
50,ann,read,chart/10
60,gus,read,chart/1
200,cy,reinstate,bob
210,ann,read,chart/9
`;

/** Writes the report of `log.csv`, by default the clinic's. */
export function writeReport(files: Record<string, string | Uint8Array> = {}, ...flags: string[]) {
  const folder = folderWith({ "policy.cbaco": CLINIC, "log.csv": CLINIC_DAY, ...files });
  const run = cbaco(["report", "log.csv", "-o", "report.html", ...flags], folder);
  expect(run.status, run.stderr).toBe(0);
  const path = join(folder, "report.html");
  return { folder, path, run, markup: readFileSync(path, "utf8") };
}

/** What a page says without its script. */
export function wordsIn(markup: string) {
  return markup
    .replace(/<(script|style)\b.*?<\/\1>/gs, "")
    .replace(/<\/?code>/g, "`")
    .replace(/<[^>]*>/g, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, " ");
}

export const column = (page: Page, section: string, title: string) =>
  page.locator(`#${section} td[data-title="${title}"]`).allTextContents();
export const said = async (page: Page, selector: string) => (await page.innerText(selector)).replace(/\s+/g, " ");

export async function exported(page: Page, section: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`#${section} :text("Export CSV")`)]);
  return parse(readFileSync(await download.path()), { columns: true, bom: true });
}
