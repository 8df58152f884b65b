// The columns of one file, and the slot in which a reader puts the value of each that is wanted.
import { foldName } from "../../files/table/rows.js";
import { detached } from "../../source/detached.js";
import type { Value } from "../../source/event.js";
import { LIST_MARK, type RecordSink, type Slots, UNWANTED } from "../readers/records.js";

// Keys can be ids, new in every record, so only so many are remembered.
const MOST_NAMES = 2000;
const MOST_NESTED = 32;
const MOST_SAMPLED = 300;
const LIST_INDEX = /(?<=\.)\d+(?=\.|$)/g;

/** In a path, a step `_` stands for each item of a list, as in `target._.id`. */
const EACH_ITEM = /(?<=\.)_(?=\.|$)/;

/** The path of each item that a column has, if it is a list. */
export function itemsOf(path: string): string {
  return EACH_ITEM.test(path) ? path : `${path}._`;
}

export interface Column {
  readonly name: string;
  readonly folded: string;
  readonly slot: number;
}

/** Finds a column in each record by its name. It fills up as the file shows columns that fit. */
export class Lookup {
  /** The exact name first, and then other spellings of it. */
  readonly slots: number[] = [];
  /** For a name with a step `_`: the slot for each item of that list. */
  readonly items: (number | undefined)[] | undefined;
  /** The slot of that list's `LIST_MARK`. */
  mark = UNWANTED;

  constructor(readonly name: string) {
    this.items = EACH_ITEM.test(name) ? [] : undefined;
  }

  get found(): boolean {
    return (this.items ?? this.slots).length > 0;
  }

  /** `item` says which item a `_` stands for. With -1 it is the first that has a value. */
  valueIn(slots: Slots, item: number = -1): Value | undefined {
    const { items } = this;
    if (items && item >= 0) return slots[items[item] ?? UNWANTED];
    for (const slot of items ?? this.slots) {
      const value = slot === undefined ? undefined : slots[slot];
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Undefined if the record has no item. */
  itemsIn(slots: Slots): string[] | undefined {
    let found: string[] | undefined;
    for (const slot of this.items ?? []) {
      const value = slot === undefined ? undefined : slots[slot];
      if (value === undefined) continue;
      found ??= [];
      found.push(String(value));
    }
    return found;
  }
}

export class Columns {
  /** The names of those whose values are read, by slot. */
  readonly wanted: (string | undefined)[] = [];
  /** Those that could give a field or a wanted attribute, when no `log` says which does. */
  readonly candidates: Column[] = [];
  /** The slots of the columns that lie inside a candidate for a field, by its folded name: `user.id` under `user`. */
  readonly nested = new Map<string, number[]>();
  /** All columns, or the first many, for messages. */
  readonly names = new Set<string>();
  /** The file names its columns at its top, so every one has a slot. */
  hasHeader = false;
  /** A column that a reader was told is unwanted may be wanted by now. */
  private stale = false;
  private sampling = false;
  private readonly slots = new Map<string, number>();
  /** By folded name, with `*` for a step `_`, which folding would drop. */
  private readonly lookups = new Map<string, Lookup[]>();
  /** The folded paths that lead to a wanted column, with `*` for each index. */
  private readonly paths = new Set<string>();
  private readonly parentNames: readonly string[];

  /** Both sets hold folded names. */
  constructor(
    private readonly fieldNames: ReadonlySet<string>,
    private readonly attributeNames: ReadonlySet<string>,
    private readonly keepAll: boolean,
  ) {
    this.parentNames = [...fieldNames].map((name) => `${name}.`).sort();
    for (const name of [...fieldNames, ...attributeNames]) if (name.includes(".")) this.addPaths(name);
  }

  /** A table's slots are its columns' places. */
  takeHeader(names: readonly string[]): void {
    this.hasHeader = true;
    names.forEach((name, slot) => {
      if (name === "") return;
      this.names.add(name);
      this.want(name, slot);
      this.wanted[slot] = name;
    });
  }

  slotOf(column: string): number {
    const known = this.slots.get(column);
    if (known !== undefined) return known;
    const name = detached(column);
    const slot = this.want(name, this.wanted.length) ? this.wanted.push(name) - 1 : UNWANTED;
    const room = this.names.size < MOST_NAMES && name.length < 1000 && !name.endsWith(LIST_MARK);
    if (room) this.names.add(name);
    if (room || slot !== UNWANTED) this.slots.set(name, slot);
    return slot;
  }

  wantsInside(path: string): ReturnType<RecordSink["wantsInside"]> {
    const folded = foldName(path).replace(LIST_INDEX, "*");
    if (this.paths.has(`${folded}.*`)) return "every item";
    const inField = this.parentNames.some((parent) => `${folded}.`.startsWith(parent));
    return this.keepAll || this.paths.has(folded) || inField ? "some" : "nothing";
  }

  /** Makes a column wanted, if the file has it or comes to have it. */
  find(name: string): Lookup {
    const folded = foldName(name.replace(EACH_ITEM, "*"));
    const alike = this.lookups.get(folded) ?? [];
    const known = alike.find((each) => each.name === name);
    if (known) return known;
    const lookup = new Lookup(name);
    this.lookups.set(folded, [...alike, lookup]);
    this.addPaths(folded);
    this.wanted.forEach((column, slot) => {
      if (column !== undefined) this.file(column, foldName(column), slot, lookup);
    });
    this.stale = true;
    return lookup;
  }

  /** Makes the first many columns wanted, so that a message can show their values. */
  sample(): void {
    this.stale ||= !this.sampling;
    this.sampling = true;
  }

  /** Whether more columns have become wanted since the last call, so that the last record may lack some. */
  refresh(): boolean {
    if (!this.stale) return false;
    this.stale = false;
    const unwanted = [...this.slots].filter(([, slot]) => slot === UNWANTED);
    for (const [name] of unwanted) this.slots.delete(name);
    return !this.hasHeader;
  }

  private addPaths(folded: string): void {
    const steps = folded.replace(LIST_INDEX, "*").split(".");
    for (let count = 1; count <= steps.length; count++) this.paths.add(steps.slice(0, count).join("."));
  }

  private want(name: string, slot: number): boolean {
    const folded = foldName(name);
    if (name.endsWith(LIST_MARK)) return this.file(name, folded, slot, undefined);
    const candidate = this.fieldNames.has(folded) || this.attributeNames.has(folded);
    // A name has endless spellings, and more than a few of them are an error in any case.
    const kept = candidate && this.candidates.length < MOST_NAMES + this.attributeNames.size;
    const parent = folded.includes(".") ? this.parentNames.findLast((each) => folded.startsWith(each)) : undefined;
    const siblings = parent === undefined ? undefined : (this.nested.get(parent.slice(0, -1)) ?? []);
    const inside = siblings !== undefined && siblings.length < MOST_NESTED;
    if (kept) this.candidates.push({ name, folded, slot });
    if (inside) this.nested.set((parent as string).slice(0, -1), [...siblings, slot]);
    const sought = this.lookups.size > 0 && this.file(name, folded, slot, undefined);
    return kept || inside || sought || this.keepAll || (this.sampling && slot < MOST_SAMPLED);
  }

  /** Tells the lookups that fit a column, or only one of them, where its values are. */
  private file(name: string, folded: string, slot: number, only: Lookup | undefined): boolean {
    const fitting = (key: string): Lookup[] => (this.lookups.get(key) ?? []).filter((each) => (only ?? each) === each);
    if (name.endsWith(LIST_MARK)) {
      const lists = fitting(`${folded.slice(0, -LIST_MARK.length)}.*`);
      for (const list of lists) list.mark = slot;
      return lists.length > 0;
    }
    let sought = false;
    for (const { slots, name: exact } of fitting(folded)) {
      if (name === exact) slots.unshift(slot);
      else if (slots.length < MOST_NESTED) slots.push(slot);
      sought ||= slots.includes(slot);
    }
    if (!/\.\d/.test(folded)) return sought;
    for (const { 0: digits, index } of folded.matchAll(LIST_INDEX)) {
      // A longer number is a key, such as an account's.
      if (digits.length > 6) continue;
      for (const { items } of fitting(`${folded.slice(0, index)}*${folded.slice(index + digits.length)}`)) {
        if (items) items[Number(digits)] = slot;
        sought = true;
      }
    }
    return sought;
  }
}
