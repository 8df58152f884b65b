import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { illTyped, nodeWords } from "../../analysis/graph/typing.js";
import type { Obligation } from "../../compile/policy.js";
import type { ChangeFeed } from "../../portgraph/change-feed.js";
import { Node } from "../../portgraph/elements.js";
import type { Attributes } from "../../portgraph/value.js";
import { quoted } from "../../source/wording.js";
import type { Duties } from "../duties.js";
import type { Duty } from "../duty.js";
import type { Deeds } from "./deeds.js";
import { deadlineIn, dutyFault, dutyIn, FIXED_ATTRIBUTES } from "./duty-attributes.js";

/** Reads the duties from the `D` nodes that a run added or changed, and tells the store. */
export class DutyNodes {
  private readonly feed: ChangeFeed;
  private readonly obligations: ReadonlyMap<unknown, Obligation>;
  private readonly pending = new Map<Node, Duty>();
  private event: number | undefined = undefined;
  private time = 0;

  constructor(
    private readonly view: PolicyGraph,
    private readonly duties: Duties,
    private readonly deeds: Deeds,
    private readonly keepsHistory: boolean,
  ) {
    this.feed = view.graph.follow((element, type) => type === "D" && !view.mirroring && element instanceof Node);
    this.obligations = new Map(view.state.policy.obligations.map((obligation) => [obligation.name, obligation]));
  }

  /** After a run, with the state mirroring. */
  read(event: number | undefined, time: number): void {
    this.event = event;
    this.time = time;
    this.feed.drain((element, before) => {
      const node = element as Node;
      if (before) this.readChanged(node, before);
      else this.readNew(node);
    });
  }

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
    this.pending.set(node, duty);
    this.deeds.count(duty, 1);
    this.duties.open(duty);
    this.settle(node, duty);
  }

  private readChanged(node: Node, before: Attributes): void {
    const duty = this.pending.get(node);
    if (!node.alive && !duty) return;
    if (!node.alive && node.get("state") === "pending") {
      throw this.error(node, `it deleted ${nodeWords(node)}, which must first be fulfilled or violated`);
    }
    for (const name of duty ? FIXED_ATTRIBUTES : [...FIXED_ATTRIBUTES, "state", "deadline"]) {
      if (node.attributes.get(name) === before.get(name)) continue;
      const which = duty ? "is fixed once it is issued" : "is settled, and never changes";
      throw this.error(node, `it changed the ${quoted(name)} of ${nodeWords(node)}, which ${which}`);
    }
    if (!duty) return;
    const fault =
      node.get("state") === "invalid" ? "was issued, and so is not invalid" : dutyFault(node, duty.obligation);
    if (fault !== undefined) throw this.error(node, `${nodeWords(node)} ${fault}`);
    if (deadlineIn(node) !== duty.deadline) this.duties.reschedule(duty, deadlineIn(node));
    this.settle(node, duty);
  }

  private settle(node: Node, duty: Duty): void {
    const state = node.get("state");
    if (state !== "fulfilled" && state !== "violated") return;
    const isLate =
      state === "violated" && duty.deadline < this.time && !node.edges("DE").some((edge) => edge.get("ev") === "f");
    this.pending.delete(node);
    this.deeds.count(duty, -1);
    this.duties.move(duty, state === "fulfilled" ? "fulfil" : isLate ? "expire" : "close");
    // A duty with no `after` stays, since it shows that its holder has had it.
    if (!this.keepsHistory && duty.obligation.after) this.view.graph.remove(node);
  }

  private error(node: Node, fault: string): Error {
    return illTyped(node.cause, this.event, fault);
  }
}
