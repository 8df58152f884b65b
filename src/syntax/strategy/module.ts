// One `.strat` file: its definitions, and the names that it can see.

import type { Diagnostic } from "../../source/diagnostic.js";
import { type Source, whereIs } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Name, NodeType, RuleDefinition, StrategyDefinition, Use } from "./ast.js";
import { checkRule } from "./check-rule.js";
import { Fault, fault, spanOf, suggestion } from "./fault.js";
import { type ParsedStrategyFile, parseStrategyFile } from "./parse.js";
import type { NamedStrategy, Rule, Script, Strategy } from "./script.js";
import { isConstant } from "./sort-subgraph.js";
import { TermSorter } from "./sort-terms.js";

const WORDS = [
  "id",
  "fail",
  "one",
  "all",
  "match",
  "try",
  "not",
  "repeat",
  "while",
  "setPos",
  "setBan",
  "isEmpty",
  "ppick",
];
/** A suggestion looks at every name, so only the first unknown names get one. */
const MOST_SUGGESTIONS = 100;

/** One file's definitions, and the files in which it finds the rest. */
export class Module implements Script {
  main: Strategy | undefined;
  readonly diagnostics: Diagnostic[];
  readonly used: Module[] = [];
  /** Set when a `use` failed, after which an unknown name is no news. */
  incomplete = false;
  private readonly file: ParsedStrategyFile;
  private readonly written = new Map<string, RuleDefinition | StrategyDefinition>();
  private readonly nodeTypes = new Map<string, NodeType>();
  /** None for a definition that has an error. */
  private readonly definitions = new Map<string, Rule | NamedStrategy | undefined>();
  private layers: (readonly Module[])[] | undefined;

  constructor(
    readonly source: Source,
    private readonly standard: readonly Module[],
  ) {
    this.file = parseStrategyFile(source);
    this.diagnostics = this.file.diagnostics.slice();
    for (const name of this.file.broken) this.definitions.set(name, undefined);
    for (const item of this.file.items) {
      if (item.kind === "node") this.define(this.nodeTypes, item);
      else if (item.kind === "rule" || item.kind === "strategy") this.define(this.written, item);
    }
  }

  get uses(): Use[] {
    return this.file.items.filter((item) => item.kind === "use");
  }

  /** The first pass, once every module knows those it uses. */
  checkRules(): void {
    for (const { ports } of this.nodeTypes.values()) {
      const seen = new Set<string>();
      const twice = ports.find(({ text }) => seen.has(text) || !seen.add(text));
      if (twice) this.report(fault(twice, `the port ${quoted(twice.text)} is listed twice`));
    }
    for (const [name, item] of this.written) {
      const span = spanOf(item.name);
      if (isConstant(name)) this.report(fault(span, `${quoted(name)} is built in, and cannot be defined`));
      else if (item.kind === "strategy") this.definitions.set(name, { name, span, body: { kind: "fail", span } });
      else
        this.definitions.set(
          name,
          checkRule(item, (type) => this.portsOf(type), this.diagnostics),
        );
    }
  }

  /** The second pass, once every module has had the first. */
  checkStrategies(): void {
    const sorter = new TermSorter((name) => this.resolve(name), this.diagnostics);
    for (const [name, item] of this.written) {
      const named = this.definitions.get(name);
      if (item.kind === "strategy" && named && "body" in named) named.body = sorter.strategy(item.body);
    }
    for (const item of this.file.items) {
      if (item.kind !== "main") continue;
      if (this.main)
        this.report(fault(item, "a file has at most one main strategy", "put `;` between strategies that run in turn"));
      this.main = sorter.strategy(item.body);
    }
    this.diagnostics.sort((a, b) => a.span.start - b.span.start);
  }

  rule(name: string): Rule | undefined {
    const found = this.definition(name);
    return found && "body" in found ? undefined : found;
  }

  strategy(name: string): Strategy | undefined {
    const found = this.definition(name);
    if (!found || "body" in found) return found?.body;
    if (found.parameters.length > 0) return undefined;
    return { kind: "one", transformation: { kind: "rule", rule: found, values: [] }, span: found.span };
  }

  names(): string[] {
    return [...new Set(this.scope().flatMap((layer) => layer.flatMap((module) => [...module.definitions.keys()])))];
  }

  private definition(name: string): Rule | NamedStrategy | undefined {
    return this.nearest((module) => module.definitions.has(name))[0]?.definitions.get(name);
  }

  private define<Item extends { name: Name }>(table: Map<string, Item>, item: Item): void {
    const first = table.get(item.name.text);
    if (!first) table.set(item.name.text, item);
    else {
      const related = [{ span: spanOf(first.name), message: "first defined here" }];
      const message = `${quoted(item.name.text)} is defined twice`;
      this.diagnostics.push({ code: "syntax", message, span: spanOf(item.name), related });
    }
  }

  private report({ diagnostic }: Fault): void {
    if (diagnostic) this.diagnostics.push(diagnostic);
  }

  portsOf(type: string): string[] | undefined {
    const [owner] = this.nearest((module) => module.nodeTypes.has(type));
    return owner?.nodeTypes.get(type)?.ports.map(({ text }) => text);
  }

  private resolve(name: Name): Rule | NamedStrategy {
    const [found, rival] = this.nearest((module) => module.definitions.has(name.text)).map((module) =>
      module.definitions.get(name.text),
    );
    if (found && rival) {
      const message = `${quoted(name.text)} is defined both at ${whereIs(found.span)} and at ${whereIs(rival.span)}`;
      throw fault(name, message, "rename one of them");
    }
    if (found) return found;
    if (this.nearest((module) => module.incomplete || module.definitions.has(name.text)).length > 0) throw new Fault();
    const hint =
      this.diagnostics.length < MOST_SUGGESTIONS ? suggestion(name.text, this.names().concat(WORDS)) : undefined;
    throw fault(name, `there is no rule or strategy ${quoted(name.text)}`, hint, "undeclared");
  }

  private nearest(has: (module: Module) => boolean): Module[] {
    return (
      this.scope()
        .find((layer) => layer.some(has))
        ?.filter(has) ?? []
    );
  }

  /** This file, then the files at each distance through `use`, then the standard ones. */
  private scope(): (readonly Module[])[] {
    if (this.layers) return this.layers;
    const seen = new Set<Module>([this]);
    this.layers = [];
    for (let layer: Module[] = [this]; layer.length > 0; ) {
      this.layers.push(layer);
      layer = layer.flatMap((module) => module.used).filter((module) => !seen.has(module) && seen.add(module));
    }
    this.layers.push(this.standard);
    return this.layers;
  }
}
