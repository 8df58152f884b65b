// Numbers the names and patterns of one kind of entity.
import { checkMemory } from "../source/memory.js";
import type { Span } from "../source/source.js";
import type { PartIndex } from "./part-index.js";
import { PrefixTree } from "./prefix-tree.js";

/** A name, or a pattern as its prefix. */
export interface Named {
  readonly text: string;
  readonly pattern: boolean;
}

export interface Entity extends Named {
  /** Where it is first declared, or else first mentioned. */
  readonly span: Span;
  readonly declared: boolean;
}

/** Stands for a name that the policy does not know. */
export const NONE = -1;

/** A name as it is printed: a pattern with its `*`. */
export function shown(name: Named): string {
  return name.pattern ? `${name.text}*` : name.text;
}

/** As `shown`, but a name that ends in a star is told from a pattern: `a\*`. */
export function labelOf(name: Named): string {
  return !name.pattern && name.text.endsWith("*") ? `${name.text.slice(0, -1)}\\*` : shown(name);
}

/** The numbered entities of one kind. */
export class NameTable {
  /** Only for the actions and resources of a policy with `names kubernetes`. */
  parts: PartIndex | undefined;
  private entities: Entity[] = [];
  private plain = new Map<string, number>();
  /** A copy shares `entities` and `plain` with its original until it changes, which most never do. */
  private isShared = false;
  private readonly patterns = new Map<string, number>();
  private readonly patternTree = new PrefixTree();
  /** Built only when someone asks what lies under a prefix. */
  private plainTree: PrefixTree | undefined;

  /** One more than the highest number given out. */
  get size(): number {
    return this.entities.length;
  }

  get hasPatterns(): boolean {
    return this.patterns.size > 0;
  }

  get(id: number): Entity {
    return this.entities[id] as Entity;
  }

  name(id: number): string {
    return shown(this.get(id));
  }

  /** For a listing or a message. A category is never a pattern, and needs only its `name`. */
  label(id: number): string {
    return this.parts?.partsOf(id) ? this.get(id).text : labelOf(this.get(id));
  }

  /** The numbers in use, in the order of first mention. */
  ids(): number[] {
    const ids = this.entities.map((_, id) => id);
    return this.plain.size + this.patterns.size === ids.length ? ids : ids.filter((id) => this.has(id));
  }

  has(id: number): boolean {
    const entity = this.entities[id];
    return entity !== undefined && this.find(entity.text, entity.pattern) === id;
  }

  find(text: string, pattern: boolean = false): number {
    return (pattern ? this.patterns : this.plain).get(text) ?? NONE;
  }

  /** The entity that decides for a text: the one of that name, or else the closest pattern above it. */
  locate(text: string): number {
    const byParts = this.parts?.locate(text);
    if (byParts !== undefined) return byParts;
    // Even an empty map would hash the text.
    return (this.plain.size > 0 ? this.plain.get(text) : undefined) ?? this.patternTree.longest(text);
  }

  /** The longest pattern that covers every name starting with `text`; all such patterns are added to `all`. */
  closestPattern(text: string, all?: number[]): number {
    const pattern = this.patternTree.longest(text, all);
    const start = this.parts?.readStart(text);
    if (!start) return pattern;
    all?.push(...(this.parts?.above(start) ?? []));
    return this.parts?.closest(start) ?? pattern;
  }

  /** The closest entity that covers all of a name or a pattern which the table lacks. */
  closestAbove({ text, pattern }: Named): number {
    const parts = pattern ? undefined : this.parts?.read(text);
    return (parts && this.parts?.closest(parts)) ?? this.closestPattern(text);
  }

  /** The closest pattern strictly above an entity. */
  patternAbove(id: number): number {
    const { text, pattern } = this.get(id);
    if (!pattern) return this.patternTree.longest(text);
    return text === "" ? NONE : this.patternTree.longest(text.slice(0, -1));
  }

  /** Whether a declaration gives this name, or a pattern above it. */
  declares({ text, pattern }: Named): boolean {
    const above = [this.find(text, pattern)];
    this.patternTree.longest(text, above);
    const isDeclared = (id: number): boolean => id !== NONE && this.get(id).declared;
    if (above.some(isDeclared)) return true;
    return !pattern && this.parts?.declaredBy(text)?.every((name) => isDeclared(this.find(name))) === true;
  }

  /** Every name and pattern that starts with `prefix`. */
  under(prefix: string): number[] {
    if (!this.plainTree) {
      this.plainTree = new PrefixTree();
      for (const [text, id] of this.plain) this.plainTree.set(text, id);
    }
    return this.patternTree.under(prefix).concat(this.plainTree.under(prefix));
  }

  /** Reads the names that are here, and those to come, as made of parts. */
  useParts(index: PartIndex): void {
    this.parts = index;
    for (const id of this.ids()) this.addParts(id);
  }

  /** The name must be new. If it has parts, its overlaps with other names get the numbers after its own. */
  add(entity: Entity): number {
    const id = this.addName(entity);
    if (this.parts) this.addParts(id);
    return id;
  }

  private addParts(id: number): void {
    const { text, pattern, span } = this.get(id);
    const index = this.parts as PartIndex;
    const parts = pattern || index.partsOf(id) ? undefined : index.read(text);
    if (!parts) return;
    for (const overlap of [parts, ...index.overlaps(parts)]) {
      checkMemory("the overlaps of the policy's wildcards", 1, { span });
      const name = index.spelling.write(overlap);
      const known = this.find(name);
      index.add(known === NONE ? this.addName({ text: name, pattern, span, declared: false }) : known, overlap);
    }
  }

  private addName(entity: Entity): number {
    checkMemory("the policy's names");
    this.unshare();
    const id = this.entities.push(entity) - 1;
    (entity.pattern ? this.patterns : this.plain).set(entity.text, id);
    (entity.pattern ? this.patternTree : this.plainTree)?.set(entity.text, id);
    return id;
  }

  /** The number is never given out again, and `get` still answers for it. */
  remove(id: number): void {
    const { text, pattern } = this.get(id);
    this.unshare();
    (pattern ? this.patterns : this.plain).delete(text);
    (pattern ? this.patternTree : this.plainTree)?.set(text, NONE);
    this.parts?.remove(id);
  }

  copy(): NameTable {
    const copy = new NameTable();
    copy.entities = this.entities;
    copy.plain = this.plain;
    copy.isShared = this.isShared = true;
    copy.parts = this.parts?.copy();
    for (const [text, id] of this.patterns) {
      copy.patterns.set(text, id);
      copy.patternTree.set(text, id);
    }
    return copy;
  }

  private unshare(): void {
    if (!this.isShared) return;
    checkMemory("the policy's names", this.size);
    this.entities = this.entities.slice();
    this.plain = new Map(this.plain);
    this.isShared = false;
  }
}
