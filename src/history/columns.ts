import { foldName } from "../files/table/rows.js";
import { detached } from "../source/detached.js";
import { type Column, fieldNames, Mapper } from "./mapping.js";
import type { ReplayOptions } from "./options.js";
import { UNWANTED } from "./readers/records.js";

// Keys can be ids, new in every record, so only so many are remembered.
const MOST_NAMES = 2000;
const MOST_NESTED = 32;

/** The columns of one file, as far as it has been read. */
export class Columns {
  /** The names of those whose values are read, by slot. */
  readonly wanted: (string | undefined)[] = [];
  readonly mapper: Mapper;
  /** Those that could give a field or a wanted attribute. */
  readonly candidates: Column[] = [];
  /** The slots of the columns that lie inside another, by that one's folded name: `user.id` under `user`. */
  readonly nested = new Map<string, number[]>();
  private readonly names = new Set<string>();
  private readonly slots = new Map<string, number>();
  private readonly fieldNames: ReadonlySet<string>;
  private readonly parentNames: readonly string[];
  private readonly attributeNames: ReadonlySet<string>;

  constructor(
    path: string,
    private readonly options: ReplayOptions,
  ) {
    this.fieldNames = fieldNames(options);
    this.parentNames = [...this.fieldNames].map((name) => `${name}.`).sort();
    this.attributeNames = new Set(options.attributes.map(({ name }) => foldName(name)));
    this.mapper = new Mapper(path, this.candidates, this.names, options);
  }

  couldBeField(name: string): boolean {
    return this.fieldNames.has(foldName(name));
  }

  /** A table's slots are its columns' places. Every pass over the file gives the same header. */
  takeHeader(names: readonly string[]): void {
    if (this.names.size > 0) return;
    names.forEach((name, slot) => {
      if (name === "") return;
      this.names.add(name);
      this.want(name, slot);
    });
  }

  slotOf(column: string): number {
    const known = this.slots.get(column);
    if (known !== undefined) return known;
    const name = detached(column);
    const slot = this.want(name, this.wanted.length) ? this.wanted.length - 1 : UNWANTED;
    const room = this.names.size < MOST_NAMES && name.length < 1000;
    if (room) this.names.add(name);
    if (room || slot !== UNWANTED) this.slots.set(name, slot);
    return slot;
  }

  private want(name: string, slot: number): boolean {
    const column = { name, folded: foldName(name), slot };
    const candidate = this.fieldNames.has(column.folded) || this.attributeNames.has(column.folded);
    // A name has endless spellings, and more than a few of them are an error in any case.
    const kept = candidate && this.candidates.length < MOST_NAMES + this.attributeNames.size;
    const parent = this.parentNames.findLast((each) => column.folded.startsWith(each))?.slice(0, -1) ?? "";
    const inside = parent !== "" && (this.nested.get(parent)?.length ?? 0) < MOST_NESTED;
    if (kept) this.candidates.push(column);
    if (inside) this.nested.set(parent, [...(this.nested.get(parent) ?? []), slot]);
    if (!kept && !inside && !this.options.keepFields) return false;
    this.wanted[slot] = name;
    return true;
  }
}
