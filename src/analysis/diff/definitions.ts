import { dirname, isAbsolute, join } from "node:path";
import { readImported, type SourceFiles } from "../../compile/includes.js";
import type { Policy } from "../../compile/policy.js";
import { append } from "../../source/multimap.js";
import { type Source, textOf } from "../../source/source.js";
import { parseStrategyFile } from "../../syntax/strategy/parse.js";
import { Comment, tokenize, unquoted } from "../../syntax/strategy/tokens.js";
import type { Definitions } from "./clauses.js";
import { unordered } from "./phrasing.js";

/** Reads the files that a policy uses, which must have no errors. A name depends on every definition whose name is a word of its own. */
export function definitionsIn(policy: Policy, files: SourceFiles): Definitions {
  const written = new Map<string, string[][]>();
  const sources = new Map<string, Source>();
  const open = (source: Source): void => {
    if (!sources.has(files.identity(source.path))) sources.set(files.identity(source.path), source);
  };
  for (const use of policy.uses) open(readImported(use, files));
  for (const source of sources.values()) {
    for (const item of parseStrategyFile(source).items) {
      if ("name" in item) append(written, item.name.text, wordsOf(textOf(item)));
      if (item.kind !== "use") continue;
      const { text } = item.path;
      open(files.read(isAbsolute(text) ? text : join(dirname(source.path), text)));
    }
  }
  return (name) => {
    const needed = new Set([name]);
    const texts: string[] = [];
    for (const each of needed) {
      for (const words of written.get(each) ?? []) {
        texts.push(words.join(" "));
        for (const word of words) needed.add(word.startsWith('"') ? unquoted(word) : word);
      }
    }
    return unordered(texts);
  };
}

function wordsOf(text: string): string[] {
  return tokenize(text).flatMap(({ tokenType, image }) => (tokenType === Comment ? [] : image));
}
