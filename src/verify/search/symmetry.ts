// Finds the principals that are alike, so that the search need not tell them apart. Two are alike only if exchanging
// them is seen to turn every move into a move, and the goal into itself.
import { append, entry, listsBy } from "../../source/multimap.js";
import type { Budget } from "./budget.js";
import { type Fact, type Formula, forEachPart } from "./formula.js";
import { keyOf, type Move, type Slice } from "./problem.js";

/** With how many others of the same outline an owner is compared, before it is taken to be like none. */
const MOST_TRIES = 4;

/** One of several owners that are alike. */
interface Member {
  readonly group: number;
  /** The one before it in the group. */
  readonly previous: Member | undefined;
}

export class Symmetry<Event> {
  /** For the facts of each member: the member, and the fact's place among its own. */
  private readonly places = new Map<Fact, { readonly member: Member; readonly place: number }>();

  constructor(slice: Slice<Event>, budget: Budget) {
    const exchanges = new Exchanges(slice, budget);
    const owners = [...listsBy(slice.facts, ({ owner }) => owner)].flatMap(([owner, facts]) => {
      const isFixed = owner === undefined || facts.some(({ initial, timer }) => initial && timer);
      return isFixed ? [] : [facts.sort((a, b) => (a.key < b.key ? -1 : 1))];
    });
    // Facts are made in the order of the names, so the names that the policy gives come before strangers.
    owners.sort((a, b) => (a[0] as Fact).id - (b[0] as Fact).id);
    let group = 0;
    for (const candidates of listsBy(owners, (facts) => exchanges.outline(facts)).values()) {
      const groups: Fact[][][] = [];
      for (const facts of candidates) {
        const like = groups.slice(-MOST_TRIES).find(([first]) => exchanges.changesNothing(first as Fact[], facts));
        if (!like?.push(facts)) groups.push([facts]);
      }
      for (const members of groups) if (members.length > 1) this.addGroup(group++, members);
    }
  }

  /** The same for two states that differ only by an exchange. A state is the facts that differ from the start. */
  keyOf(flipped: readonly Fact[]): string {
    let key = "";
    const members = new Map<Member, Fact[]>();
    for (const fact of flipped) {
      const member = this.places.get(fact)?.member;
      if (member) append(members, member, fact);
      else key += `${fact.id} `;
    }
    const described = Array.from(members, ([{ group }, facts]) => {
      // Running timers are known by their facts, so their owner stays who it is.
      if (facts.some(({ timer }) => timer)) return facts.map(({ id }) => id).join();
      const places = facts.map((fact) => this.places.get(fact)?.place as number);
      return `${group}:${places.sort((a, b) => a - b)}`;
    });
    return key + described.sort().join(" ");
  }

  /** Tells the moves that need no trying in a state, since they do to one untouched member what another does to an earlier one. */
  repeatsIn(flipped: readonly Fact[]): (move: Move<Event>) => boolean {
    const memberOf = (fact: Fact): Member | undefined => this.places.get(fact)?.member;
    const touched = new Set(flipped.map(memberOf));
    return ({ changes }) =>
      changes.some(({ fact }) => {
        const member = memberOf(fact);
        const previous = member?.previous;
        if (!previous || touched.has(member) || touched.has(previous)) return false;
        return changes.every((other) => memberOf(other.fact) !== previous);
      });
  }

  private addGroup(group: number, members: readonly Fact[][]): void {
    let previous: Member | undefined;
    for (const facts of members) {
      const member = { group, previous };
      facts.forEach((fact, place) => {
        this.places.set(fact, { member, place });
      });
      previous = member;
    }
  }
}

/** Tries exchanges of two owners, at the cost of the formulas and moves that name them. */
class Exchanges<Event> {
  private readonly wholes = new Map<Formula, Formula[]>();
  private readonly readers = new Map<Formula, Move<Event>[]>();
  private readonly writers = new Map<Fact, Move<Event>[]>();
  private keys: ReadonlySet<string> | undefined;

  constructor(
    private readonly slice: Slice<Event>,
    private readonly budget: Budget,
  ) {
    for (const move of slice.moves) {
      append(this.readers, move.guard, move);
      for (const { fact, when } of move.changes) {
        if (when.fact || when.parts.length > 0) append(this.readers, when, move);
        append(this.writers, fact, move);
      }
    }
    forEachPart([slice.goal, ...this.readers.keys()], (whole) => {
      for (const part of whole.parts) append(this.wholes, part, whole);
    });
  }

  /** Owners that are alike have the same outline. */
  outline(facts: readonly Fact[]): string {
    const uses = (literal: Formula): number => this.wholes.get(literal)?.length ?? 0;
    return JSON.stringify(
      facts.map((fact) => {
        const yes = this.slice.formulas.is(fact);
        return [fact.key, fact.initial, this.writers.get(fact)?.length, uses(yes), uses(yes.negation as Formula)];
      }),
    );
  }

  /** Whether the problem stays the same when each of these facts changes places with its counterpart. */
  changesNothing(ours: readonly Fact[], theirs: readonly Fact[]): boolean {
    const counterparts = new Map<Fact, Fact>();
    ours.forEach((fact, at) => {
      counterparts.set(fact, theirs[at] as Fact).set(theirs[at] as Fact, fact);
    });
    const images = this.images(counterparts);
    if (images.has(this.slice.goal)) return false;
    const affected = new Set([
      ...[...images.keys()].flatMap((formula) => this.readers.get(formula) ?? []),
      ...[...counterparts.keys()].flatMap((fact) => this.writers.get(fact) ?? []),
    ]);
    this.keys ??= new Set(this.slice.moves.map(keyOf));
    for (const { event, expires, guard, changes } of affected) {
      this.budget.spend(changes.length);
      const image = {
        event,
        expires: expires && (counterparts.get(expires) ?? expires),
        guard: images.get(guard) ?? guard,
        changes: changes.map(({ fact, value, when }) => ({
          fact: counterparts.get(fact) ?? fact,
          value,
          when: images.get(when) ?? when,
        })),
      };
      if (!this.keys.has(keyOf(image))) return false;
    }
    return true;
  }

  /** What the exchange makes of each formula that it changes. */
  private images(counterparts: ReadonlyMap<Fact, Fact>): Map<Formula, Formula> {
    const { formulas } = this.slice;
    const images = new Map<Formula, Formula>();
    const changedParts = new Map<Formula, Formula[]>();
    let next = new Set<Formula>();
    const found = (formula: Formula, image: Formula): void => {
      images.set(formula, image);
      for (const whole of this.wholes.get(formula) ?? []) {
        entry(changedParts, whole, () => []).push(formula);
        next.add(whole);
      }
    };
    for (const [fact, other] of counterparts) {
      for (const value of [true, false]) found(formulas.is(fact, value), formulas.is(other, value));
    }
    while (next.size > 0) {
      const lowest = [...next].reduce((height, formula) => Math.min(height, formula.height), Infinity);
      const ready = [...next].filter(({ height }) => height === lowest);
      next = new Set([...next].filter(({ height }) => height > lowest));
      for (const whole of ready) {
        this.budget.spend();
        const changed = changedParts.get(whole) as Formula[];
        const ids = (parts: readonly Formula[]): string => String(parts.map(({ id }) => id).sort());
        const imageOf = (part: Formula): Formula => images.get(part) ?? part;
        if (ids(changed) !== ids(changed.map(imageOf)))
          found(whole, formulas.atLeast(whole.need, whole.parts.map(imageOf)));
      }
    }
    return images;
  }
}
