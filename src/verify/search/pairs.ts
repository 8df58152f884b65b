// The cheap over-approximation: which facts can ever hold, and which two facts about one principal can hold together.
// It takes polynomial time, and proves most separations of duty without a search.
import { entry, listsBy } from "../../source/multimap.js";
import type { Budget } from "./budget.js";
import { atLeast, FALSE, type Fact, type Formula, TRUE } from "./formula.js";
import { type Change, keyOf, type Move, type Problem, type Slice } from "./problem.js";

type Bits = Uint32Array;

function has(bits: Bits, bit: number): boolean {
  return ((bits[bit >> 5] as number) & (1 << bit)) !== 0;
}

function put(bits: Bits, bit: number, value: boolean): void {
  bits[bit >> 5] = value ? (bits[bit >> 5] as number) | (1 << bit) : (bits[bit >> 5] as number) & ~(1 << bit);
}

/** For some facts of one owner, the pairs of values that may occur in one state. Fact `i` has the bits `2i` and `2i + 1`. */
class Table {
  readonly reached: Bits;
  /** The last round in which a pair was added. */
  grewIn = -1;
  private readonly rows: Bits[] = [];

  constructor(facts: readonly Fact[]) {
    this.reached = new Uint32Array(Math.ceil(facts.length / 16));
    facts.forEach(({ initial }, at) => {
      put(this.reached, 2 * at + Number(initial), true);
    });
    for (let bit = 0; bit < 2 * facts.length; bit++) {
      this.rows.push(has(this.reached, bit) ? this.reached.slice() : new Uint32Array(this.reached.length));
    }
  }

  row(bit: number): Bits {
    return this.rows[bit] as Bits;
  }

  add(bit: number, partners: Bits, round: number): void {
    const row = this.row(bit);
    put(this.reached, bit, true);
    for (let word = 0; word < row.length; word++) {
      let fresh = (partners[word] as number) & ~(row[word] as number);
      if (fresh !== 0) this.grewIn = round;
      row[word] = (row[word] as number) | fresh;
      for (; fresh !== 0; fresh &= fresh - 1) put(this.row(32 * word + 31 - Math.clz32(fresh & -fresh)), bit, true);
    }
  }
}

class Pairs<Event> {
  /** By the fact's id. One with no table is followed alone. */
  private readonly tableOf: (Table | undefined)[];
  private readonly bits: Int32Array;
  private readonly changes: Uint8Array;
  /** By the formula's id: the table that has all its facts, or null. */
  private readonly homes: (Table | null | undefined)[];
  /** By the formula's id: the round in which it was last found impossible, or `Infinity` once it is possible. */
  private readonly verdicts: number[];
  private round = 0;
  private grew = true;

  constructor(
    private readonly slice: Slice<Event>,
    tableSize: number,
    private readonly budget: Budget,
  ) {
    const { factCount, size } = slice.formulas;
    this.tableOf = new Array(factCount);
    this.bits = new Int32Array(factCount);
    this.changes = new Uint8Array(factCount);
    this.homes = new Array(size);
    this.verdicts = new Array(size).fill(-1);
    for (const owned of listsBy(slice.facts, ({ owner }) => owner).values()) {
      const facts = owned.slice(0, tableSize);
      const table = new Table(facts);
      budget.spend(facts.length);
      for (const [at, { id }] of facts.entries()) [this.tableOf[id], this.bits[id]] = [table, 2 * at];
    }
    this.saturate();
  }

  /** False only if the formula holds in no state that can be reached. */
  readonly isPossible = (formula: Formula): boolean => {
    const { fact, value, parts, need, id } = formula;
    if (fact) return value === fact.initial || this.changes[fact.id] === 1;
    const known = this.verdicts[id] ?? -1;
    if (known >= this.round) return known === Infinity;
    const fits = (table: Table): boolean => this.fits(formula, table, this.partners(formula, table));
    const possible = atLeast(need, parts, this.isPossible) && (!formula.isAnd || this.tablesIn(formula).every(fits));
    this.verdicts[id] = possible ? Infinity : this.round;
    return possible;
  };

  private saturate(): void {
    const { formulas, moves } = this.slice;
    /** For a move whose changes were all possible, the last round in which it was applied. */
    const applied = new Int32Array(moves.length).fill(-1);
    for (; this.grew; this.round++) {
      this.grew = false;
      this.budget.spend(moves.length / 16);
      moves.forEach(({ guard, changes }, index) => {
        // A verdict lasts for its round, so even a pair from earlier in that round may not have been seen.
        let grewIn = -1;
        for (const { fact } of changes) grewIn = Math.max(grewIn, this.tableOf[fact.id]?.grewIn ?? -1);
        if ((applied[index] as number) > grewIn || !this.isPossible(guard)) return;
        this.budget.spend(changes.length);
        const possible = changes.filter(
          ({ when }) => this.isPossible(when) && this.isPossible(formulas.and(guard, when)),
        );
        for (const change of possible) this.apply(formulas.and(guard, change.when), change, possible);
        if (possible.length === changes.length) applied[index] = this.round;
      });
    }
  }

  private apply(condition: Formula, { fact, value, when }: Change, all: readonly Change[]): void {
    const table = this.tableOf[fact.id];
    if (value !== fact.initial && this.changes[fact.id] === 0) [this.changes[fact.id], this.grew] = [1, true];
    if (!table) return;
    const partners = this.partners(condition, table).slice();
    const beside = all.filter((other) => this.tableOf[other.fact.id] === table);
    for (const other of beside) {
      if (other.when === TRUE || other.when === when) put(partners, this.bitOf(other.fact, !other.value), false);
    }
    for (const other of beside) put(partners, this.bitOf(other.fact, other.value), true);
    put(partners, this.bitOf(fact, !value), false);
    table.add(this.bitOf(fact, value), partners, this.round);
    this.grew ||= table.grewIn === this.round;
  }

  /** The values in a table that may occur while the formula holds. */
  private partners(formula: Formula, table: Table): Bits {
    if (!this.concerns(formula, table)) return table.reached;
    if (formula.fact) return table.row(this.bitOf(formula.fact, formula.value));
    const { isAnd } = formula;
    const bits = isAnd ? table.reached.slice() : new Uint32Array(table.reached.length);
    for (const part of formula.parts) {
      if (!isAnd && !this.isPossible(part)) continue;
      const more = this.partners(part, table);
      for (let word = 0; word < bits.length; word++) {
        const [a, b] = [bits[word] as number, more[word] as number];
        bits[word] = isAnd ? a & b : a | b;
      }
    }
    return bits;
  }

  /** Whether the formula can hold with only these values of a table. */
  private fits(formula: Formula, table: Table, bits: Bits): boolean {
    if (!this.concerns(formula, table)) return true;
    if (formula.fact) return has(bits, this.bitOf(formula.fact, formula.value));
    return atLeast(formula.need, formula.parts, (part) => this.fits(part, table, bits));
  }

  /** A choice among several owners, such as "someone is an admin", is taken to say nothing of any one of them. */
  private concerns(formula: Formula, table: Table): boolean {
    const home = this.homeOf(formula);
    return home ? home === table : formula.isAnd;
  }

  private tablesIn(formula: Formula): Table[] {
    const home = this.homeOf(formula);
    if (home) return [home];
    const found: Table[] = [];
    for (const part of formula.isAnd ? formula.parts : []) {
      for (const table of this.tablesIn(part)) if (!found.includes(table)) found.push(table);
    }
    return found;
  }

  private homeOf({ fact, parts, id }: Formula): Table | null {
    if (fact) return this.tableOf[fact.id] ?? null;
    if (this.homes[id] === undefined) {
      const first = parts[0] ? this.homeOf(parts[0]) : null;
      this.homes[id] = first && parts.every((part) => this.homeOf(part) === first) ? first : null;
    }
    return this.homes[id];
  }

  private bitOf({ id }: Fact, value: boolean): number {
    return (this.bits[id] as number) + Number(value);
  }
}

/**
 * The same problem, without the facts that never change, the moves that never happen, or any move twice.
 * @param tableSize Pairs are followed among so many of each owner's facts, those that are closest to the goal.
 */
export function withoutImpossible<Event>(slice: Slice<Event>, tableSize: number, budget: Budget): Problem<Event> {
  const { formulas } = slice;
  const pairs = new Pairs(slice, tableSize, budget);
  const done = new Map<Formula, Formula>();
  const replace = (part: Formula): Formula | undefined => {
    if (!pairs.isPossible(part)) return FALSE;
    return part.fact && (pairs.isPossible(formulas.not(part)) ? part : TRUE);
  };
  const simpler = (formula: Formula): Formula => formulas.rewrite(formula, replace, done);
  const moves = new Map<string, Move<Event>>();
  for (const move of slice.moves) {
    budget.spend(move.changes.length);
    const guard = simpler(move.guard);
    if (guard === FALSE) continue;
    const changes = move.changes
      .map((change) => (change.when === TRUE ? change : { ...change, when: simpler(change.when) }))
      .filter(({ when }) => when !== FALSE);
    const simple = { event: move.event, expires: move.expires, guard, changes };
    entry(moves, keyOf(simple), () => simple);
  }
  return { formulas, goal: simpler(slice.goal), moves: [...moves.values()] };
}
