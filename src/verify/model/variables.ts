// The facts of a model, how they are read, and how one move changes them.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Policy } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import type { Budget } from "../search/budget.js";
import { atLeast, FALSE, type Fact, type Formula, type Formulas, type Timer, UNKNOWN } from "../search/formula.js";
import type { Change } from "../search/problem.js";
import type { Flows, Position } from "./flows.js";
import type { LogExtras } from "./log-extras.js";
import type { Part } from "./partition.js";
import type { Start } from "./start.js";
import { isMany, type Texts } from "./texts.js";

/** What all parts of a model share. */
export interface Context {
  readonly policy: Policy;
  /** Where the search starts, and the policy's state there. */
  readonly start: Start;
  readonly state: PolicyState;
  readonly flows: Flows;
  readonly texts: Texts;
  readonly formulas: Formulas;
  readonly variables: Variables;
  readonly budget: Budget;
  /** Whether the model must have every history, for a proof. Otherwise it has only some, and all of those are real. */
  readonly coversAll: boolean;
  /**
   * Whether there are enough strangers that stand for one to show any state to be broken. Those that stand for many can
   * then be left out of the goal: whatever real names show it are given to the former, and all others to the latter.
   */
  readonly isFocused: boolean;
  /** Present if events may have them. */
  readonly extras: LogExtras | undefined;
  /** Notes a place where the model allows more than the policy may. */
  doubt(span: Span, what: string): void;
}

/** A sort of fact. A model has only the rules that write a sort that something reads. */
export interface Topic {
  readonly kind:
    | "assignment"
    | "attribute"
    | "principal"
    | "category"
    | "grant"
    | "revocation"
    | "duty"
    | "look-back"
    | "anything";
  /** Which category, attribute, grant, obligation or look-back. */
  readonly name: string;
}

export interface Variable {
  readonly fact: Fact;
  readonly topic: Topic;
  /** Present if it stands for many, which all start with this value. The fact then says that one of them has changed. */
  readonly many: { readonly initial: boolean } | undefined;
}

export interface Description {
  readonly initial?: boolean;
  readonly timer?: Timer | undefined;
  /** By default, it stands for many if a name in it does. */
  readonly many?: boolean;
  /** What else happens when its timer runs out. */
  onExpiry?(draft: Draft): void;
}

export class Variables {
  /** In the order in which they were first read. */
  readonly topics: Topic[] = [];
  /** Those for which the clock needs a move. */
  readonly expiring: (readonly [Variable, Description["onExpiry"]])[] = [];
  private readonly known = new Map<string, Variable>();
  private readonly read = new Map<string, Set<string>>();

  /** The facts that some move changes, and what may hold because of that. */
  readonly changed = new Set<Fact>();
  private readonly possible = new Set<Formula>();
  private impossible = new Set<Formula>();

  constructor(private readonly formulas: Formulas) {}

  noteChange({ fact, value }: Change): void {
    if (value === fact.initial || this.changed.has(fact)) return;
    this.changed.add(fact);
    if (this.impossible.size > 0) this.impossible = new Set();
  }

  /** False if no move so far can make the formula hold. */
  mayHold(formula: Formula): boolean {
    const { fact, value, need, parts } = formula;
    if (fact) return value === fact.initial || this.changed.has(fact);
    if (formula === UNKNOWN || this.possible.has(formula)) return true;
    if (this.impossible.has(formula)) return false;
    const may = atLeast(need, parts, (part) => this.mayHold(part));
    (may ? this.possible : this.impossible).add(formula);
    return may;
  }

  get(topic: Topic, owner: string | undefined, detail: string, description: Description = {}): Variable {
    const key = `${topic.kind} ${topic.name.length} ${topic.name}${detail}`;
    return entry(this.known, `${owner?.length} ${owner}${key}`, () => {
      const { initial = false, timer, many = isMany(`${owner}${key}`), onExpiry } = description;
      const fact = this.formulas.fact(owner, key, initial && !many, many ? undefined : timer);
      const variable = { fact, topic, many: many ? { initial } : undefined };
      if (fact.timer || (timer && onExpiry)) this.expiring.push([variable, onExpiry]);
      return variable;
    });
  }

  holds({ fact, topic, many }: Variable): Formula {
    const { formulas } = this;
    this.need(topic);
    if (!many) return formulas.is(fact);
    const changed = formulas.and(formulas.is(fact), UNKNOWN);
    return many.initial ? formulas.not(changed) : changed;
  }

  isNeeded({ kind, name }: Topic): boolean {
    return this.read.get(kind)?.has(name) === true;
  }

  need(topic: Topic): void {
    const names = entry(this.read, topic.kind, () => new Set());
    if (!names.has(topic.name)) this.topics.push(topic);
    names.add(topic.name);
  }
}

const MOST_GUESSES = 32;

/** Thrown where a choice has no options, so that there is no such move. */
export const NO_MOVE = Symbol("no move");

/** Runs a function that makes choices once for each way to make them. */
export class Choices {
  private readonly made: { taken: number; readonly of: number }[] = [];
  private depth = 0;

  static each(budget: Budget, run: (choices: Choices) => void): void {
    const choices = new Choices();
    do {
      budget.spend(4);
      try {
        run(choices);
      } catch (thrown) {
        if (thrown !== NO_MOVE) throw thrown;
      }
    } while (choices.advance());
  }

  choose<Option>(options: readonly Option[]): Option {
    if (options.length === 0) throw NO_MOVE;
    if (options.length === 1) return options[0] as Option;
    if (this.depth === this.made.length) this.made.push({ taken: 0, of: options.length });
    return options[this.made[this.depth++]?.taken as number] as Option;
  }

  private advance(): boolean {
    this.depth = 0;
    for (let last = this.made.at(-1); last; last = this.made.at(-1)) {
      if (++last.taken < last.of) return true;
      this.made.pop();
    }
    return false;
  }
}

/** One move, as it is put together. */
export class Draft {
  readonly guards: Formula[] = [];
  readonly changes: Change[] = [];
  /** The principals whose categories it may change. */
  readonly moved = new Set<string>();

  private picks: Map<Part, Map<string, string>> | undefined;
  private guesses = 1;

  constructor(
    private readonly context: Context,
    readonly choices: Choices,
    private readonly skipped: (topic: Topic) => void = () => {},
  ) {}

  /** Leaves only the states in which this may hold. */
  assume(formula: Formula): void {
    if (formula === FALSE) throw NO_MOVE;
    this.guards.push(this.context.formulas.possibly(formula));
  }

  /** One of the listed texts that this may be, and the same one each time unless it stands for many. */
  pick(position: Position, text: string): string {
    const { texts } = this.context;
    if (texts.isListed(position, text)) return text;
    this.picks ??= new Map();
    const choose = (): string => this.choices.choose(texts.readings(position, text));
    return isMany(text)
      ? choose()
      : entry(
          entry(this.picks, texts.partition.at(position), () => new Map()),
          text,
          choose,
        );
  }

  /** The formula with what is unknown in it taken one way, and in another move the other way. */
  guess(formula: Formula): Formula {
    if (!formula.uncertain) return formula;
    const { formulas } = this.context;
    const [possibly, surely] = [formulas.possibly(formula), formulas.surely(formula)];
    if (possibly === surely) return surely;
    if (this.hasRoomFor(2)) return this.choices.choose([possibly, surely]);
    this.loseTrack(formulas.and(possibly, formulas.not(surely)));
    return surely;
  }

  /** Whether anything reads such facts yet. If not, they are left as they are, and the move is made again when something does. */
  writes(topic: Topic): boolean {
    const isNeeded = this.context.variables.isNeeded(topic);
    if (!isNeeded) this.skipped(topic);
    return isNeeded;
  }

  write({ fact, many, topic }: Variable, value: boolean, when: Formula): void {
    if (when === FALSE || many?.initial === value || !this.writes(topic)) return;
    const certain = many ? this.context.formulas.possibly(when) : this.guess(when);
    if (certain !== FALSE) this.changes.push({ fact, value: many ? true : value, when: certain });
  }

  /** What a formula comes to after the changes so far, as one about the state before the move. */
  after(formula: Formula): Formula {
    if (this.changes.length === 0) return formula;
    const { formulas } = this.context;
    const replace = (part: Formula): Formula | undefined => {
      if (!part.fact) return undefined;
      let now = part;
      for (const { fact, value, when } of this.changes) {
        if (fact !== part.fact) continue;
        now = value === part.value ? formulas.or(when, now) : formulas.and(formulas.not(when), now);
      }
      return now;
    };
    return formulas.rewrite(formula, replace, new Map());
  }

  /** Whether one more guess is affordable. Each multiplies the moves for one event. */
  hasRoomFor(options: number): boolean {
    if (this.guesses > MOST_GUESSES) return false;
    this.guesses *= options;
    return true;
  }

  /** Says that from here on anything may happen. */
  loseTrack(when: Formula): void {
    const { coversAll, formulas, variables } = this.context;
    if (coversAll) this.write(anything(variables), true, formulas.possibly(when));
    else this.assume(formulas.not(when));
  }
}

/** True once something has happened that the model cannot follow. */
export function anything(variables: Variables): Variable {
  return variables.get({ kind: "anything", name: "" }, undefined, "");
}

/** Every way to take one item from each list. */
export function* combinations<Item>(lists: readonly (readonly Item[])[], taken: Item[] = []): Generator<Item[]> {
  const next = lists[taken.length];
  if (!next) yield taken;
  else for (const item of next) yield* combinations(lists, [...taken, item]);
}
