import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { NONE } from "../../compile/name-table.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { type Duty, isBound } from "../duty.js";
import type { Occurrence } from "../occurrence.js";
import type { Scaffold } from "./scaffold.js";

/** The pending duties on one resource: how many, and of those for `any`, how many on each set of categories. */
interface Demand {
  count: number;
  shared: Map<string, { readonly example: Duty; count: number }> | undefined;
}

/**
 * Draws the `does` edges of an event, and the `member` edges of its subject. Of the groups and patterns above its
 * resource, only those that some pending duty names get an edge, so their number does not follow the depth.
 */
export class Deeds {
  private readonly actions: ReadonlySet<number>;
  private readonly names = new Map<string, Demand>();
  private readonly prefixes = new Map<string, Demand>();
  private readonly prefixLengths = new Set<number>();
  /** The groups among the `names`. Only a user's rule makes a new group, which disturbs the state. */
  private groups = new Set<number>();
  private disturbances = 0;
  private hasShared = false;

  constructor(
    private readonly view: PolicyGraph,
    private readonly scaffold: Scaffold,
  ) {
    this.actions = new Set(view.state.policy.obligations.map(({ action }) => action));
  }

  /** A duty became pending, or with -1 ceased to be. */
  count(duty: Duty, step: 1 | -1): void {
    const { obligation, resource, holder } = duty;
    const demands = obligation.resource.pattern ? this.prefixes : this.names;
    if (obligation.resource.pattern) this.prefixLengths.add(resource.length);
    const demand = demands.get(resource) ?? { count: 0, shared: undefined };
    if (demand.count === 0) demands.set(resource, demand);
    demand.count += step;
    if (demand.count === 0) demands.delete(resource);
    const group = obligation.resource.pattern ? NONE : this.groupNamed(resource);
    if (demand.count === 0) this.groups.delete(group);
    else if (group !== NONE) this.groups.add(group);
    if (holder === undefined) this.countShared(demand, duty, step);
  }

  private countShared(demand: Demand, duty: Duty, step: 1 | -1): void {
    this.hasShared = true;
    demand.shared ??= new Map();
    const key = JSON.stringify([duty.obligation.index, duty.families]);
    const alike = demand.shared.get(key) ?? { example: duty, count: 0 };
    alike.count += step;
    if (alike.count === 0) demand.shared.delete(key);
    else demand.shared.set(key, alike);
  }

  draw(node: Node, { event, subject, action, resource }: Occurrence): void {
    if (action === NONE || event.subject === undefined || event.resource === undefined) return;
    const { view } = this;
    const actions = view.state.actions.order.aboveAmong(action, this.actions);
    if (actions.length === 0) return;
    const names = [event.resource].concat(this.groupsAbove(resource, event.resource));
    const prefixes = this.prefixes.size === 0 ? [] : this.prefixesAbove(resource, event.resource);
    for (const wider of actions) {
      const to = view.node("action", wider);
      for (const name of names) this.scaffold.draw("does", node, to, deed(name, false));
      for (const prefix of prefixes) this.scaffold.draw("does", node, to, deed(`${prefix}*`, true));
    }
    if (!this.hasShared || subject === NONE) return;
    const demands = names.map((name) => this.names.get(name)).concat(prefixes.map((text) => this.prefixes.get(text)));
    this.drawMember(subject, actions, demands);
  }

  private drawMember(subject: number, actions: readonly number[], demands: readonly (Demand | undefined)[]): void {
    const { view } = this;
    for (const { example } of new Map(demands.flatMap((demand) => [...(demand?.shared ?? [])])).values()) {
      const { obligation, families } = example;
      if (!actions.includes(obligation.action) || !isBound(view.state, subject, obligation, families)) continue;
      const attributes = new Map<string, Value>().set("families", JSON.stringify(families));
      const to = view.obligations[obligation.index] as Node;
      this.scaffold.draw("member", view.node("principal", subject), to, attributes);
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

function deed(resource: string, pattern: boolean): Map<string, Value> {
  return new Map<string, Value>().set("resource", resource).set("pattern", pattern);
}
