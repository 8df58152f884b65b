// Reads long runs of plain names, such as `ann, bob, "record/7"`, straight from the text. A large policy is mostly
// such runs, and making a token for each name and comma would be most of the cost of loading it.
import { checkMemory } from "../../source/memory.js";
import type { Source } from "../../source/source.js";
import type { List, Name } from "./ast.js";

/** An ASCII word or string that means just what it says: no escape, hole or star. */
const NAME = String.raw`[A-Za-z][\w-]*|"[ !#%-)+-[\]-~]+"`;
const EACH_NAME = new RegExp(NAME, "g");
/** Bounded, since the engine keeps a place to return to for each repetition. */
const SOME_NAMES = new RegExp(String.raw`(?:[,[][ \t\r\n]*(?:${NAME})(?=[,\]])){1,500}`, "y");
/** In characters. Tokens are as quick for a shorter run. */
const SHORTEST_RUN = 64;

/**
 * Where the plain names end that follow the `,` or `[` at `start`, if they are many.
 * The next character is then `,` or `]`.
 */
export function endOfPlainNames(text: string, start: number): number | undefined {
  let end = start;
  for (SOME_NAMES.lastIndex = start; SOME_NAMES.test(text); ) end = SOME_NAMES.lastIndex;
  return end - start < SHORTEST_RUN ? undefined : end;
}

/** Adds the names of a run that `endOfPlainNames` found. */
export function addPlainNames(source: Source, from: number, to: number, into: { push(name: Name): void }): void {
  const { text } = source;
  for (let end = from; end < to; ) {
    EACH_NAME.lastIndex = end;
    const [image] = EACH_NAME.exec(text) as RegExpExecArray;
    end = EACH_NAME.lastIndex;
    checkMemory("the names in the policy");
    into.push({ kind: "name", source, start: end - image.length, end, text: unquoted(image), pattern: false });
  }
}

/** A list in brackets that holds nothing but plain names. Its items are made when they are first asked for. */
export function plainList(source: Source, start: number, end: number): List<Name> {
  let items: Name[] | undefined;
  return {
    kind: "list",
    source,
    start,
    end,
    bracketed: true,
    plain: true,
    get items(): Name[] {
      if (items) return items;
      const made: Name[] = [];
      addPlainNames(source, start, end - 1, made);
      items = made;
      return made;
    },
  };
}

/** The texts of a `plain` list's items, without making the items. */
export function plainTexts({ source, start, end }: List<unknown>): string[] {
  const written = source.text.slice(start, end);
  const images = written.match(EACH_NAME) ?? [];
  return written.includes('"') ? images.map(unquoted) : images;
}

function unquoted(image: string): string {
  return image.startsWith('"') ? image.slice(1, -1) : image;
}
