import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import type { Obligation, Reference } from "../../compile/policy.js";
import type { Edge, Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { detached } from "../../source/detached.js";
import type { Clock } from "../../source/event.js";
import type { Occurrence } from "../occurrence.js";
import type { Opening } from "../opening.js";
import { actualKey, bindReference, byScheme } from "../schemes/references.js";
import type { Scaffold } from "./scaffold.js";
import { termsOf } from "./terms.js";

/** An `opens` edge whose duties go to members. */
export interface Binding extends Opening {
  readonly edge: Edge;
}

/** Matches an event's instances against each `after` and `before`, and draws its `opens` and `closes` edges. */
export class Bindings {
  private readonly openers: ReadonlyMap<number, readonly Obligation[]>;
  private readonly closers: ReadonlyMap<number, readonly Obligation[]>;

  constructor(
    private readonly view: PolicyGraph,
    private readonly scaffold: Scaffold,
    private readonly clock: Clock,
  ) {
    const { obligations } = view.state.policy;
    this.openers = byScheme(obligations, ({ after }) => after);
    this.closers = byScheme(obligations, ({ before }) => before);
  }

  draw(node: Node, { instances }: Occurrence): Binding[] {
    const { scaffold } = this;
    const { obligations } = this.view;
    const bindings: Binding[] = [];
    for (const instance of instances) {
      for (const { index, before } of this.closers.get(instance.scheme) ?? []) {
        const attributes = new Map<string, Value>().set("closing", actualKey(before as Reference, instance));
        scaffold.draw("closes", node, obligations[index] as Node, attributes);
      }
      for (const obligation of this.openers.get(instance.scheme) ?? []) {
        const values = bindReference(obligation.after as Reference, instance);
        if (!values) continue;
        const isShared = obligation.holders === "any";
        const attributes = isShared ? termsOf(obligation, undefined, values) : new Map<string, Value>();
        if (obligation.by !== undefined) this.readTime(values[obligation.by] as string, attributes);
        const edge = scaffold.draw("opens", node, obligations[obligation.index] as Node, attributes);
        if (!isShared) bindings.push({ obligation, values, edge });
      }
    }
    return bindings;
  }

  private readTime(text: string, attributes: Map<string, Value>): void {
    const due = this.clock.read(text, "deadline");
    attributes.set("by", detached(text));
    if (due !== undefined) attributes.set("due", due);
  }
}
