// Words the parts of a statement in one fixed way, so that a refactoring leaves the words as they were.
import type { Span } from "../../source/source.js";
import { nodesIn } from "../../syntax/nodes.js";
import type * as ast from "../../syntax/policy/ast.js";

/** How to call a category, so that a renamed one reads the same in both versions. */
export type CategoryNaming = (name: string) => string;

/** Words the parts of one statement so that layout, the order of lists and the names of variables make no difference. */
export class Phrasing {
  /** Those that were worded, by their own names. */
  readonly categories = new Set<string>();

  constructor(
    private readonly naming: CategoryNaming,
    /** Variables are numbered as they are first worded. */
    private readonly variables: Map<string, number> = new Map(),
  ) {}

  term(term: ast.Term | ast.Wildcard | ast.Literal | undefined): string {
    switch (term?.kind) {
      case undefined:
        return "-";
      case "wildcard":
        return "_";
      case "literal":
        return JSON.stringify(term.value);
      case "name":
        return JSON.stringify(term.text) + (term.pattern ? "*" : "");
      case "variable":
        return this.variable(term.name);
      case "template": {
        const holes = term.holes.map(({ name }) => this.variable(name));
        return `${JSON.stringify(term.literals)}(${holes})${term.pattern ? "*" : ""}`;
      }
    }
  }

  variable(name: string): string {
    if (!this.variables.has(name)) this.variables.set(name, this.variables.size);
    return `$${this.variables.get(name)}`;
  }

  category(term: ast.Term | ast.Wildcard): string {
    if (term.kind !== "name") return this.term(term);
    this.categories.add(term.text);
    return JSON.stringify(this.naming(term.text));
  }

  terms(terms: readonly ast.Term[]): string {
    return unordered(terms.map((term) => this.term(term)));
  }

  categoryList(terms: readonly ast.Term[]): string {
    return unordered(terms.map((term) => this.category(term)));
  }

  reference(reference: ast.SchemeReference | undefined): string {
    return reference ? `${this.term(reference.name)}(${reference.arguments.map((each) => this.term(each))})` : "-";
  }

  period(period: ast.Period | ast.AgeRange | undefined): string {
    if (!period) return "-";
    if (period.kind === "range") return `${period.from.microseconds} to ${period.to.microseconds}`;
    const { length, calendar } = period;
    if (length.kind === "duration") return `${length.microseconds} in ${this.term(calendar)}`;
    // In a calendar, days are open days, and a week is seven dates.
    const [times, unit] =
      length.unit === "years" ? [12, "months"] : length.unit === "weeks" && !calendar ? [7, "days"] : [1, length.unit];
    return `${length.count * times} ${unit} in ${this.term(calendar)}`;
  }

  pattern({ subject, action, resource, where }: ast.EventPattern): string {
    const places = [subject, action, resource].map((at) => (at.kind === "list" ? this.terms(at.items) : this.term(at)));
    return `${places} ${where ? this.condition(where) : "-"}`;
  }

  /** Variables are numbered in the order of the comparisons' wording, not in the order in which they are written. */
  condition(condition: ast.Condition): string {
    const unnumbered = (part: ast.Condition): string => new Phrasing(this.naming).test(part);
    const parts = operandsOf(condition, "and").map((part) => ({ part, text: unnumbered(part) }));
    parts.sort((a, b) => (a.text < b.text ? -1 : a.text > b.text ? 1 : 0));
    const binds = ({ part }: { part: ast.Condition }): boolean => part.kind === "comparison";
    for (const { part } of parts.filter(binds)) this.test(part);
    const all = unordered(parts.map(({ part }) => this.test(part)));
    return all + inOrderOfBinding(operandsOf(condition, "and")).map((part) => this.test(part));
  }

  effect(effect: ast.Effect): string {
    switch (effect.kind) {
      case "assign":
        return `assign ${this.term(effect.who)} ${this.category(effect.category)} ${this.period(effect.period)}`;
      case "unassign":
        return `${effect.kind} ${this.term(effect.who)} ${this.category(effect.category)}`;
      case "set":
        return `set ${this.term(effect.who)} ${this.term(effect.attribute)} ${this.term(effect.value)}`;
      case "run":
        return `run ${this.term(effect.name)}`;
      default: {
        const verb = effect.revoked ? `revoke ${effect.kind}` : effect.kind;
        return `${verb} ${this.categoryList(effect.categories.items)} ${this.access(effect)}`;
      }
    }
  }

  claim(claim: ast.Claim): string {
    switch (claim.kind) {
      case "can":
      case "cannot":
        return `${claim.kind} ${this.terms(claim.principals.items)} ${this.access(claim.access)}`;
      case "only":
        return `only ${this.categoryList(claim.categories.items)} ${this.access(claim.access)}`;
      case "nobody-can":
        return `nobody can ${unordered(claim.accesses.map((access) => this.access(access)))}`;
      case "nobody-in":
        return `nobody in ${this.categoryList(claim.categories)}`;
      case "at-most":
        return `at most ${claim.limit} ${this.category(claim.category)}`;
    }
  }

  private access({ actions, resources }: Pick<ast.GrantStatement, "actions" | "resources">): string {
    return `${this.terms(actions.items)} ${this.terms(resources.items)}`;
  }

  private side(side: ast.Comparison["left" | "right"]): string {
    if (side.kind !== "look-back") return this.term(side);
    const { value, scheme, window, since, where } = side;
    const parts = [this.reference(scheme), this.term(value), this.period(window), this.reference(since)];
    return `${side.function}(${parts} ${where ? this.condition(where) : "-"})`;
  }

  private test(test: ast.Condition): string {
    switch (test.kind) {
      case "comparison":
        return `${this.side(test.left)} ${test.comparator} ${this.side(test.right)}`;
      case "matches": {
        const { left, right } = test;
        if (right.kind === "wildcard") return `${this.term(left)} matches _`;
        // The first template that fits gives the values.
        const items = right.items.map((item) => this.term(item));
        return `${this.term(left)} matches ${right.items.every(({ kind }) => kind === "name") ? unordered(items) : items}`;
      }
      case "look-back":
        return this.side(test);
      case "membership":
        return `${this.term(test.who)} in ${this.category(test.category)}`;
      case "not":
        return `not(${this.test(test.operand)})`;
      default:
        return test.kind + unordered(operandsOf(test, test.kind).map((operand) => this.test(operand)));
    }
  }
}

function operandsOf(condition: ast.Condition, kind: ast.Junction["kind"]): ast.Condition[] {
  return condition.kind === kind ? condition.operands.flatMap((operand) => operandsOf(operand, kind)) : [condition];
}

/** The parts that may bind the same variable from a list or from the past, where the first to do so decides. */
function inOrderOfBinding(parts: readonly ast.Condition[]): ast.Condition[] {
  const variablesIn = (root: Span): string[] =>
    nodesIn(root).flatMap((node) => ("name" in node && typeof node.name === "string" ? node.name : []));
  const boundBy = (part: ast.Condition): string[] => {
    if (part.kind === "matches") return variablesIn(part.right);
    const sides = part.kind === "comparison" && part.comparator === "==" ? [part.left, part.right] : [];
    const others = sides.filter(({ kind }) => kind !== "look-back");
    return others.length === 1 ? others.flatMap(variablesIn) : [];
  };
  const binders = parts.filter((part) => boundBy(part).length > 0);
  const uses = (part: ast.Condition, other: ast.Condition): boolean =>
    part !== other && variablesIn(part).some((name) => boundBy(other).includes(name));
  return binders.filter((part) => binders.some((other) => uses(part, other) || uses(other, part)));
}

export function unordered(texts: readonly string[]): string {
  return `[${[...new Set(texts)].sort()}]`;
}
