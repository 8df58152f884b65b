// Formulas over facts that are true or false in each state. Equal formulas are the same object.

/** Something that a move can change, such as "ann is assigned to clerk". */
export interface Fact {
  readonly id: number;
  /** The principal whom it is about, if any. */
  readonly owner: string | undefined;
  /** The same for the like facts of two owners. */
  readonly key: string;
  readonly initial: boolean;
  /** Present if the clock makes it false. Making it true starts the timer again. */
  readonly timer: Timer | undefined;
}

export interface Timer {
  /** How long it runs, in microseconds. The two differ where that depends on a calendar or a pause. */
  readonly least: number;
  readonly most: number;
  /** Of the timers that end at one instant, those with the lower rank go first. */
  readonly rank: number;
  /** When it really ends, if it starts at this time. */
  end(start: number): number;
}

/** Either "`fact` has `value`", or "at least `need` of `parts` hold". Only a fact is ever negated. */
export class Formula {
  negation: Formula | undefined = undefined;
  /** Above those of its parts. */
  readonly height: number;

  constructor(
    readonly id: number,
    readonly need: number,
    readonly parts: readonly Formula[],
    /** Whether `UNKNOWN` is in it. */
    readonly uncertain: boolean,
    readonly fact: Fact | undefined = undefined,
    readonly value: boolean = true,
  ) {
    this.height = parts.reduce((most, part) => Math.max(most, part.height + 1), 0);
  }

  get isAnd(): boolean {
    return this.fact === undefined && this.need === this.parts.length;
  }
}

export const FALSE = new Formula(0, 1, [], false);
export const TRUE = new Formula(1, 0, [], false);
/** What the model cannot tell. Its negation is unknown too. */
export const UNKNOWN = new Formula(2, 1, [], true);
FALSE.negation = TRUE;
TRUE.negation = FALSE;
UNKNOWN.negation = UNKNOWN;

export function constant(value: boolean): Formula {
  return value ? TRUE : FALSE;
}

/** Makes the facts and formulas of one model. */
export class Formulas {
  /** Every formula's id is below it. */
  size = 3;
  private readonly literals: Formula[] = [];
  private readonly gates = new Map<string | number, Formula>();
  private readonly possibilities = new Map<Formula, Formula>();

  /** Every fact's id is below it. */
  get factCount(): number {
    return this.literals.length;
  }

  fact(owner: string | undefined, key: string, initial: boolean, timer?: Timer): Fact {
    const fact = { id: this.literals.length, owner, key, initial, timer };
    const yes = new Formula(this.size++, 1, [], false, fact, true);
    yes.negation = new Formula(this.size++, 1, [], false, fact, false);
    yes.negation.negation = yes;
    this.literals.push(yes);
    return fact;
  }

  is(fact: Fact, value: boolean = true): Formula {
    const yes = this.literals[fact.id] as Formula;
    return value ? yes : (yes.negation as Formula);
  }

  not(formula: Formula): Formula {
    const { parts, need } = formula;
    formula.negation ??= this.atLeast(
      parts.length - need + 1,
      parts.map((part) => this.not(part)),
    );
    return formula.negation;
  }

  and(a: Formula, b: Formula): Formula {
    return a === TRUE ? b : b === TRUE ? a : this.atLeast(2, [a, b]);
  }

  or(a: Formula, b: Formula): Formula {
    return a === FALSE ? b : b === FALSE ? a : this.atLeast(1, [a, b]);
  }

  all(parts: readonly Formula[]): Formula {
    return this.atLeast(parts.length, parts);
  }

  any(parts: readonly Formula[]): Formula {
    return this.atLeast(1, parts);
  }

  atLeast(wanted: number, given: readonly Formula[]): Formula {
    let need = wanted;
    let parts: Formula[] = [];
    for (const part of given) {
      if (part === TRUE) need--;
      else if (part !== FALSE) parts.push(part);
    }
    if (need <= 0 || need > parts.length) return constant(need <= 0);
    if (parts.length === 1) return parts[0] as Formula;
    if (parts.some(({ id }, at, all) => at > 0 && id < (all[at - 1] as Formula).id)) parts.sort((a, b) => a.id - b.id);
    if (need === 1 || need === parts.length) {
      parts = parts.filter((part, at, all) => at === 0 || part !== all[at - 1]);
      if (parts.length === 1) return parts[0] as Formula;
      // A fact's two formulas have consecutive ids.
      if (parts.some(({ fact }, at, all) => fact && at > 0 && fact === all[at - 1]?.fact)) return constant(need === 1);
      need = Math.min(need, parts.length);
    }
    // Most have two parts, and a number is a cheaper key.
    const [first, second] = parts as [Formula, Formula];
    const key =
      parts.length === 2 && second.id < 2 ** 25
        ? (first.id * 2 ** 25 + second.id) * 2 + need
        : `${need} ${parts.map(({ id }) => id)}`;
    let gate = this.gates.get(key);
    if (!gate) {
      const uncertain = parts.some((part) => part.uncertain);
      gate = new Formula(this.size++, need, parts, uncertain);
      this.gates.set(key, gate);
    }
    return gate;
  }

  /** Holds wherever the formula might. */
  possibly(formula: Formula): Formula {
    if (!formula.uncertain) return formula;
    const replace = (part: Formula): Formula | undefined =>
      part === UNKNOWN ? TRUE : part.uncertain ? undefined : part;
    return this.rewrite(formula, replace, this.possibilities);
  }

  /** Holds only where the formula does, whatever is unknown. */
  surely(formula: Formula): Formula {
    return formula.uncertain ? this.not(this.possibly(this.not(formula))) : formula;
  }

  /** Puts in the place of each part what `replace` gives for it, or else looks into that part. */
  rewrite(formula: Formula, replace: (part: Formula) => Formula | undefined, done: Map<Formula, Formula>): Formula {
    let result = done.get(formula) ?? replace(formula);
    if (result) return result;
    const parts = formula.parts.map((part) => this.rewrite(part, replace, done));
    result = parts.every((part, at) => part === formula.parts[at]) ? formula : this.atLeast(formula.need, parts);
    done.set(formula, result);
    return result;
  }
}

/** Calls `visit` once for each formula in these, parts before wholes. */
export function forEachPart(roots: Iterable<Formula>, visit: (formula: Formula) => void): void {
  const seen = new Set<Formula>();
  const enter = (formula: Formula): void => {
    if (seen.has(formula)) return;
    seen.add(formula);
    formula.parts.forEach(enter);
    visit(formula);
  };
  for (const root of roots) enter(root);
}

/** The formulas of which one must hold for this one to. */
export function alternatives(formula: Formula): Formula[] {
  if (formula.fact || formula.need !== 1) return [formula];
  return [...new Set(formula.parts.flatMap(alternatives))];
}

/** Stops as soon as the answer is known. */
export function atLeast(need: number, parts: readonly Formula[], holds: (part: Formula) => boolean): boolean {
  let missing = need;
  for (let at = 0; missing > 0 && missing <= parts.length - at; at++) if (holds(parts[at] as Formula)) missing--;
  return missing === 0;
}
