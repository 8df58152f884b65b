// While the state catches up with a rule, it reports each of its own changes to the graph. If the graph heard at once,
// it would add back the nodes that the rule deleted, since the state still has their entities. So the reports wait here.

import type { EntityKind, Grant, Inclusion, Link } from "../../compile/policy.js";
import type { StateListener } from "../state/changes.js";
import type { PolicyGraph } from "./policy-graph.js";

export class DeferredListener implements StateListener {
  private readonly held: (() => void)[] = [];

  constructor(private readonly view: PolicyGraph) {}

  /** Tells the graph all that is about entities which are still there. */
  release(): void {
    for (const tell of this.held) tell();
  }

  entityAdded(kind: EntityKind, id: number): void {
    this.hold(() => this.view.entityAdded(kind, id), [kind, id]);
  }

  assignmentChanged(principal: number, category: number): void {
    this.hold(() => this.view.assignmentChanged(principal, category), ["principal", principal], ["category", category]);
  }

  inclusionAdded(link: Inclusion): void {
    this.hold(() => this.view.inclusionAdded(link), ["category", link.from], ["category", link.to]);
  }

  grantAdded(grant: Grant): void {
    const { category, action, resource } = grant;
    this.hold(() => this.view.grantAdded(grant), ["category", category], ["action", action], ["resource", resource]);
  }

  obligedAdded(link: Link): void {
    this.hold(() => this.view.obligedAdded(link), ["category", link.to]);
  }

  private hold(tell: () => void, ...about: (readonly [EntityKind, number])[]): void {
    this.held.push(() => {
      if (about.every(([kind, id]) => this.view.state.names(kind).has(id))) tell();
    });
  }
}
