// Reads the YAML or JSON documents of a manifest, and lets a mistake in one be reported with its line.

import {
  Composer,
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  Parser,
  parseDocument,
  visit,
} from "yaml";
import { CbacoError } from "../../source/error.js";
import { checkMemory } from "../../source/memory.js";
import { Source } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { figure, listed, quoted } from "../../source/wording.js";
import { withIndents } from "./loose-indents.js";

/** How many values the aliases of one document may stand for. */
const MOST_COPIED = 500_000;
/** How many values of one file may lack their indentation. For each, its document is parsed again. */
const MOST_MENDINGS = 200;
/** Keys are compared here, and only in the objects that are read: charts often repeat a label. */
const OPTIONS = { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const;
const RENDER = "import what `helm template` prints";

type Path = readonly (string | number)[];

/** One document of a file. Its syntax tree is needed only to find a line, so that of JSON is made on demand. */
interface Origin {
  readonly source: Source;
  /** Where in the file the tree's offsets count from. */
  readonly start: number;
  tree(): Document.Parsed;
  readonly isYaml: boolean;
}

/** A value in a document, which can be read as a certain type or else refused. `null` counts as absent. */
export class Field {
  constructor(
    readonly value: unknown,
    private readonly origin: Origin,
    private readonly path: Path = [],
  ) {}

  get file(): string {
    return this.origin.source.path;
  }

  get isAbsent(): boolean {
    return this.value === undefined || this.value === null;
  }

  get isMap(): boolean {
    return typeof this.value === "object" && this.value !== null && !Array.isArray(this.value);
  }

  get depth(): number {
    return this.path.length;
  }

  get(key: string): Field {
    const found = this.isMap && Object.hasOwn(this.value as object, key);
    return new Field(found ? (this.value as Record<string, unknown>)[key] : undefined, this.origin, [
      ...this.path,
      key,
    ]);
  }

  /** The keys of a map. With `known`, any other is refused. */
  keys(known?: readonly string[]): string[] {
    if (this.isAbsent) return [];
    if (!this.isMap) this.expected("a map");
    const keys = Object.keys(this.value as object);
    const stray = known && keys.find((key) => !known.includes(key));
    if (stray === undefined || !known) return keys;
    const meant = nearest(stray, known);
    const hint = meant ? `did you mean ${quoted(meant)}?` : `the fields here are ${listed(known.map(quoted), 20)}`;
    return this.get(stray).refuse(`the field ${quoted(stray)} is not understood`, hint);
  }

  items(): Field[] {
    if (this.isAbsent) return [];
    if (!Array.isArray(this.value)) this.expected("a list");
    checkMemory("the manifests", this.value.length);
    return this.value.map((item, at) => new Field(item, this.origin, [...this.path, at]));
  }

  /** The empty text if it is absent. */
  text(): string {
    if (this.isAbsent) return "";
    if (typeof this.value !== "string")
      this.expected("text", typeof this.value === "object" ? undefined : "put it in quotes");
    if (this.value.includes("{{")) this.refuse("this is a template that was not rendered", RENDER);
    return this.value;
  }

  required(): string {
    return this.text() || this.refuse(`${this.title()} is missing`);
  }

  /** An item that is left blank is refused, since the empty text means something in a rule. */
  texts(): string[] {
    return this.items().map((item) => (item.isAbsent ? item.expected("text", 'the empty text is `""`') : item.text()));
  }

  oneOf<Word extends string>(words: readonly Word[]): Word {
    const word = this.required() as Word;
    if (words.includes(word)) return word;
    return this.refuse(`${this.title()} cannot be ${quoted(word)}`, `write ${words.map(quoted).join(" or ")}`);
  }

  /** Refuses what YAML allows but leaves in doubt: a key that comes twice, or a tag that is not known. */
  checkSyntax(): void {
    if (!this.origin.isYaml) return;
    const { source } = this.origin;
    const tree = this.origin.tree();
    const node = this.path.length === 0 ? tree.contents : tree.getIn(this.path, true);
    if (!isNode(node)) return;
    const [start = 0, end = 0] = node.range ?? [];
    const tag = tree.warnings.find(({ code, pos }) => code === "TAG_RESOLVE_FAILED" && pos[0] >= start && pos[0] < end);
    if (tag) throw mistake(source, tag.pos[0], tag.message);
    visit(node, {
      Pair: (_, { key }) =>
        isScalar(key) && (key.value === "labels" || key.value === "annotations") ? visit.SKIP : undefined,
      Map(_, { items }) {
        const seen = new Set<unknown>();
        for (const { key } of items) {
          if (!isScalar(key) || seen.size < seen.add(key.value).size) continue;
          throw mistake(source, key.range?.[0] ?? start, `the field ${quoted(String(key.value))} comes twice`);
        }
      },
    });
  }

  refuse(cause: string, hint?: string): never {
    throw mistake(this.origin.source, this.offset(), cause, hint);
  }

  private expected(what: string, hint?: string): never {
    return this.refuse(`${this.title()} must be ${what}`, hint);
  }

  private title(): string {
    const key = this.path.findLast((step) => typeof step === "string");
    if (key === undefined) return "a document";
    return this.path.at(-1) === key ? quoted(key) : `an item of ${quoted(key)}`;
  }

  /** Of its key, or else of the nearest thing around it that is written out. */
  private offset(): number {
    const tree = this.origin.tree();
    for (let length = this.path.length; length > 0; length--) {
      const step = this.path[length - 1];
      const around = length === 1 ? tree.contents : tree.getIn(this.path.slice(0, length - 1), true);
      const node = isMap(around)
        ? around.items.find(({ key }) => isScalar(key) && key.value === step)?.key
        : tree.getIn(this.path.slice(0, length), true);
      if (isNode(node) && node.range) return this.origin.start + node.range[0];
    }
    return this.origin.start + (tree.contents?.range[0] ?? 0);
  }
}

export function* documentsIn(source: Source): Generator<Field> {
  const json = jsonDocuments(source);
  if (json) return yield* json;
  // The parser takes a lone carriage return for text, so a comment would swallow the whole file.
  yield* yamlDocuments(source, source.text.replace(/\r(?!\n)/g, "\n"));
}

function* yamlDocuments(file: Source, whole: string): Generator<Field> {
  let [source, text] = [file, whole];
  /** The error that the last mending was for. It stands if the value proves to end in another. */
  let mended: { readonly error: CbacoError; readonly lastLine: number } | undefined;
  for (let mendings = 0; ; mendings++) {
    let broken: Document.Parsed | undefined;
    let done = 0;
    for (const tree of new Composer(OPTIONS).compose(new Parser().parse(text))) {
      broken = tree.errors.length > 0 ? tree : undefined;
      if (broken) break;
      yield new Field(contentsOf(source, tree), { source, start: 0, tree: () => tree, isYaml: true });
      done = tree.range[2];
    }
    const [fault] = broken?.errors ?? [];
    if (!broken || !fault) return;
    if (mended && source.locate(fault.pos[0]).line <= mended.lastLine) throw mended.error;
    const error = syntaxError(source, broken, fault.pos[0], fault.message);
    const better = mendings < MOST_MENDINGS ? withIndents(text, broken) : undefined;
    if (!better) throw error;
    // The documents that have been given are blanked, so that the others keep their lines.
    const blank = text.slice(0, done).replace(/[^\n]+/g, "");
    text = blank + better.text.slice(done);
    source = new Source(file.path, text);
    mended = { error, lastLine: source.locate(better.end - done + blank.length).line };
  }
}

/** One value, or several in a row. Whatever is not that is left to the YAML parser, which also finds the faults of JSON. */
function jsonDocuments(source: Source): Field[] | undefined {
  if (!/^\s*[{[]/.test(source.text)) return undefined;
  // Tools print each value from the start of a line, and indent what is inside it.
  const texts = source.text.split(/(?<=[}\]]\s{0,4})(?=^[{[])/m);
  let end = 0;
  try {
    return texts.map((text) => {
      const start = end;
      end += text.length;
      return new Field(JSON.parse(text), { source, start, tree: () => parseDocument(text, OPTIONS), isYaml: false });
    });
  } catch {
    return undefined;
  }
}

function contentsOf(source: Source, tree: Document.Parsed): unknown {
  checkAliases(source, tree);
  try {
    return tree.toJS({ maxAliasCount: -1 });
  } catch (error) {
    throw mistake(source, tree.contents?.range[0] ?? 0, `this is not valid YAML: ${(error as Error).message}`);
  }
}

/** Counts the values that aliases stand for. The package's own guard misses a bomb that is made of empty lists. */
function checkAliases(source: Source, tree: Document.Parsed): void {
  const sizes = new Map<string, number>();
  let copied = 0;
  const sizeOf = (node: unknown): number => {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (isAlias(node)) {
      const size = sizes.get(node.source);
      const offset = node.range?.[0] ?? 0;
      if (size === undefined)
        throw mistake(source, offset, `no anchor ${quoted(`&${node.source}`)} comes before its alias`);
      copied += size;
      if (copied <= MOST_COPIED) return size;
      throw mistake(
        source,
        offset,
        `the aliases up to here stand for more than the limit of ${figure(MOST_COPIED)} values`,
      );
    }
    if (!isNode(node)) return 0;
    // An alias inside its own anchor would never end.
    if (node.anchor) sizes.set(node.anchor, Infinity);
    const size = isCollection(node) ? node.items.reduce((sum: number, item) => sum + sizeOf(item), 1) : 1;
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  };
  sizeOf(tree.contents);
}

/** A template's `{{- if … }}` may trip the parser only some lines later. */
function syntaxError(source: Source, tree: Document.Parsed, offset: number, message: string): CbacoError {
  const [start] = tree.range;
  const action = source.text.slice(start, offset + 2).search(/^ {0,8}\{\{/m);
  const cause = message.includes("call stack") ? "it is nested too deeply" : message;
  const hint = message.startsWith("Alias cannot be an empty") ? 'put the star in quotes: `"*"`' : undefined;
  return mistake(source, action < 0 ? offset : start + action, `this is not valid YAML: ${cause}`, hint);
}

/** On a line with `{{`, the template is the cause, whatever came of it. */
function mistake(source: Source, offset: number, cause: string, hint?: string): CbacoError {
  const { line } = source.locate(offset);
  const text = source.line(line);
  const isTemplate = text.length < 1000 && text.includes("{{");
  return new CbacoError(`${source.path}:${line}: ${isTemplate ? "this is a template that was not rendered" : cause}`, {
    hint: isTemplate ? RENDER : hint,
  });
}
