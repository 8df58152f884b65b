import { join } from "node:path";
import { expect, test } from "vitest";
import { html } from "../../../src/report/page/html.js";
import { renderPage } from "../../../src/report/page/page.js";
import { describeInBrowser, openPage } from "../../support/browser.js";
import { folderWith } from "../../support/cli.js";

const NAME = `</script></title><!--<script>"a" & 'b'`;

test("a template escapes text, keeps markup and shows hidden characters", () => {
  const items = ["<a>", 0].map((item) => html`<li>${item}</li>`);
  expect(html`<ul title="${'"'}">${items}${false}${undefined}${"\u202e"}</ul>`.markup).toBe(
    '<ul title="&#34;"><li>&#60;a&#62;</li><li>0</li>\\u202e</ul>',
  );
});

describeInBrowser("a page", () => {
  const script = 'window.data = JSON.parse(document.getElementById("page-data").textContent)';
  const assets = { script, styles: "h1 { color: rgb(1, 2, 3) }" };
  const text = renderPage({ title: NAME, assets, body: html`<h1>${NAME}</h1>`, data: [NAME] });

  test("keeps names as text, and runs its own script and styles", async () => {
    const page = await openPage(join(folderWith({ "page.html": text }), "page.html"));
    expect([await page.title(), await page.textContent("h1")]).toEqual([NAME, NAME]);
    expect(await page.evaluate("data")).toEqual([NAME]);
    expect(await page.evaluate("getComputedStyle(document.querySelector('h1')).color")).toBe("rgb(1, 2, 3)");
  });

  test("may load nothing, not even a file beside it", async () => {
    const page = await openPage(join(folderWith({ "page.html": text, "other.js": "window.data = 1" }), "page.html"));
    page.removeAllListeners("console").removeAllListeners("request");
    const refused = await page.evaluate(`new Promise((resolve) => {
      document.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
      document.body.append(Object.assign(document.createElement("script"), { src: "other.js", onload: resolve }));
    })`);
    expect(refused).toBe("script-src-elem");
  });
});
