// Checks a term that must be a strategy or a rule.

import type { Diagnostic } from "../../source/diagnostic.js";
import { type Span, textOf } from "../../source/source.js";
import { counted, quoted } from "../../source/wording.js";
import type { Name, Term } from "./ast.js";
import { attempt, fault, spanOf } from "./fault.js";
import { MOST_ELEMENTS } from "./rule-scope.js";
import type { NamedStrategy, Rule, Strategy, Transformation } from "./script.js";
import { isSubgraph, sortSubgraph } from "./sort-subgraph.js";
import {
  boundOf,
  choiceOf,
  literalOf,
  onlyOperand,
  operatorsOf,
  refusePython,
  updateOf,
  wordOf,
} from "./term-parts.js";

/** Throws a `Fault` for a name that is not defined. */
export type Lookup = (name: Name) => Rule | NamedStrategy;

/** Tells strategies, rules and subgraphs apart, by where each term stands. */
export class TermSorter {
  constructor(
    private readonly lookup: Lookup,
    private readonly diagnostics: Diagnostic[],
  ) {}

  /** A faulty term is reported and stands as `fail`, so that the terms around it are still checked. */
  readonly strategy = (term: Term): Strategy =>
    attempt(this.diagnostics, () => this.sortStrategy(term)) ?? { kind: "fail", span: spanOf(term) };

  private sortStrategy(term: Term): Strategy {
    const span = spanOf(term);
    if (isSubgraph(term)) {
      throw fault(
        term,
        "expected a strategy, found a subgraph",
        "use it in `setPos`, `setBan`, `isEmpty` or a comparison",
      );
    }
    switch (term.kind) {
      case "sequence":
        return { kind: "sequence", operands: term.operands.map(this.strategy), span };
      case "if": {
        const [test, yes] = [this.strategy(term.test), this.strategy(term.yes)];
        return { kind: "if", test, yes, no: term.no ? this.strategy(term.no) : { kind: "id", span }, span };
      }
      case "loop": {
        const test = term.test && this.strategy(term.test);
        return { kind: "loop", test, body: this.strategy(term.body), bound: boundOf(term.bound), span };
      }
      case "ppick":
        return { ...choiceOf(term, this.strategy), span };
      case "update":
        return { ...updateOf(term), span };
      case "named":
        return this.called({ ...term, kind: "name", operands: undefined });
      case "name":
        return this.builtIn(term) ?? this.called(term);
      case "chain": {
        const { operator, operands } = operatorsOf(term);
        if (operator === "orelse") return { kind: "orelse", operands: operands.map(this.strategy), span };
        if (operator === "parallel") return { kind: "one", transformation: this.transformation(term), span };
        const [left, right] = operands as [Term, Term];
        const kind = operator as "equal" | "unequal" | "subset";
        return { kind, left: sortSubgraph(left), right: sortSubgraph(right), span };
      }
      default:
        refusePython(term);
        throw fault(term, `expected a strategy, found ${quoted(textOf(term))}`);
    }
  }

  private builtIn(term: Term & { kind: "name" }): Strategy | undefined {
    const span = spanOf(term);
    const word = wordOf(term);
    const id: Strategy = { kind: "id", span };
    if (!term.operands) return word === "id" || word === "fail" ? { kind: word, span } : undefined;
    switch (word) {
      case "one":
      case "all":
      case "match":
        return { kind: word, transformation: this.transformation(onlyOperand(term)), span };
      case "try":
        return { kind: "orelse", operands: [this.strategy(onlyOperand(term)), id], span };
      case "not":
        return { kind: "if", test: this.strategy(onlyOperand(term)), yes: { kind: "fail", span }, no: id, span };
      case "setpos":
      case "setban":
        return {
          kind: "locate",
          region: word === "setpos" ? "position" : "banned",
          to: sortSubgraph(onlyOperand(term)),
          span,
        };
      case "isempty":
        return { kind: "subset", left: sortSubgraph(onlyOperand(term)), right: { kind: "empty" }, span };
      default:
        for (const operand of term.operands) refusePython(operand);
        return undefined;
    }
  }

  private called(term: Term & { kind: "name" }): Strategy {
    const span = spanOf(term);
    const target = this.lookup(term.name);
    if (!("body" in target)) return { kind: "one", transformation: this.transformation(term), span };
    if (term.operands?.length)
      throw fault(term, `the strategy ${quoted(target.name)} takes no values`, undefined, "arity");
    return { kind: "call", target, span };
  }

  private transformation(term: Term): Transformation {
    if (term.kind === "ppick") return choiceOf(term, (option) => this.transformation(option));
    if (term.kind === "chain" && operatorsOf(term).operator === "parallel") {
      const operands = operatorsOf(term).operands.map((operand) => this.transformation(operand));
      return checkedSize({ kind: "parallel", operands }, term);
    }
    if (term.kind !== "name" || isSubgraph(term) || this.builtIn(term)) {
      refusePython(term);
      throw fault(term, `expected a rule, found ${isSubgraph(term) ? "a subgraph" : quoted(textOf(term))}`);
    }
    const rule = this.lookup(term.name);
    if ("body" in rule) {
      throw fault(
        term,
        `expected a rule, but ${quoted(rule.name)} is a strategy`,
        `call it as ${quoted(`#${rule.name}#`)}`,
      );
    }
    const values = (term.operands ?? []).map(literalOf);
    if (values.length !== rule.parameters.length) {
      const message = `${quoted(rule.name)} takes ${counted(rule.parameters.length, "value")}, not ${values.length}`;
      throw fault(term, message, undefined, "arity");
    }
    return { kind: "rule", rule, values };
  }
}

function checkedSize(transformation: Transformation, span: Span): Transformation {
  const size = (part: Transformation): number => {
    if (part.kind === "rule") return part.rule.slots + 1;
    if (part.kind === "parallel") return part.operands.reduce((sum, operand) => sum + size(operand), 0);
    return part.options.reduce((most, option) => Math.max(most, size(option)), 0);
  };
  if (size(transformation) <= 2 * MOST_ELEMENTS) return transformation;
  throw fault(span, `rules in parallel may have at most ${2 * MOST_ELEMENTS} nodes and edges together`);
}
