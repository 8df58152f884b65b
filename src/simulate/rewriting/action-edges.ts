// Draws the `does` edges of an event, and the `member` edges of its subject. Of the groups and patterns above its
// resource, only those that some duty names get an edge, so their number does not grow with the depth.

import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { NONE } from "../../compile/name-table.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { type Duty, isBound } from "../duty.js";
import type { Occurrence } from "../occurrence.js";
import type { TemporaryEdges } from "./temporary-edges.js";

/** The pending and overdue duties on one resource: how many, and of those for `any`, how many on each set of categories. */
interface DutyCount {
  count: number;
  shared: Map<string, { readonly example: Duty; count: number }> | undefined;
}

export class ActionEdges {
  private readonly actions: ReadonlySet<number>;
  private readonly names = new Map<string, DutyCount>();
  private readonly prefixes = new Map<string, DutyCount>();
  private readonly prefixLengths = new Set<number>();
  /** The groups among the `names`. Only a user's rule makes a new group, which disturbs the state. */
  private groups = new Set<number>();
  private disturbances = 0;
  private hasShared = false;
  private readonly needsNoSubject: boolean;

  constructor(
    private readonly view: PolicyGraph,
    private readonly temporary: TemporaryEdges,
  ) {
    const { obligations } = view.state.policy;
    this.actions = new Set(obligations.map(({ action }) => action));
    this.needsNoSubject = obligations.some(({ holders }) => holders === "anyone");
  }

  /** An event can now do this duty, or with -1 no longer can. */
  count(duty: Duty, step: 1 | -1): void {
    const { obligation, resource } = duty;
    const counts = obligation.resource.pattern ? this.prefixes : this.names;
    if (obligation.resource.pattern) this.prefixLengths.add(resource.length);
    const tally = counts.get(resource) ?? { count: 0, shared: undefined };
    if (tally.count === 0) counts.set(resource, tally);
    tally.count += step;
    if (tally.count === 0) counts.delete(resource);
    const group = obligation.resource.pattern ? NONE : this.groupNamed(resource);
    if (tally.count === 0) this.groups.delete(group);
    else if (group !== NONE) this.groups.add(group);
    if (obligation.holders === "any") this.countShared(tally, duty, step);
  }

  private countShared(tally: DutyCount, duty: Duty, step: 1 | -1): void {
    this.hasShared = true;
    tally.shared ??= new Map();
    const key = JSON.stringify([duty.obligation.index, duty.families]);
    const alike = tally.shared.get(key) ?? { example: duty, count: 0 };
    alike.count += step;
    if (alike.count === 0) tally.shared.delete(key);
    else tally.shared.set(key, alike);
  }

  draw(node: Node, { event, subject, action, resource }: Occurrence): void {
    if (action === NONE || event.resource === undefined || event.attempt) return;
    if (event.subject === undefined && !this.needsNoSubject) return;
    const { view } = this;
    const actions = view.state.actions.order.aboveAmong(action, this.actions);
    if (actions.length === 0) return;
    const names = [event.resource, ...this.groupsAbove(resource, event.resource)];
    const prefixes = this.prefixes.size === 0 ? [] : this.prefixesAbove(resource, event.resource);
    for (const wider of actions) {
      const to = view.node("action", wider);
      for (const name of names) this.temporary.draw("does", node, to, doing(name, false));
      for (const prefix of prefixes) this.temporary.draw("does", node, to, doing(`${prefix}*`, true));
    }
    if (!this.hasShared || subject === NONE) return;
    const counts = names.map((name) => this.names.get(name)).concat(prefixes.map((text) => this.prefixes.get(text)));
    this.drawMember(subject, actions, counts);
  }

  private drawMember(subject: number, actions: readonly number[], counts: readonly (DutyCount | undefined)[]): void {
    const { view } = this;
    for (const { example } of new Map(counts.flatMap((tally) => [...(tally?.shared ?? [])])).values()) {
      const { obligation, families } = example;
      if (!actions.includes(obligation.action) || !isBound(view.state, subject, obligation, families)) continue;
      const attributes = new Map<string, Value>().set("families", JSON.stringify(families));
      const to = view.obligations[obligation.index] as Node;
      this.temporary.draw("member", view.node("principal", subject), to, attributes);
    }
  }

  private groupsAbove(resource: number, own: string): string[] {
    const { state } = this.view;
    const { names, order } = state.resources;
    if (this.disturbances !== state.disturbances) {
      this.disturbances = state.disturbances;
      this.groups = new Set([...this.names.keys()].map((text) => this.groupNamed(text)).filter((id) => id !== NONE));
    }
    if (resource === NONE || this.groups.size === 0) return [];
    const texts = order.aboveAmong(resource, this.groups).map((id) => names.get(id).text);
    return texts.filter((text) => text !== own);
  }

  private groupNamed(text: string): number {
    const { names, order } = this.view.state.resources;
    const id = names.find(text);
    return id !== NONE && (order.childrenOf(id).length > 0 || names.parts?.partsOf(id)) ? id : NONE;
  }

  private prefixesAbove(resource: number, own: string): string[] {
    const { names, order } = this.view.state.resources;
    const found = new Set<string>();
    for (const text of [
      own,
      ...(resource === NONE ? [] : order.allAbove([resource]).map((id) => names.get(id).text)),
    ]) {
      for (const length of this.prefixLengths) {
        if (length <= text.length && this.prefixes.has(text.slice(0, length))) found.add(text.slice(0, length));
      }
    }
    return [...found];
  }
}

function doing(resource: string, pattern: boolean): Map<string, Value> {
  return new Map<string, Value>().set("resource", resource).set("pattern", pattern);
}
