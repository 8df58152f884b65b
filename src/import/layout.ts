import { basename } from "node:path";
import { listed } from "../source/wording.js";

const WIDTH = 100;

/** Without their folders, which mean nothing to whoever reads the policy later. */
export function fileNames(paths: readonly string[]): string {
  return listed(paths.map((path) => basename(path)));
}

/** A `//` comment. It stays on one line, whatever the user's text in it holds. */
export function comment(text: string): string {
  return `// ${text.replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, "\ufffd")}`.trimEnd();
}

/** One name as it is, or several in brackets. */
export function oneOrList(names: readonly string[]): string[] {
  return names.length === 1 ? [...names] : commaList(names, "[", "]");
}

export function commaList(names: readonly string[], open: string = "", close: string = ""): string[] {
  return names.map((name, at) => `${at === 0 ? open : ""}${name}${at === names.length - 1 ? close : ","}`);
}

/** As in `category doctor, nurse in staff`. */
export function declaration(kind: string, names: readonly string[], parents: readonly string[] = []): string {
  return statement([kind, ...commaList(names), ...(parents.length > 0 ? ["in"] : []), ...commaList(parents)]);
}

/** On one line if it fits, and else with the resources on lines of their own. */
export function permit(category: string, actions: readonly string[], resources: readonly string[]): string {
  const start = ["permit", category, "to", ...oneOrList(actions)].join(" ");
  const line = [start, ...oneOrList(resources)].join(" ");
  if (line.length <= WIDTH || resources.length === 1) return line;
  return `${start} [\n  ${statement(commaList(resources))}\n]`;
}

/** Joins the words of a statement, breaking it only after a comma: anywhere else a line's end would end it. */
export function statement(words: readonly string[]): string {
  const lines: string[] = [];
  let line = "";
  let piece = "";
  words.forEach((word, at) => {
    piece += piece === "" ? word : ` ${word}`;
    if (!word.endsWith(",") && at < words.length - 1) return;
    if (line === "") line = piece;
    else if (line.length + 1 + piece.length <= WIDTH) line += ` ${piece}`;
    else {
      lines.push(line);
      line = `  ${piece}`;
    }
    piece = "";
  });
  lines.push(line);
  return lines.join("\n");
}
