import { createHash } from "node:crypto";
import type { PageAssets } from "../../files/page-assets.js";
import { Html, html } from "./html.js";

export interface Page {
  readonly title: string;
  readonly assets: PageAssets;
  /** It may have no `style` attribute and no handler: the page's policy refuses them. */
  readonly body: Html;
  /** JSON, which the script gets from `pageData()`. */
  readonly data: unknown;
}

/** One file that needs nothing else, may load nothing else, and runs no script but its own. */
export function renderPage({ title, assets: { script, styles }, body, data }: Page): string {
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(styles)}; base-uri 'none'; form-action 'none'`;
  // With no `<` in it, no name can end the element or start a comment.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title}</title>
      <style>${new Html(styles)}</style>
    </head>
    <body>
      ${body}
      <script type="application/json" id="page-data">${new Html(json)}</script>
      <script>${new Html(script)}</script>
    </body>
    </html>
  `.markup;
}

function hash(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}
