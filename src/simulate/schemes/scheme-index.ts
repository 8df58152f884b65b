import type { PolicyState } from "../../analysis/state/policy-state.js";
import { isFixed } from "../../compile/form.js";
import { NONE } from "../../compile/name-table.js";
import type { Scheme, SchemePattern } from "../../compile/policy.js";
import { PrefixTree } from "../../compile/prefix-tree.js";
import type { HistoryEvent } from "../../source/event.js";

const PLACES = [
  ["subject", "principal"],
  ["action", "action"],
  ["resource", "resource"],
] as const;

/** Something that an event must have to match a scheme. */
type Clue =
  | { readonly by: "entity"; readonly at: number; readonly key: number }
  | { readonly by: "prefix" | "attribute"; readonly at: number; readonly key: string };

/** Finds the few schemes that an event may match, among thousands. Each is filed under its rarest clue. */
export class SchemeIndex {
  private readonly always: Scheme[] = [];
  private readonly shelves: Scheme[][] = [];
  private readonly entities = PLACES.map(() => new Map<number, number>());
  private readonly prefixes = PLACES.map(() => new PrefixTree());
  private readonly attributes = new Map<number, Map<string, number>>();

  constructor(
    private readonly state: PolicyState,
    schemes: readonly Scheme[],
  ) {
    const label = ({ by, at, key }: Clue): string => `${by} ${at} ${key}`;
    const options = schemes.map(({ pattern }) => (pattern ? cluesOf(pattern) : []));
    const counts = new Map<string, number>();
    for (const clue of options.flat(2)) counts.set(label(clue), (counts.get(label(clue)) ?? 0) + 1);
    const crowd = (clues: Clue[]): number => clues.reduce((sum, clue) => sum + (counts.get(label(clue)) ?? 0), 0);
    const shelfNumbers = new Map<string, number>();
    schemes.forEach((scheme, position) => {
      const [rarest] = (options[position] ?? []).sort((a, b) => crowd(a) - crowd(b));
      if (!rarest) this.always.push(scheme);
      for (const clue of rarest ?? []) {
        const shelf = shelfNumbers.get(label(clue)) ?? this.addShelf(clue);
        shelfNumbers.set(label(clue), shelf);
        this.shelves[shelf]?.push(scheme);
      }
    });
  }

  /** In source order. */
  candidates(event: HistoryEvent, ids: readonly number[]): Scheme[] {
    const shelves: number[] = [];
    PLACES.forEach(([place, kind], at) => {
      const byEntity = this.entities[at] as Map<number, number>;
      const id = ids[at] as number;
      if (id !== NONE && byEntity.size > 0) {
        for (const key of this.state.entities(kind).order.aboveAmong(id, byEntity))
          shelves.push(byEntity.get(key) as number);
      }
      const text = event[place];
      if (text !== undefined) this.prefixes[at]?.longest(text, shelves);
    });
    for (const [attribute, byValue] of this.attributes) {
      const shelf = byValue.get(String(event.values[attribute]));
      if (shelf !== undefined) shelves.push(shelf);
    }
    if (shelves.length === 0) return this.always;
    if (shelves.length === 1 && this.always.length === 0) return this.shelves[shelves[0] as number] as Scheme[];
    const found = new Set(this.always.concat(shelves.flatMap((shelf) => this.shelves[shelf] ?? [])));
    return [...found].sort((a, b) => a.index - b.index);
  }

  private addShelf(clue: Clue): number {
    const shelf = this.shelves.push([]) - 1;
    if (clue.by === "entity") this.entities[clue.at]?.set(clue.key, shelf);
    else if (clue.by === "prefix") this.prefixes[clue.at]?.set(clue.key, shelf);
    else this.attributes.set(clue.at, (this.attributes.get(clue.at) ?? new Map<string, number>()).set(clue.key, shelf));
    return shelf;
  }
}

/** Lists of clues. A matching event has at least one clue of each list. */
function cluesOf(pattern: SchemePattern): Clue[][] {
  const lists: Clue[][] = [];
  PLACES.forEach(([name], at) => {
    const place = pattern[name];
    if (place && "entities" in place)
      lists.push([...new Set(place.entities)].map((key) => ({ by: "entity", at, key })));
    else if (place?.form.literals[0]) lists.push([{ by: "prefix", at, key: place.form.literals[0] }]);
  });
  for (const { test } of pattern.where?.tests ?? []) {
    if (test.kind !== "compare" || test.comparator !== "==" || test.left.of !== "attribute") continue;
    const { left, right } = test;
    // An event that lacks an attribute which the scheme binds must still be seen, to count as incomplete.
    const binds = pattern.where?.binders.some((binder) => binder.left.index === left.index);
    if (typeof right !== "object" || !isFixed(right) || right.pattern || binds) continue;
    lists.push([{ by: "attribute", at: left.index, key: right.literals[0] as string }]);
  }
  return lists;
}
