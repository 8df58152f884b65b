// Checks a rule, clause by clause.

import type { Diagnostic } from "../../source/diagnostic.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Assignment, Clause, Expression, Name, Part, Path, RuleDefinition } from "./ast.js";
import { checkFormula } from "./check-formula.js";
import { checkPattern, declaresNode, typeOf } from "./check-pattern.js";
import { attempt, fault, spanOf } from "./fault.js";
import { type Declared, type PortsOf, RuleScope } from "./rule-scope.js";
import type { AttributeValue, End, NewEdge, NewNode, Pattern, Rule, Update } from "./script.js";

const BUILT_IN = ["Arity", "InArity", "OutArity"];

/** Resolves a rule's names. It returns nothing if it adds to `diagnostics`. */
export function checkRule(definition: RuleDefinition, portsOf: PortsOf, diagnostics: Diagnostic[]): Rule | undefined {
  const before = diagnostics.length;
  const rule = new RuleChecker(definition, new RuleScope(portsOf), diagnostics).rule();
  return diagnostics.length === before ? rule : undefined;
}

class RuleChecker {
  private readonly deleted = new Set<number>();
  /** The ports that the arrow node already mentions. */
  private readonly rewired = new Set<string>();

  constructor(
    private readonly definition: RuleDefinition,
    private readonly scope: RuleScope,
    private readonly diagnostics: Diagnostic[],
  ) {}

  rule(): Rule {
    const { definition, scope, diagnostics } = this;
    const { clauses, parameters } = definition;
    this.each(parameters, (name) => {
      if (scope.variables.has(name.text)) throw fault(name, `this rule already has a ${quoted(name.text)}`);
      scope.variables.set(name.text, { kind: "parameter", index: scope.variables.size, span: spanOf(name) });
    });
    const where = clauses.flatMap((clause): readonly Expression[] =>
      clause.kind === "where" ? clause.conditions : [],
    );
    const matched = clauses.flatMap((clause) => (clause.kind === "match" ? clause.parts : []));
    const match = checkPattern(matched, where, scope, diagnostics);
    const unless = clauses.flatMap((clause) =>
      clause.kind === "unless" ? [checkPattern(clause.parts, [], scope.inner(), diagnostics)] : [],
    );
    this.markDeleted(match);
    const added = clauses.flatMap((clause) => (clause.kind === "add" ? clause.parts : []));
    const newNodes = this.each(added.filter(declaresNode), (part) => this.newNode(part));
    const edges = added.filter((part) => !declaresNode(part));
    const assignments = clauses.flatMap((clause) => (clause.kind === "set" ? clause.assignments : []));
    return {
      name: definition.name.text,
      span: spanOf(definition.name),
      text: spanOf(definition),
      parameters: parameters.map((name) => name.text),
      match,
      unless,
      deleted: [...this.deleted],
      newNodes,
      newEdges: this.each(edges, (part) => this.newEdge(part)),
      updates: this.each(assignments, ({ target, value }) => this.update(target, value)).concat(
        this.each(this.paths("unset").flat(), (target) => this.update(target, undefined)),
      ),
      bridges: this.each(this.paths("bridge"), (paths) => ({
        from: this.leftPort(paths[0] as Path),
        to: this.distinct(paths.slice(1)),
      })),
      wires: this.each(this.paths("wire"), ([a, b]) => [this.leftPort(a as Path), this.leftPort(b as Path)] as const),
      blackholes: this.each(this.paths("blackhole").flat(), (path) =>
        path.names.length > 1 ? this.leftPort(path) : { slot: this.left(path.names[0]).slot, port: undefined },
      ),
      at: this.nodes("at", (name) => this.left(name)),
      focus: this.nodes("focus", (name) => this.right(name, scope.node(name))),
      ban: this.nodes("ban", (name) => this.right(name, scope.node(name))) ?? [],
      slots: scope.slots,
    };
  }

  private each<From, To>(items: readonly From[], check: (item: From) => To): To[] {
    return items.map((item) => attempt(this.diagnostics, () => check(item))).filter((item) => item !== undefined);
  }

  private paths(kind: Clause["kind"]): (readonly Path[])[] {
    return this.definition.clauses.flatMap((clause) =>
      clause.kind === kind && "paths" in clause ? [clause.paths] : [],
    );
  }

  private markDeleted(match: Pattern): void {
    this.each(this.paths("delete").flat(), (path) => this.deleted.add(this.scope.element(onlyName(path)).slot));
    for (const { slot, from, to } of match.edges) {
      if (this.deleted.has(from.slot) || this.deleted.has(to.slot)) this.deleted.add(slot);
    }
  }

  /** The nodes of `at`, `focus` or `ban`, where `none` is the empty list. */
  private nodes(kind: Clause["kind"], resolve: (name: Name) => Declared): number[] | undefined {
    const lists = this.paths(kind);
    const named = lists.flat().filter((path) => textOf(path) !== "none" || this.scope.has("none"));
    return lists.length === 0 ? undefined : this.each(named, (path) => resolve(onlyName(path)).slot);
  }

  private left(name: Name): Declared {
    const node = this.scope.node(name);
    if (node.isNew) throw fault(name, `${quoted(name.text)} is new, and a node of the left side is needed here`);
    return node;
  }

  private right(name: Name, element: Declared): Declared {
    if (this.deleted.has(element.slot))
      throw fault(name, `${quoted(name.text)} is deleted, so it is not on the right side`);
    return element;
  }

  private leftPort(path: Path): End {
    this.left(path.names[0]);
    const end = this.scope.end(path);
    const key = `${end.slot}.${end.port}`;
    if (this.rewired.has(key)) {
      const hint = "a port is in one `bridge`, `wire` or `blackhole`; one bridge may lead to several ports";
      throw fault(path, `the arrow already mentions ${quoted(textOf(path))}`, hint);
    }
    this.rewired.add(key);
    return end;
  }

  private rightPort(path: Path): End {
    this.right(path.names[0], this.scope.node(path.names[0]));
    return this.scope.end(path);
  }

  private distinct(paths: readonly Path[]): End[] {
    const ends = new Map<string, End>();
    for (const path of paths) {
      const end = this.rightPort(path);
      const key = `${end.slot}.${end.port}`;
      if (ends.has(key)) throw fault(path, `this bridge already leads to ${quoted(textOf(path))}`);
      ends.set(key, end);
    }
    return [...ends.values()];
  }

  private newNode(part: Part<Assignment>): NewNode {
    const { text: type } = typeOf(part);
    const slot = this.scope.declare(part.label, part, { kind: "node", type, isNew: true });
    if (type === "_") throw fault(part, "a new node needs a type");
    const ports = this.scope.portsOf(type) ?? [];
    return { slot, name: (part.label as Name).text, type, ports, settings: this.settings(part) };
  }

  private newEdge(part: Part<Assignment>): NewEdge {
    if (!part.second) {
      this.scope.element(part.first.names[0]);
      throw fault(
        part,
        "this is neither a new node nor a new edge",
        "to change an attribute, write `set x.name = value`",
      );
    }
    if (part.label) throw fault(part.label, "a new edge has no name", "give its attributes in braces");
    return { from: this.rightPort(part.first), to: this.rightPort(part.second), settings: this.settings(part) };
  }

  private settings(part: Part<Assignment>): AttributeValue[] {
    const seen = new Set<string>();
    return this.each(part.details, ({ target, value }) => {
      const attribute = writable(onlyName(target).text, undefined, target);
      if (seen.has(attribute)) throw fault(target, `${quoted(attribute)} is given twice`);
      seen.add(attribute);
      return { attribute, value: checkFormula(value, this.scope.formulas()) };
    });
  }

  private update(target: Path, value: Expression | undefined): Update {
    const { slot, port, attribute } = this.scope.place(target);
    this.right(target.names[0], this.scope.element(target.names[0]));
    if (!value && port === undefined && attribute === "type") throw fault(target, "`type` cannot be removed");
    const formula = value && checkFormula(value, this.scope.formulas());
    return { slot, port, attribute: writable(attribute, port, target), value: formula };
  }
}

function onlyName(path: Path): Name {
  if (path.names.length > 1) throw fault(path, `expected one name, found ${quoted(textOf(path))}`);
  return path.names[0];
}

function writable(attribute: string, port: string | undefined, target: Path): string {
  if (BUILT_IN.includes(attribute) || (port !== undefined && (attribute === "name" || attribute === "viewLabel"))) {
    throw fault(target, `${quoted(attribute)} is built in, and cannot be set`);
  }
  return attribute === "viewLabel" ? "ent" : attribute;
}
