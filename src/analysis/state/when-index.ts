// Finds the `when` categories that a principal may be in, without testing those that its attributes rule out.
import type { When } from "../../compile/policy.js";
import type { Value } from "../../source/event.js";
import { append } from "../../source/multimap.js";
import { type Needs, needsOf } from "../clues/clue.js";
import { ClueIndex } from "../clues/clue-index.js";

type Attributes = ReadonlyMap<string, Value>;

export class WhenIndex {
  /** A `when` is under the rarest attribute that it cannot do without, or if there is none, under all that it reads. */
  private readonly byAttribute = new Map<string, ClueIndex<Attributes, When>>();
  private readonly readerCounts = new Map<string, number>();
  private readonly places: ReadonlyMap<When, number>;

  constructor(
    whens: readonly When[],
    /** Those that hold with no attribute at all, and so are candidates for everyone. */
    private readonly vacuous: ReadonlySet<When>,
  ) {
    const { readerCounts } = this;
    this.places = new Map(whens.map((when, place) => [when, place]));
    for (const name of whens.flatMap((when) => when.attributes)) {
      readerCounts.set(name, (readerCounts.get(name) ?? 0) + 1);
    }
    const lists = new Map<string, When[]>();
    for (const when of whens.filter((each) => !vacuous.has(each))) {
      const [rarest] = required(when).sort((a, b) => Number(readerCounts.get(a)) - Number(readerCounts.get(b)));
      for (const name of rarest === undefined ? when.attributes : [rarest]) append(lists, name, when);
    }
    for (const [name, list] of lists) {
      const needs = ({ condition, attributes }: When): Needs<Attributes> =>
        needsOf(condition, (at) => ({ name: String(attributes[at]), read: (own) => own.get(String(attributes[at])) }));
      this.byAttribute.set(name, new ClueIndex(list, needs));
    }
  }

  /** Whether any `when` reads an attribute. */
  reads(name: string): boolean {
    return this.readerCounts.has(name);
  }

  /** The vacuous ones first. Then by the principal's first attribute that each reads, and then in source order. */
  candidates(own: Attributes | undefined): When[] {
    const found = new Set<When>();
    for (const name of own?.keys() ?? []) {
      for (const when of this.byAttribute.get(name)?.candidates(own as Attributes) ?? []) found.add(when);
    }
    if (found.size < 2) return [...this.vacuous, ...found];
    const ranks = new Map([...(own?.keys() ?? [])].map((name, rank) => [name, rank]));
    const ranked = [...found].map((when) => ({
      when,
      rank: when.attributes.reduce((least, name) => Math.min(least, ranks.get(name) ?? least), ranks.size),
      place: this.places.get(when) as number,
    }));
    ranked.sort((a, b) => a.rank - b.rank || a.place - b.place);
    return [...this.vacuous, ...ranked.map(({ when }) => when)];
  }
}

/** The attributes without which a `when` cannot hold. */
function required({ condition, attributes }: When): string[] {
  const compared = condition.tests.flatMap(({ test }) => (test.kind === "compare" ? test : []));
  return [...condition.binders, ...compared].flatMap(({ left }) =>
    left.of === "attribute" ? (attributes[left.index] as string) : [],
  );
}
