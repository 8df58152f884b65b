import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../cli.js";

const FENCE = /^(`{3,})(\w*)(?: file=(\S+))?\n(.*?)^\1$/gms;

/** The README and every page of the manual, by their paths from the project's root. */
export function readPages() {
  const paths = [
    ...readdirSync(ROOT).filter((name) => name === "README.md"),
    ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
  ];
  return paths
    .filter((path) => path.endsWith(".md"))
    .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));
}

/** A page's fenced blocks. `start` is where the body begins in the page, and `line` is the fence's. */
export function blocksOf(text: string) {
  return [...text.matchAll(FENCE)].map(({ index, 2: language, 3: file, 4: body }) => ({
    language,
    file,
    body,
    start: text.indexOf("\n", index) + 1,
    line: text.slice(0, index).split("\n").length,
  }));
}

/** Where a page's links and pictures point, other than to the web. */
export function linksOf(text: string) {
  const prose = text.replace(FENCE, "").replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)|\b(?:src|href)="([^"]+)"/g)]
    .map(([, link, attribute]) => link ?? attribute)
    .filter((link) => !/^[a-z]+:/.test(link));
}

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(text: string) {
  return [...text.replace(FENCE, "").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}
