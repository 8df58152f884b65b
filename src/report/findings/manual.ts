// Cuts the manual's page of findings into one entry for each code.
import { type Code, SEVERITY } from "../../source/diagnostic.js";

/** What the manual says of one code. */
export interface Entry {
  readonly code: Code;
  /** Its first sentence. */
  readonly summary: string;
  readonly markdown: string;
}

/** The sections of `docs/findings.md` that are headed by a code, so that there is one text for page, terminal and SARIF. */
export function entriesOf(page: string): Entry[] {
  return page.split(/^(?=##+ )/m).flatMap((section): Entry[] => {
    const [, code = "", body = ""] = /^### `(.*?)`\s+(.*)$/s.exec(section) ?? [];
    if (!Object.hasOwn(SEVERITY, code)) return [];
    // A link to another page leads nowhere from a terminal or from SARIF.
    const markdown = body
      .trim()
      .replaceAll("\r\n", "\n")
      .replace(/\[([^\]]+)\]\([\w-]+\.md[^)]*\)/g, "$1");
    return [{ code: code as Code, summary: /^.*?\.(?=\s|$)/.exec(markdown)?.[0] ?? markdown, markdown }];
  });
}

/** With its examples indented, and not fenced. */
export function plainText({ markdown }: Pick<Entry, "markdown">): string {
  return markdown.replace(/^```.*\n([\s\S]*?)\n```$/gm, (_, example: string) => example.replace(/^(?=.)/gm, "    "));
}
