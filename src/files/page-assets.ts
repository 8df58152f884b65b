import { readFileSync } from "node:fs";
import { packageFile } from "./package.js";

export interface PageAssets {
  readonly script: string;
  readonly styles: string;
}

/** What the build made of `src/report/NAME/browser/main.ts` and `main.css`. */
export function pageAssets(name: string): PageAssets {
  const read = (extension: string): string =>
    readFileSync(packageFile("dist", "pages", `${name}.${extension}`), "utf8");
  return { script: read("js"), styles: read("css") };
}
