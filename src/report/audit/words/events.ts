// Schemes and conditions in plain words. A scheme is spelled out where it is used, so a reader needs no policy at hand.
// A name is in “quotes”, and a variable is in [brackets].
import type { Policy } from "../../../compile/policy.js";
import { entry, listsBy } from "../../../source/multimap.js";
import { counted, figure } from "../../../source/wording.js";
import type * as ast from "../../../syntax/policy/ast.js";
import { lengthWords } from "../times.js";

/** What each variable of a statement stands for: a name, or `[other]`. One that is absent has not been met yet. */
export type Scope = Map<string, Meaning>;

export interface Meaning {
  readonly text: string;
  readonly isName: boolean;
}

/** Beyond these, a scheme goes by its name. */
const DEEPEST = 3;
const MOST_KINDS = 6;
const MOST_ITEMS = 12;

const COMPARATORS: Readonly<Record<ast.Comparator, string>> = {
  "==": "is",
  "!=": "is not",
  "<": "is less than",
  "<=": "is at most",
  ">": "is more than",
  ">=": "is at least",
};

/** One way to be an event of a scheme: its own pattern, or being of a scheme that is `in` it. */
interface Kind {
  readonly statement: ast.SchemeDeclaration;
  readonly parent?: ast.SchemeReference;
}

const kindsByPolicy = new WeakMap<Policy, Map<string, Kind[]>>();

function kindsOf(policy: Policy, name: string): readonly Kind[] {
  let kinds = kindsByPolicy.get(policy);
  if (!kinds) {
    const statements = policy.files.flatMap((file) => file.statements.filter((each) => each.kind === "event"));
    const all = statements.flatMap((statement): Kind[] => [
      ...(statement.pattern ? [{ statement }] : []),
      ...statement.parents.map((parent) => ({ statement, parent })),
    ]);
    kinds = listsBy(all, ({ statement, parent }) => (parent ?? statement).name.text);
    kindsByPolicy.set(policy, kinds);
  }
  return kinds.get(name) ?? [];
}

/** Words the parts of one rule, in which no two variables get the same label. */
export class EventWords {
  private readonly labels = new Set<string>();
  /** The schemes that are being spelled out. */
  private readonly open: string[] = [];

  constructor(private readonly policy: Policy) {}

  /** A new placeholder. */
  variable(name: string): Meaning {
    let label = name;
    for (let count = 2; this.labels.has(label); count++) label = `${name} ${count}`;
    this.labels.add(label);
    return { text: `[${label}]`, isName: false };
  }

  /** "“approve” on [order] by [boss]". */
  event({ name, arguments: given }: ast.SchemeReference, scope: Scope): string {
    const meanings = given.map((argument, at) =>
      argument.kind === "wildcard" ? undefined : this.meaning(argument, scope, this.roleOf(name.text, at)),
    );
    return this.scheme(name.text, meanings);
  }

  term(term: ast.Term, scope: Scope): string {
    const shown = quote(this.meaning(term, scope));
    if (term.kind === "variable" || !term.pattern) return shown;
    return term.kind === "name" && term.text === "" ? "anything" : `anything that starts with ${shown}`;
  }

  /** Patterns come last, since a name after "starts with" would read as one more start. */
  anyOf(terms: readonly ast.Term[], scope: Scope): string {
    const isPattern = (term: ast.Term): number => Number(term.kind !== "variable" && term.pattern);
    const shown = terms.slice(0, MOST_ITEMS).sort((a, b) => isPattern(a) - isPattern(b));
    const words = shown.map((term) => this.term(term, scope));
    return alternatives(terms.length > MOST_ITEMS ? [...words, `${figure(terms.length - MOST_ITEMS)} more`] : words);
  }

  condition(condition: ast.Condition, scope: Scope): string {
    switch (condition.kind) {
      case "comparison":
        return `${this.reading(condition.left, scope)} ${COMPARATORS[condition.comparator]} ${this.reading(condition.right, scope)}`;
      case "matches":
      case "membership":
      case "look-back":
        return this.fact(condition, scope, true);
      case "not":
        return this.denial(condition.operand, scope);
      default:
        return condition.operands
          .map((each) => ("operands" in each ? `(${this.condition(each, scope)})` : this.condition(each, scope)))
          .join(` ${condition.kind} `);
    }
  }

  /** "the total of [sum] over each “refund” in the preceding 30 days", or for `earlier` just the events. */
  lookBack(lookBack: ast.LookBack, outer: Scope): string {
    const { scheme, window, since, where } = lookBack;
    const scope = new Map(outer);
    const events = [
      this.event(scheme, scope),
      window && windowWords(window),
      since && `since the last ${this.event(since, scope)}`,
      where && `(where ${this.condition(where, scope)})`,
    ]
      .filter(Boolean)
      .join(" ");
    const value = lookBack.value && this.term(lookBack.value, scope);
    return {
      earlier: events,
      last: `${value} in the latest earlier ${events}`,
      count: `the count of ${events}, up to and including this event,`,
      distinct: `the number of different values of ${value} in each ${events}, up to and including this event,`,
      sum: `the total of ${value} over each ${events}, up to and including this event,`,
    }[lookBack.function];
  }

  /** That a condition does not hold. */
  denial(condition: ast.Condition, scope: Scope): string {
    const { kind } = condition;
    if (kind === "not") return this.condition(condition.operand, scope);
    return kind === "matches" || kind === "membership" || kind === "look-back"
      ? this.fact(condition, scope, false)
      : `it is not so that (${this.condition(condition, scope)})`;
  }

  private fact(fact: ast.Match | ast.Membership | ast.LookBack, scope: Scope, holds: boolean): string {
    if (fact.kind === "look-back") return `there was ${holds ? "an" : "no"} earlier ${this.lookBack(fact, scope)}`;
    const is = holds ? "is" : "is not";
    if (fact.kind === "membership") return `${this.term(fact.who, scope)} ${is} in ${this.term(fact.category, scope)}`;
    const left = this.reading(fact.left, scope);
    if (fact.right.kind === "wildcard") return `${left} ${is} recorded`;
    const [first, second] = fact.right.items;
    if (!second && first?.kind === "name" && first.pattern && first.text !== "")
      return `${left} ${holds ? "starts" : "does not start"} with “${first.text}”`;
    return `${left} ${holds ? "matches" : "does not match"} ${this.anyOf(fact.right.items, scope)}`;
  }

  private reading(side: ast.Comparison["left" | "right"], scope: Scope): string {
    if (side.kind === "look-back") return this.lookBack(side, scope);
    if (side.kind === "name") return `the ${side.text}`;
    if (side.kind !== "literal") return this.term(side, scope);
    const { value } = side;
    return typeof value === "string" ? `“${value}”` : Math.abs(Number(value)) < 1e4 ? String(value) : amount(value);
  }

  /** A variable with a name of one or two letters is called by its `role`, if it has one. */
  private meaning(term: ast.Term, scope: Scope, role?: string): Meaning {
    if (term.kind === "name") return { text: term.text, isName: true };
    if (term.kind === "variable") {
      return entry(scope, term.name, () => this.variable(term.name.length <= 2 && role ? role : term.name));
    }
    const holes = term.holes.map((hole) => this.meaning(hole, scope).text);
    return { text: term.literals.map((literal, at) => literal + (holes[at] ?? "")).join(""), isName: true };
  }

  private roleOf(scheme: string, at: number): string | undefined {
    const own = kindsOf(this.policy, scheme).find(({ parent }) => !parent)?.statement;
    const isIt = (place: ast.EventPlace | undefined): boolean =>
      place?.kind === "variable" && place.name === own?.parameters[at]?.name;
    if (isIt(own?.pattern?.subject)) return "person";
    if (isIt(own?.pattern?.resource)) return "case";
    return boundFields(own?.pattern?.where).find(([, variable]) => isIt(variable))?.[0];
  }

  private scheme(name: string, given: readonly (Meaning | undefined)[]): string {
    const kinds = kindsOf(this.policy, name);
    const canSpell = kinds.length <= MOST_KINDS && this.open.length < DEEPEST && !this.open.includes(name);
    this.open.push(name);
    const spelt = canSpell ? kinds.flatMap((kind) => this.kind(kind, given) ?? []) : [];
    this.open.pop();
    if (spelt.length > 0) return spelt.length === 1 ? (spelt[0] as string) : `(${spelt.join(", or ")})`;
    const about = given.filter((each) => each !== undefined).map(quote);
    return `event of the kind “${name}”${about.length > 0 ? ` for ${about.join(" and ")}` : ""}`;
  }

  /** None if the names that are given rule this kind out. */
  private kind({ statement, parent }: Kind, given: readonly (Meaning | undefined)[]): string | undefined {
    const scope: Scope = new Map();
    const provisos: string[] = [];
    for (const [at, own] of (parent?.arguments ?? statement.parameters).entries()) {
      const meaning = given[at];
      if (!meaning || own.kind === "wildcard") continue;
      const known = own.kind === "name" ? this.meaning(own, scope) : entry(scope, own.name, () => meaning);
      if (known.text === meaning.text) continue;
      if (known.isName && meaning.isName) return undefined;
      provisos.push(`${quote(meaning)} is ${quote(known)}`);
    }
    const parameters = statement.parameters.map(({ name }) => scope.get(name));
    const words = parent
      ? this.scheme(statement.name.text, parameters)
      : this.pattern(statement.pattern as ast.EventPattern, scope);
    return provisos.length > 0 ? `${words} (where ${provisos.join(" and ")})` : words;
  }

  private pattern(pattern: ast.EventPattern, scope: Scope): string {
    const { subject, action, resource, where } = pattern;
    const uses = variablesIn(pattern);
    // A variable that nothing else mentions asks only that the event has a value there.
    const isIdle = (each: ast.EventPlace): boolean =>
      each.kind === "variable" && !scope.has(each.name) && uses.filter((name) => name === each.name).length === 1;
    const place = (each: ast.EventPlace): string | undefined => {
      if (each.kind === "wildcard" || isIdle(each)) return undefined;
      return each.kind === "list" ? this.anyOf(each.items, scope) : this.term(each, scope);
    };
    const [what, on, by] = [place(action), place(resource), place(subject)];
    for (const [, variable] of boundFields(where)) {
      if (isIdle(variable)) scope.set(variable.name, { text: "recorded", isName: false });
    }
    const deed = what?.startsWith("[") ? `action ${what}` : (what?.replace(/^anything/, "action") ?? "action");
    return `${deed}${on ? ` on ${on}` : ""}${by ? ` by ${by}` : ""}${where ? ` (where ${this.condition(where, scope)})` : ""}`;
  }
}

/** "8 hours", "90 days" or "5 open days of the calendar “office”". */
export function periodWords({ length, calendar }: ast.Period): string {
  const of = calendar && `of the calendar “${calendar.text}”`;
  if (length.kind === "duration") {
    const words = calendar || length.microseconds <= 72 * 3600e6 ? hoursWords(length) : exactly(length);
    return calendar ? `${words} of open time ${of}` : words;
  }
  const unit = length.unit.slice(0, -1);
  if (unit === "day")
    return calendar ? `${counted(length.count, "open day")} ${of}` : counted(length.count, "calendar day");
  return `${counted(length.count, unit)}${calendar ? `, to the closing time ${of}` : ""}`;
}

/** Open time is counted in hours, since a day of it is not a working day. */
function hoursWords(length: ast.Duration): string {
  const [hours, rest] = [Math.floor(length.microseconds / 3600e6), length.microseconds % 3600e6];
  return hours === 0 ? exactly(length) : `${counted(hours, "hour")}${rest > 0 ? ` ${lengthWords(rest, 4)}` : ""}`;
}

function exactly({ microseconds }: ast.Duration): string {
  return lengthWords(microseconds, 4);
}

function windowWords(window: ast.Period | ast.AgeRange): string {
  if (window.kind === "range") return `from ${exactly(window.from)} to ${exactly(window.to)} before`;
  const { length, calendar } = window;
  return length.kind === "dates" && length.count === 0 && !calendar
    ? "on the same date"
    : `in the preceding ${periodWords(window)}`;
}

function quote({ text, isName }: Meaning): string {
  return isName ? `“${text}”` : text;
}

function amount(value: number | boolean): string {
  return String(value).replace(/\d+/, (digits) => figure(Number(digits)));
}

function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** Each `ATTRIBUTE == $x` that the whole condition needs. */
function boundFields(condition: ast.Condition | undefined): (readonly [field: string, variable: ast.Variable])[] {
  if (condition?.kind === "and") return condition.operands.flatMap(boundFields);
  if (condition?.kind !== "comparison" || condition.comparator !== "==") return [];
  const { left, right } = condition;
  return left.kind === "name" && right.kind === "variable" ? [[left.text, right]] : [];
}

/** The name of each variable in a part of a statement, as often as it stands there. */
function variablesIn(node: object): string[] {
  if ("kind" in node && node.kind === "variable") return [(node as ast.Variable).name];
  if ("plain" in node && node.plain) return [];
  return Object.entries(node).flatMap(([key, part]) =>
    key !== "source" && typeof part === "object" && part !== null ? variablesIn(part) : [],
  );
}
