// Collects the net changes to a graph, for code that must follow what rules do.

import type { Cause, Element } from "./elements.js";
import type { Attributes, Value } from "./value.js";

export type NetChange = { readonly element: Element; readonly cause: Cause | undefined } & (
  | { readonly kind: "added" }
  /** With the type and attributes that it had when the feed was last taken. */
  | { readonly kind: "removed"; readonly type: string; readonly attributes: Attributes }
  | {
      readonly kind: "set";
      readonly attribute: string;
      readonly before: Value | undefined;
      readonly after: Value | undefined;
    }
);

interface Before {
  readonly alive: boolean;
  readonly type: string;
  readonly attributes: Attributes;
}

/**
 * How the graph differs from when the feed was last taken. What was undone, or added and removed again, never shows.
 * It may be taken inside an attempt too: if that is then rolled back, the next batch holds the way back.
 */
export class ChangeFeed {
  private touched = new Map<Element, Before>();

  /** `wanted` is asked before each change, with the type that the element has or is about to get. */
  constructor(private readonly wanted: (element: Element, type: string) => boolean) {}

  /** True only when `take` would return nothing. */
  get isQuiet(): boolean {
    return this.touched.size === 0;
  }

  /** In an order that can be followed: removed edges, removed nodes, added nodes, attributes, added edges. */
  take(): NetChange[] {
    if (this.touched.size === 0) return [];
    const changes = this.peek();
    this.touched.clear();
    return changes;
  }

  /** A quicker `take`: each element that changed, with the attributes that it had, unless it is new. */
  drain(visit: (element: Element, before: Attributes | undefined) => void): void {
    if (this.touched.size === 0) return;
    const { touched } = this;
    this.touched = new Map();
    for (const [element, { alive, attributes }] of touched) visit(element, alive ? attributes : undefined);
  }

  peek(): NetChange[] {
    const changes: NetChange[] = [];
    for (const [element, { alive, type, attributes }] of this.touched) {
      const { cause } = element;
      if (!alive) changes.push({ kind: "added", element, cause });
      else if (!element.alive) changes.push({ kind: "removed", element, cause, type, attributes });
      else {
        for (const attribute of new Set(["type", ...attributes.keys(), ...element.attributes.keys()])) {
          const before = attribute === "type" ? type : attributes.get(attribute);
          const after = attribute === "type" ? element.type : element.attributes.get(attribute);
          if (before !== after) changes.push({ kind: "set", element, cause, attribute, before, after });
        }
      }
    }
    return changes.sort((a, b) => rank(a) - rank(b) || a.element.id - b.element.id);
  }

  /** @internal The element is about to be in this state. */
  notice(element: Element, alive: boolean, type: string, attributes: Attributes): void {
    if (!this.wanted(element, element.type) && (type === element.type || !this.wanted(element, type))) {
      if (this.touched.size === 0 || !this.touched.has(element)) return;
    }
    const before = this.touched.get(element);
    if (!before) {
      this.touched.set(element, { alive: element.alive, type: element.type, attributes: element.attributes });
    } else if (alive ? before.alive && before.type === type && before.attributes === attributes : !before.alive) {
      this.touched.delete(element);
    }
  }
}

function rank({ kind, element }: NetChange): number {
  const isEdge = "from" in element;
  if (kind === "removed") return isEdge ? 0 : 1;
  if (kind === "set") return isEdge ? 4 : 3;
  return isEdge ? 5 : 2;
}
