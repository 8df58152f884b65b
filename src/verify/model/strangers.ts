// How many strangers a property needs, and what they are called in a history.
import { fill, matchForm, type Values } from "../../compile/form.js";
import { type Policy, SELF } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import type { Property } from "../property.js";
import type { Flows, Position, Template } from "./flows.js";
import { slotsThatMatter } from "./holders.js";
import { type Addition, around, type Cell, type Part, type Partition } from "./partition.js";
import { withWords } from "./texts.js";
import { combinations } from "./variables.js";

/** How many of a hole's names are tried in a loose template, beside a stranger. */
const NAMES_IN_A_HOLE = 3;
const MOST_EXAMPLES_OF_A_TEMPLATE = 64;

export class Strangers {
  private readonly weights = new Map<Part, number>();
  private readonly words = new Map<string, string>();

  /** @param spare How many more to tell apart in each cell than a focused model needs. Without it, none are told apart. */
  constructor(
    private readonly partition: Partition,
    property: Property,
    private readonly policy: Policy,
    private readonly spare: number | undefined,
  ) {
    for (const [position, count] of witnessesOf(property, partition.flows, policy)) {
      const part = partition.at(position);
      this.weights.set(part, count + (this.weights.get(part) ?? 0));
    }
  }

  readonly individuals = (cell: Cell): number => {
    if (this.spare === undefined) return 0;
    const parts = [...new Set(cell.map(([part]) => part))];
    const needed = parts.reduce((sum, part) => sum + (this.weights.get(part) ?? 0), 0);
    return Math.max(1, needed) + this.spare;
  };

  /** Real text for text with markers. */
  readonly spell = (text: string): string => withWords(text, (cell, stranger) => this.word(cell, stranger));

  /** Names that stand in for the strangers, in a model that has only names. */
  examples(): Addition[] {
    const { partition } = this;
    const positions = new Map(partition.flows.positions.map((position) => [partition.at(position), position]));
    const plain = partition.cells.flatMap((cell, index) => {
      const count = cell.every(([part]) => part.isAnonymous) ? 1 : this.individuals(cell) + 1;
      const [part, shape] = cell[0] as Cell[number];
      const position = positions.get(part) as Position;
      return Array.from({ length: count }, (_, at) => ({
        position,
        text: around(this.word(index, at), shape),
        pattern: false,
      }));
    });
    const loose = [...partition.flows.templates.values()].filter(({ form }) => partition.isLoose(form));
    const fitting = loose.flatMap((template) => this.examplesOf(template));
    const others = loose.flatMap((template) => this.otherFillings(template, fitting));
    return [...plain, ...fitting, ...others, ...this.overlaps("action"), ...this.overlaps("resource")];
  }

  /** With a pattern, a name under it. */
  static examplesFor(missing: readonly Addition[]): Addition[] {
    return missing.flatMap((each) =>
      each.pattern ? [each, { ...each, text: `${each.text}new`, pattern: false }] : [each],
    );
  }

  /** Where a template meets the cluster's names: `get@${n}` and `@prod` give `get@prod`. */
  private overlaps(kind: "action" | "resource"): Addition[] {
    const { parts } = this.policy.names[kind];
    const position = this.partition.flows.kinds[kind];
    return [...this.partition.at(position).shapes.values()].flatMap(({ prefix }) => {
      const start = parts?.readStart(prefix);
      if (!parts || !start) return [];
      return parts.overlaps(start).map((each) => ({ position, text: parts.spelling.write(each), pattern: false }));
    });
  }

  /** Text that fits a loose template, and values for its holes that make it meet the policy's own names. */
  private examplesOf({ form, outer, holes }: Template): Addition[] {
    const examples: Addition[] = [];
    const add = (position: Position, text: string): unknown => examples.push({ position, text, pattern: false });
    const first = form.literals[0] as string;
    const { names, shapes } = this.partition.at(outer);
    for (const name of names) {
      const values: Values = [];
      if (matchForm(form, name, values))
        for (const [at, slot] of form.slots.entries()) add(holes[at] as Position, values[slot] as string);
    }
    for (const { prefix } of shapes.values()) {
      if (prefix.length > first.length && prefix.startsWith(first))
        add(holes[0] as Position, `${prefix.slice(first.length)}new`);
    }
    const options = holes.map((hole) => [
      ...[...this.partition.at(hole).names].filter(Boolean).slice(0, NAMES_IN_A_HOLE),
      "new1",
    ]);
    let left = MOST_EXAMPLES_OF_A_TEMPLATE;
    for (const taken of combinations(options)) {
      const values: Values = [];
      for (const [at, slot] of form.slots.entries()) values[slot] = taken[at];
      add(outer, fill(form, values) + (form.pattern ? "new" : ""));
      if (--left === 0) break;
    }
    return examples;
  }

  /** Other values for the holes that give the same text: `a-b` and `c` fill `${x}-${y}` as `a` and `b-c` do. */
  private otherFillings({ form, outer, holes }: Template, examples: readonly Addition[]): Addition[] {
    const part = this.partition.at(outer);
    const texts = examples.flatMap(({ position, text }) => (this.partition.at(position) === part ? text : []));
    const fillings = [...new Set([...part.names, ...texts])].flatMap((text) => {
      const values: Values = [];
      const taken = matchForm(form, text, values) ? form.slots.map((slot) => values[slot] as string) : [];
      return taken.slice(1).flatMap((next, at): Addition[] => {
        const between = form.literals[at + 1] as string;
        const cut = next.indexOf(between, 1);
        if (cut < 0 || cut + between.length === next.length) return [];
        return [
          { position: holes[at] as Position, text: taken[at] + between + next.slice(0, cut), pattern: false },
          { position: holes[at + 1] as Position, text: next.slice(cut + between.length), pattern: false },
        ];
      });
    });
    return fillings.slice(0, MOST_EXAMPLES_OF_A_TEMPLATE);
  }

  private word(index: number, stranger: number): string {
    return entry(this.words, `${index} ${stranger}`, () => {
      const cell = this.partition.cells[index] as Cell;
      const principals = this.partition.at(this.partition.flows.kinds.principal);
      const isPerson = cell.some(([part, { prefix, suffix }]) => part === principals && prefix + suffix === "");
      const word = cell.every(([part]) => part.isAnonymous)
        ? "other"
        : `${isPerson ? "stranger" : "new"}${stranger + 1}`;
      const fits = (text: string): boolean =>
        cell.every(([part, shape]) => part.isStranger(around(text, shape), shape));
      return [word, `z${word}z`, `ж${word}ж`].find(fits) ?? word;
    });
  }
}

/** How many names at each position it takes to show that a state breaks a property. */
function witnessesOf(property: Property, flows: Flows, policy: Policy): (readonly [Position, number])[] {
  const { principal, category, action, resource } = flows.kinds;
  // Each membership rests on one category, and only a family makes a stranger a category.
  const memberships = (count: number): readonly [Position, number] => [
    category,
    policy.families.length > 0 ? count : 0,
  ];
  if (property.kind === "accountability") {
    const { obligation } = property;
    const slots = slotsThatMatter(obligation, [], policy).filter(
      (slot) => slot !== SELF || obligation.holders !== "any",
    );
    return [memberships(1), ...slots.map((slot) => [flows.slot(obligation, slot), 1] as const)];
  }
  const claim = property.kind === "assertion" ? property.claim : undefined;
  if (claim?.kind === "at-most") return [[principal, claim.limit + 1], memberships(claim.limit + 1)];
  if (claim?.kind === "nobody-in") return [[principal, 1], memberships(claim.categories.length)];
  const accesses = claim?.kind === "nobody-can" ? claim.accesses.length : 1;
  return [[principal, 1], [action, accesses], [resource, accesses], memberships(accesses)];
}
