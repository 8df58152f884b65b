// Finds the few conditions, among thousands, that an input may meet. Each is filed under its rarest clue, and a
// crowded bucket is divided again by the clues that remain. What is found must still be tested.
import { NONE } from "../../compile/name-table.js";
import { PrefixTree } from "../../compile/prefix-tree.js";
import { entry } from "../../source/multimap.js";
import { numberIn } from "../../source/number.js";
import type { Clue, Field, Needs } from "./clue.js";

/** Up to this many, testing each is faster than looking them up. */
const FEW = 8;
/** An item may be in several buckets at each level, so more levels could take much memory. */
const DEEPEST = 3;

export class ClueIndex<Input, Item> {
  private readonly root = new Bucket<Input, Item>(0);
  private readonly ranks = new Map<Item, number>();

  constructor(items: readonly Item[], needsOf: (item: Item) => Needs<Input>) {
    for (const item of items) {
      this.ranks.set(item, this.ranks.size);
      this.root.add(item, items.length > FEW ? needsOf(item) : []);
    }
  }

  /** In the order in which the items were given. */
  candidates(input: Input): readonly Item[] {
    const lists: Item[][] = [];
    this.root.collect(input, lists);
    if (lists.length < 2) return lists[0] ?? [];
    const { ranks } = this;
    return [...new Set(lists.flat())].sort((a, b) => (ranks.get(a) as number) - (ranks.get(b) as number));
  }
}

/** The items that share some clues. */
class Bucket<Input, Item> {
  private items: Item[] = [];
  /** Beside `items`, until the bucket is first searched and divided. */
  private needs: Needs<Input>[] | undefined = [];
  private fields: FieldIndex<Input, Item>[] = [];

  constructor(private readonly depth: number) {}

  add(item: Item, needs: Needs<Input>): void {
    if (this.items.at(-1) === item) return;
    this.items.push(item);
    this.needs?.push(needs);
  }

  collect(input: Input, into: Item[][]): void {
    if (this.needs && this.items.length > FEW && this.depth < DEEPEST) this.divide(this.needs);
    this.needs = undefined;
    if (this.items.length > 0) into.push(this.items);
    for (const field of this.fields) field.collect(input, into);
  }

  private divide(allNeeds: readonly Needs<Input>[]): void {
    const costOf = costsAmong(allNeeds);
    const fields = new Map<string, FieldIndex<Input, Item>>();
    this.items = this.items.filter((item, at) => {
      const [rarest, ...rest] = (allNeeds[at] as Needs<Input>).toSorted((a, b) => costOf(a) - costOf(b));
      for (const clue of rarest ?? []) {
        entry(fields, clue.field.name, () => new FieldIndex(clue.field, this.depth + 1)).add(clue, item, rest);
      }
      return !rarest;
    });
    this.fields = [...fields.values()];
  }
}

/** Estimates the work for each input if an item is filed under a list of clues. */
function costsAmong<Input>(allNeeds: readonly Needs<Input>[]): (clues: Clue<Input>[]) => number {
  const labelOf = (clue: Clue<Input>): string => `${keyOf(clue)} ${clue.field.name}`;
  const [sharing, reading] = [new Map<string, number>(), new Map<string, number>()];
  for (const clue of allNeeds.flat(2)) {
    sharing.set(labelOf(clue), (sharing.get(labelOf(clue)) ?? 0) + 1);
    reading.set(clue.field.name, (reading.get(clue.field.name) ?? 0) + 1);
  }
  const costOf = (clue: Clue<Input>): number => {
    const readers = reading.get(clue.field.name) as number;
    const isOpenEnded = clue.kind === "between" && clue.high - clue.low === Number.POSITIVE_INFINITY;
    const found = Math.max(sharing.get(labelOf(clue)) as number, isOpenEnded ? readers / 2 : 0);
    // Every field in use is read for every input, so one that few items share is dear.
    return found + allNeeds.length / readers;
  };
  return (clues) => clues.reduce((sum, clue) => sum + costOf(clue), 0);
}

function keyOf<Input>(clue: Clue<Input>): string {
  if (clue.kind === "between") return `${clue.kind} ${clue.low} ${clue.high}`;
  return `${clue.kind} ${clue.kind === "under" ? clue.entity : clue.text}`;
}

/** The buckets of all clues about one field. */
class FieldIndex<Input, Item> {
  private readonly buckets: Bucket<Input, Item>[] = [];
  /** These give places in `buckets`. */
  private readonly places = new Map<string, number>();
  private readonly entities = new Map<number, number>();
  private readonly texts = new Map<string, number>();
  private starts: PrefixTree | undefined;
  private parts: PrefixTree | undefined;
  private ranges: Ranges | undefined;
  private readonly missing: Bucket<Input, Item>;
  private readonly notANumber: Bucket<Input, Item>;

  constructor(
    private readonly field: Field<Input>,
    private readonly depth: number,
  ) {
    this.missing = new Bucket(depth);
    this.notANumber = new Bucket(depth);
  }

  add(clue: Clue<Input>, item: Item, rest: Needs<Input>): void {
    this.buckets[entry(this.places, keyOf(clue), () => this.newBucket(clue))]?.add(item, rest);
    if (clue.orMissing) this.missing.add(item, rest);
    if (clue.kind === "between") this.notANumber.add(item, rest);
  }

  collect(input: Input, into: Item[][]): void {
    const value = this.field.read(input);
    if (this.field.isList?.(input)) {
      for (const bucket of this.buckets) bucket.collect(input, into);
      return;
    }
    if (value === undefined || value === "") this.missing.collect(input, into);
    if (value === undefined) return;
    const { order } = this.field;
    const found: number[] = [];
    if (order && value !== NONE) {
      for (const entity of order.aboveAmong(value as number, this.entities)) {
        found.push(this.entities.get(entity) as number);
      }
    }
    if (this.texts.size > 0 || this.starts || this.parts) this.findText(String(value), found);
    if (this.ranges) {
      const number = numberIn(value);
      if (number === undefined) this.notANumber.collect(input, into);
      else this.ranges.find(number, found);
    }
    for (const place of found.length > FEW ? new Set(found) : found) this.buckets[place]?.collect(input, into);
  }

  private findText(text: string, found: number[]): void {
    const place = this.texts.get(text);
    if (place !== undefined) found.push(place);
    this.starts?.longest(text, found);
    for (let at = 0; this.parts && at < text.length; at++) this.parts.longest(text.slice(at), found);
  }

  private newBucket(clue: Clue<Input>): number {
    const place = this.buckets.push(new Bucket(this.depth)) - 1;
    if (clue.kind === "under") this.entities.set(clue.entity, place);
    else if (clue.kind === "equals") this.texts.set(clue.text, place);
    else if (clue.kind === "between") {
      this.ranges ??= new Ranges();
      this.ranges.add(clue.low, clue.high, place);
    } else {
      const tree = clue.kind === "contains" ? "parts" : "starts";
      this[tree] ??= new PrefixTree();
      this[tree].set(clue.text, place);
    }
    return place;
  }
}

interface Range {
  readonly low: number;
  readonly high: number;
  readonly id: number;
  /** The highest end among the ranges of which this one is the middle. */
  highest: number;
}

/** An interval tree, laid out as a list sorted by the low ends. All ranges are added before the first search. */
class Ranges {
  private readonly list: Range[] = [];
  private isSorted = false;

  add(low: number, high: number, id: number): void {
    this.list.push({ low, high, id, highest: high });
  }

  /** Adds the ids of the ranges that hold a number. */
  find(number: number, into: number[], from: number = 0, to: number = this.list.length): void {
    if (!this.isSorted) this.sort();
    if (from >= to) return;
    const middle = (from + to) >> 1;
    const { low, high, id, highest } = this.list[middle] as Range;
    if (number > highest) return;
    this.find(number, into, from, middle);
    if (number < low) return;
    if (number <= high) into.push(id);
    this.find(number, into, middle + 1, to);
  }

  private sort(): void {
    const highestIn = (from: number, to: number): number => {
      if (from >= to) return Number.NEGATIVE_INFINITY;
      const middle = (from + to) >> 1;
      const range = this.list[middle] as Range;
      range.highest = Math.max(range.high, highestIn(from, middle), highestIn(middle + 1, to));
      return range.highest;
    };
    this.list.sort((a, b) => (a.low < b.low ? -1 : a.low > b.low ? 1 : 0));
    highestIn(0, this.list.length);
    this.isSorted = true;
  }
}
