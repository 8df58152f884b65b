// `update("members")`: asks the evaluator who is in the categories of the obligations at hand, and draws the answer.

import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import type { Values } from "../../compile/form.js";
import type { Obligation } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import type { Duties } from "../duties.js";
import { isBound } from "../duty.js";
import { membersFor } from "../opening.js";
import { termsOf } from "./duty-attributes.js";
import type { DutyNodes } from "./duty-nodes.js";
import type { Binding } from "./scheme-edges.js";
import type { TemporaryEdges } from "./temporary-edges.js";

export class MemberEdges {
  /** The obligations with no `after`. */
  readonly standing: readonly Obligation[];
  private bindings: readonly Binding[] = [];
  /** For each binding, who has had an edge, and the version of the state when they were last looked for. */
  private drawn: (readonly string[])[] = [];
  private version = -1;
  private started = false;
  /** Who may have joined a category since the last look. */
  private joiners: Set<number> | "everyone" = "everyone";
  private movesSeen = 0;
  private disturbances = 0;

  constructor(
    private readonly view: PolicyGraph,
    private readonly temporary: TemporaryEdges,
    private readonly duties: Duties,
    private readonly dutyNodes: DutyNodes,
  ) {
    this.standing = view.state.policy.obligations.filter(({ after }) => !after);
  }

  /** Before a run. */
  expect(bindings: readonly Binding[]): void {
    this.bindings = bindings;
    this.drawn = [];
    this.version = -1;
    this.movesSeen = 0;
  }

  draw(): void {
    const { view, drawn, version } = this;
    if (this.standing.length > 0) this.drawStanding();
    if (this.bindings.length === 0 || version === view.state.version) return;
    this.version = view.state.version;
    this.drawn = this.bindings.map((binding, i) => {
      const earlier = drawn[i] ?? [];
      const known = earlier.length > 0 ? new Set(earlier) : undefined;
      const holders = membersFor(view.state, binding).filter((holder) => !known?.has(holder));
      for (const holder of holders) {
        const terms = this.terms(binding.obligation, holder, binding.values);
        this.drawMember(binding.obligation, holder, terms.set("binding", binding.edge.id));
      }
      return earlier.concat(holders);
    });
    view.graph.onRollback(() => {
      this.drawn = drawn;
      this.version = version;
    });
  }

  /** Runs the reactions with the `member` edges out of their way, so that a rule can delete or merge a principal. */
  withoutEdges(react: () => void): void {
    const { temporary } = this;
    const lifted = temporary.lift("member");
    react();
    for (const { from, to, attributes } of lifted) {
      if (from.node.alive) temporary.draw("member", from.node, to.node, new Map(attributes));
      else {
        const opens = this.bindings.find(({ edge }) => edge.id === attributes.get("binding"))?.edge;
        if (opens?.alive)
          temporary.draw("opens", opens.from.node, to.node, new Map([...opens.attributes, ...attributes]));
      }
    }
  }

  /** Notes who has joined a category in this run, which may be after the strategy's last look. */
  noteJoiners(): void {
    const { changes, disturbances } = this.view.state;
    if (this.standing.length === 0) return;
    if (disturbances !== this.disturbances) this.joiners = "everyone";
    this.disturbances = disturbances;
    const moves = changes?.moves.slice(this.movesSeen) ?? [];
    this.movesSeen += moves.length;
    if (this.joiners === "everyone") return;
    for (const { principal, kind } of moves) if (kind !== "left") this.joiners.add(principal);
  }

  private drawStanding(): void {
    this.noteJoiners();
    const { view, joiners, started } = this;
    if (joiners !== "everyone" && joiners.size === 0) return;
    this.joiners = new Set();
    this.started = true;
    view.graph.onRollback(() => {
      this.joiners = "everyone";
      this.started = started;
    });
    for (const obligation of this.standing) {
      if (obligation.holders === "each") {
        for (const holder of this.joined(obligation, joiners)) {
          if (this.duties.wasIssued(obligation, holder)) continue;
          const terms = this.terms(obligation, holder, []).set("joined", true);
          const event = this.duties.current?.event.number;
          this.drawMember(obligation, holder, event === undefined ? terms : terms.set("event", event));
        }
      } else if (!started && !this.duties.wasIssued(obligation, undefined)) {
        const node = view.obligations[obligation.index] as Node;
        this.temporary.draw("starts", node, node.neighbours("OPr")[0] as Node, this.terms(obligation, undefined, []));
      }
    }
  }

  private joined(obligation: Obligation, joiners: ReadonlySet<number> | "everyone"): readonly string[] {
    const { state } = this.view;
    const { names } = state.principals;
    if (joiners === "everyone") return membersFor(state, { obligation, values: [] });
    return [...joiners]
      .filter((id) => names.has(id) && !names.get(id).pattern && isBound(state, id, obligation, []))
      .map((id) => names.get(id).text);
  }

  private terms(obligation: Obligation, holder: string | undefined, values: Values): Map<string, Value> {
    return termsOf(obligation, holder, values, this.dutyNodes.keepsValues(obligation));
  }

  private drawMember({ index }: Obligation, holder: string, terms: Map<string, Value>): void {
    const { view } = this;
    const principal = view.node("principal", view.state.principals.names.locate(holder));
    this.temporary.draw("member", principal, view.obligations[index] as Node, terms);
  }
}
