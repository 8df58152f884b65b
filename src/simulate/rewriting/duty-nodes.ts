// Keeps the `D` nodes and the store's duties in step: it reads what the rules did to the nodes, and tells the store.

import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { illTyped, nodeWords } from "../../analysis/graph/typing.js";
import { NONE } from "../../compile/name-table.js";
import type { Obligation } from "../../compile/policy.js";
import type { ChangeFeed } from "../../portgraph/change-feed.js";
import { type Key, Node } from "../../portgraph/elements.js";
import type { Attributes } from "../../portgraph/value.js";
import { quoted } from "../../source/wording.js";
import type { Duties } from "../duties.js";
import type { Duty } from "../duty.js";
import type { DutyMove } from "../duty-states.js";
import type { ActionEdges } from "./action-edges.js";
import { attributesOfDuty, deadlineIn, dutyFault, dutyIn, FIXED_ATTRIBUTES } from "./duty-attributes.js";

/** The `order` of each duty in the store, with the key of its node in a saved graph. */
export type DutyKeys = readonly (readonly [order: number, node: Key])[];

const SETTLED_ATTRIBUTES = [...FIXED_ATTRIBUTES, "state", "deadline"];

export class DutyNodes {
  private readonly feed: ChangeFeed;
  private readonly obligations: ReadonlyMap<unknown, Obligation>;
  /** The duties that an event can still move, which are the pending and the overdue ones. */
  private readonly dutyOf = new Map<Node, Duty>();
  private readonly nodeOf = new Map<Duty, Node>();
  private event: number | undefined = undefined;
  private time = 0;

  constructor(
    private readonly view: PolicyGraph,
    private readonly duties: Duties,
    private readonly actionEdges: ActionEdges,
    private readonly keepsHistory: boolean,
  ) {
    this.feed = view.graph.follow((element, type) => type === "D" && !view.mirroring && element instanceof Node);
    this.obligations = new Map(view.state.policy.obligations.map((obligation) => [obligation.name, obligation]));
  }

  /** Gives a node to each duty that is in the store already, unless a saved graph has it. Call it while mirroring. */
  resume(saved: DutyKeys): void {
    const keys = new Map(saved);
    for (const duty of this.duties.all()) {
      const key = keys.get(duty.order);
      this.track((key === undefined ? undefined : this.view.graph.node(key)) ?? this.addNode(duty), duty);
    }
  }

  keys(): DutyKeys {
    return Array.from(this.nodeOf, ([{ order }, { key }]) => [order, key]);
  }

  /** Whether a duty's node is to have `values`. A graph that is shown has them only where they are read. */
  keepsValues(obligation: Obligation): boolean {
    return this.keepsHistory ? this.readsValues(obligation) : this.duties.needsValues(obligation);
  }

  /** None if a user's rule has deleted it. */
  find(duty: Duty): Node | undefined {
    return this.nodeOf.get(duty);
  }

  /** The paused duties of an obligation whose `until` event has these values. */
  awaitingResumption(obligation: Obligation, key: string): [Node, Duty][] {
    const index = this.view.graph.index("D").by(["resuming"], [["state", "pending"]]);
    return Array.from(index.candidates(key)).flatMap((node) => {
      const duty = this.dutyOf.get(node);
      return duty?.paused && duty.obligation === obligation && node.get("resuming") === key ? [[node, duty]] : [];
    });
  }

  /** Tells the store of all that the rules did since the last call. Call it while mirroring. */
  read(event: number | undefined, time: number): void {
    this.event = event;
    this.time = time;
    this.feed.drain(this.readNode);
  }

  private readonly readNode = (element: unknown, before: Attributes | undefined): void => {
    if (before) this.readChanged(element as Node, before);
    else this.readNew(element as Node);
  };

  private readNew(node: Node): void {
    const obligation = this.obligations.get(node.get("obligation"));
    const fault = dutyFault(node, obligation);
    if (fault !== undefined || !obligation) throw this.error(node, `${nodeWords(node)} ${fault}`);
    if (node.get("state") === "invalid") {
      this.duties.refuse(obligation, String(node.get("by") ?? ""));
      this.view.graph.remove(node);
      return;
    }
    const duty = dutyIn(node, obligation);
    if (duty.values.length < obligation.variables.length && this.readsValues(obligation)) {
      const remedy = "copy the rules that open duties from std/duties.strat";
      throw this.error(node, `${nodeWords(node)} needs the \`values\` of ${quoted(obligation.name)}: ${remedy}`);
    }
    this.track(node, duty);
    this.duties.open(duty);
    this.followPending(node, duty);
  }

  private readsValues({ index, where, unless, paused }: Obligation): boolean {
    const { sanctions } = this.view.state.policy;
    return (where ?? unless ?? paused) !== undefined || sanctions.some(({ obligation }) => obligation === index);
  }

  private readChanged(node: Node, before: Attributes): void {
    const duty = this.dutyOf.get(node);
    const isPending = duty?.state === "pending";
    if (!node.alive && isPending && node.get("state") === "pending") {
      throw this.error(node, `it deleted ${nodeWords(node)}, which must first be fulfilled or violated`);
    }
    for (const name of isPending ? FIXED_ATTRIBUTES : node.alive ? SETTLED_ATTRIBUTES : []) {
      if (node.attributes.get(name) === before.get(name)) continue;
      const which = isPending ? "is fixed once it is issued" : "is settled, and never changes";
      throw this.error(node, `it changed the ${quoted(name)} of ${nodeWords(node)}, which ${which}`);
    }
    if (!duty) return;
    if (isPending) {
      const fault =
        node.get("state") === "invalid" ? "was issued, and so is not invalid" : dutyFault(node, duty.obligation);
      if (fault !== undefined) throw this.error(node, `${nodeWords(node)} ${fault}`);
      this.followPending(node, duty);
    } else this.followOverdue(node, duty);
  }

  private followPending(node: Node, duty: Duty): void {
    const { duties } = this;
    // An event that resumes a duty and pauses it again leaves only a later `pausedAt`.
    const pausedAt = duty.obligation.paused && node.get("pausedAt");
    if (duty.paused && pausedAt !== duty.paused.at) duties.move(duty, "resume");
    if (!duty.paused && pausedAt !== undefined) duties.move(duty, "pause");
    if (!duty.paused && deadlineIn(node) !== duty.deadline) duties.reschedule(duty, deadlineIn(node));
    const state = node.get("state");
    if (state === "pending") return;
    if (state !== "violated") this.end(node, duty, state === "fulfilled" ? "fulfil" : "cancel");
    else if (duty.deadline >= this.time || hasEvent(node, "f")) this.end(node, duty, "close");
    else {
      duties.move(duty, "expire");
      this.followOverdue(node, duty);
    }
  }

  private followOverdue(node: Node, duty: Duty): void {
    if (node.get("lateAt") !== undefined) this.end(node, duty, "late");
    else if (!node.alive) this.forget(node, duty);
  }

  private end(node: Node, duty: Duty, move: DutyMove): void {
    this.forget(node, duty);
    this.duties.move(duty, move);
    if (!this.keepsHistory) this.view.graph.remove(node);
  }

  private track(node: Node, duty: Duty): void {
    this.dutyOf.set(node, duty);
    this.nodeOf.set(duty, node);
    this.actionEdges.count(duty, 1);
  }

  private forget(node: Node, duty: Duty): void {
    this.dutyOf.delete(node);
    this.nodeOf.delete(duty);
    this.actionEdges.count(duty, -1);
  }

  private addNode(duty: Duty): Node {
    const { view } = this;
    const obligation = view.obligations[duty.obligation.index] as Node;
    const node = view.graph.addNode("D", attributesOfDuty(duty, String(obligation.get("action"))));
    const holder = duty.holder === undefined ? NONE : view.state.principals.names.locate(duty.holder);
    if (holder !== NONE) view.graph.addEdge("DP", node, view.node("principal", holder));
    view.graph.addEdge("DPr", node, obligation.neighbours("OPr")[0] as Node);
    return node;
  }

  private error(node: Node, fault: string): Error {
    return illTyped(node.cause, this.event, fault);
  }
}

function hasEvent(duty: Node, role: string): boolean {
  return duty.edges("DE").some((edge) => edge.get("ev") === role);
}
