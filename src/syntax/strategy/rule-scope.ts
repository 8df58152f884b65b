// The names of a rule's nodes, edges and variables.

import type { Span } from "../../source/source.js";
import { listed, quoted } from "../../source/wording.js";
import type { Name, Path } from "./ast.js";
import type { FormulaScope } from "./check-formula.js";
import { fault, spanOf, suggestion } from "./fault.js";
import type { End, Formula } from "./script.js";

/** The ports of a node type, if it is declared. */
export type PortsOf = (type: string) => readonly string[] | undefined;

export interface Declared {
  readonly slot: number;
  readonly kind: "node" | "edge";
  readonly type: string | undefined;
  readonly isNew: boolean;
}

/** The node, port or edge whose braces an expression stands in. */
export interface Subject {
  readonly slot: number;
  readonly port?: string;
}

/** Matching nests a call for each node and edge, so their number is bounded. */
export const MOST_ELEMENTS = 300;

/** The names that one rule, or one of its `unless` clauses, can see. */
export class RuleScope {
  constructor(
    readonly portsOf: PortsOf,
    private readonly counter = { slots: 0 },
    private readonly elements = new Map<string, Declared>(),
    readonly variables = new Map<string, Formula>(),
  ) {}

  get slots(): number {
    return this.counter.slots;
  }

  /** What an `unless` clause declares is its own. */
  inner(): RuleScope {
    return new RuleScope(this.portsOf, this.counter, new Map(this.elements), new Map(this.variables));
  }

  declare(name: Name | undefined, span: Span, element: Omit<Declared, "slot">): number {
    if (this.slots >= MOST_ELEMENTS) throw fault(span, `a rule may have at most ${MOST_ELEMENTS} nodes and edges`);
    if (name && this.elements.has(name.text)) throw fault(name, `this rule already has a ${quoted(name.text)}`);
    if (name) this.elements.set(name.text, { ...element, slot: this.slots });
    return this.counter.slots++;
  }

  has(name: string): boolean {
    return this.elements.has(name);
  }

  element(name: Name): Declared {
    const found = this.elements.get(name.text);
    if (found) return found;
    const hint =
      spacingHint(name.text) ??
      (name.text.length > 2 ? suggestion(name.text, this.elements.keys()) : undefined) ??
      "declare it in `match`; what an `unless` declares can be used only in that clause";
    throw fault(name, `this rule has no node or edge ${quoted(name.text)}`, hint, "unbound-variable");
  }

  node(name: Name): Declared {
    const found = this.element(name);
    if (found.kind !== "node") throw fault(name, `${quoted(name.text)} is an edge, and a node is needed here`);
    return found;
  }

  /** `n.Port`, or `n` for its `Main` port, or else its first. */
  end({ names: [name, port, extra] }: Path): End {
    if (extra) throw fault(extra, "a port is written `node.Port`, with nothing after it");
    const { slot, type } = this.node(name);
    const ports = type === undefined ? undefined : this.portsOf(type);
    const text = port?.text ?? (ports?.includes("Main") ? undefined : ports?.[0]) ?? "Main";
    if (!ports || ports.includes(text)) return { slot, port: text };
    const has = ports.length > 0 ? `its ports are ${listed(ports.map(quoted), 8)}` : "it has no ports";
    const hint = spacingHint(text) ?? suggestion(text, ports) ?? has;
    throw fault(port ?? name, `a node of type ${quoted(type ?? "")} has no port ${quoted(text)}`, hint, "undeclared");
  }

  /** `x.attribute` or `n.Port.attribute`. */
  place(path: Path): Subject & { readonly attribute: string } {
    const [owner, second, third, extra] = path.names;
    if (!second || extra) {
      const hint = spacingHint(owner.text) ?? "write `node.attribute`, or put text in double quotes";
      throw fault(path, `${quoted(owner.text)} is not an attribute of any node or edge`, hint, "unbound-variable");
    }
    if (!third) return { slot: this.element(owner).slot, attribute: second.text };
    return { ...this.end({ ...path, names: [owner, second] }), attribute: third.text };
  }

  formulas(subject?: Subject): FormulaScope {
    const matched = (name: Name): number => {
      const { slot, isNew } = this.element(name);
      if (isNew) throw fault(name, `${quoted(name.text)} is new, and values are computed from what was matched`);
      return slot;
    };
    return {
      hasSubject: subject !== undefined,
      slotOf: matched,
      attribute: (path: Path): Formula => {
        const bare = subject !== undefined && path.names.length === 1;
        const { slot, port, attribute } = bare ? { ...subject, attribute: path.names[0].text } : this.place(path);
        if (!bare) matched(path.names[0]);
        return { kind: "attribute", slot, port, name: attribute, span: spanOf(path) };
      },
      variable: (name: string, span: Span): Formula => {
        const found = this.variables.get(name);
        if (found) return { ...found, span };
        const hint =
          spacingHint(name) ??
          suggestion(name, this.variables.keys()) ??
          `bind it to an attribute, as in ${quoted(`{ ent == ${name} }`)}`;
        throw fault(span, `nothing binds ${quoted(name)}`, hint, "unbound-variable");
      },
    };
  }
}

function spacingHint(name: string): string | undefined {
  return /--|-$|-\d/.test(name) ? "names may hold `-`, so `-` and `--` need spaces around them" : undefined;
}
