// Names that are made of parts, each a value or "any", such as `get@prod`, which lies under both `get` and `@prod`.
//
// Prefix patterns form a tree, so every text has one closest pattern, which decides for it. Names with parts can
// overlap instead. The table therefore holds the overlap of any two of its names as a name too. Then every request
// again has one closest name, and the evaluator needs to know nothing of parts.

import { detached } from "../source/detached.js";
import type { PartSpelling, Parts } from "../syntax/kubernetes-names.js";

const MOST_REMEMBERED = 50_000;

/** A level for each part. The last holds the entities. */
type Branch = Map<string | undefined, Branch | number>;

export class PartIndex {
  private readonly root: Branch = new Map();
  private readonly parts = new Map<number, Parts>();
  /** The values that any name has as its last part. */
  private readonly lastParts = new Set<string | undefined>();
  /** What `locate` found, for whole texts and for their starts up to the last part. */
  private readonly byText = new Map<string, number>();
  private readonly byStart = new Map<string, number>();

  constructor(
    readonly spelling: PartSpelling,
    /** Whether a name is the policy's own, such as a group, and so has no parts however it is spelt. */
    readonly isPlain: (text: string) => boolean,
  ) {}

  read(text: string): Parts | undefined {
    return this.isPlain(text) ? undefined : this.spelling.read(text);
  }

  readStart(text: string): Parts | undefined {
    return this.isPlain(text) ? undefined : this.spelling.readStart(text);
  }

  /** The names that must all be declared for this one to be, if it has parts. */
  declaredBy(text: string): string[] | undefined {
    const parts = this.read(text);
    return parts && this.spelling.declaredBy(parts);
  }

  partsOf(id: number): Parts | undefined {
    return this.parts.get(id);
  }

  /** The entity that decides for an event's text. */
  locate(text: string): number | undefined {
    if (this.isPlain(text)) return undefined;
    // A log has many objects and few kinds, so the answer is remembered by the kind, unless the object is mentioned.
    const mark = text.indexOf(this.spelling.lastMark);
    const isMentioned = mark < 0 || this.lastParts.has(text.slice(mark + 1));
    const key = isMentioned ? text : text.slice(0, mark + 1);
    const known = isMentioned ? this.byText : this.byStart;
    let id = known.get(key);
    if (id !== undefined) return id;
    const parts = this.spelling.readRequest(text);
    id = parts && this.closest(parts);
    if (id !== undefined && known.size < MOST_REMEMBERED) known.set(detached(key), id);
    return id;
  }

  /** The narrowest entity that holds all of a name. It is the first found if values are tried before "any". */
  closest(parts: Parts, branch: Branch | number = this.root, level: number = 0): number | undefined {
    if (typeof branch !== "object") return branch;
    const exact = parts[level] === undefined ? undefined : branch.get(parts[level]);
    const found = exact === undefined ? undefined : this.closest(parts, exact, level + 1);
    const wide = found === undefined ? branch.get(undefined) : undefined;
    return wide === undefined ? found : this.closest(parts, wide, level + 1);
  }

  /** The entities that hold all of a name, itself included. */
  above(parts: Parts): number[] {
    return this.search(parts, (branch, value) => (value === undefined ? [branch.get(value)] : either(branch, value)));
  }

  /** The entities that a name holds, itself included. */
  below(parts: Parts): number[] {
    return this.search(parts, (branch, value) => (value === undefined ? branch.values() : [branch.get(value)]));
  }

  /** What a name has in common with each entity that it overlaps. */
  overlaps(parts: Parts): Parts[] {
    const met = this.search(parts, (branch, value) => (value === undefined ? branch.values() : either(branch, value)));
    return met.map((id) => (this.parts.get(id) as Parts).map((value, level) => value ?? parts[level]));
  }

  add(id: number, parts: Parts): void {
    this.forget();
    this.parts.set(id, parts);
    this.lastParts.add(parts.at(-1));
    this.lastBranch(parts).set(parts.at(-1), id);
  }

  remove(id: number): void {
    const parts = this.parts.get(id);
    if (parts) this.lastBranch(parts).delete(parts.at(-1));
    this.parts.delete(id);
    this.forget();
  }

  copy(): PartIndex {
    const copy = new PartIndex(this.spelling, this.isPlain);
    for (const [id, parts] of this.parts) copy.add(id, parts);
    return copy;
  }

  private forget(): void {
    if (this.byText.size > 0) this.byText.clear();
    if (this.byStart.size > 0) this.byStart.clear();
  }

  private lastBranch(parts: Parts): Branch {
    let branch = this.root;
    for (const value of parts.slice(0, -1)) {
      if (!branch.has(value)) branch.set(value, new Map());
      branch = branch.get(value) as Branch;
    }
    return branch;
  }

  private search(
    parts: Parts,
    follow: (branch: Branch, value: string | undefined) => Iterable<Branch | number | undefined>,
  ): number[] {
    let found: (Branch | number)[] = [this.root];
    for (const value of parts) {
      const next: (Branch | number)[] = [];
      for (const branch of found)
        for (const each of follow(branch as Branch, value)) if (each !== undefined) next.push(each);
      found = next;
    }
    return found as number[];
  }
}

function either(branch: Branch, value: string): (Branch | number | undefined)[] {
  return [branch.get(value), branch.get(undefined)];
}
