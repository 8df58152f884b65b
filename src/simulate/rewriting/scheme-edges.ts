// Matches an event's schemes against the clauses of the obligations, and draws an edge for each that it fits.

import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import type { Obligation, Reference } from "../../compile/policy.js";
import type { Edge, Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { detached } from "../../source/detached.js";
import type { RunContext } from "../engine.js";
import type { Occurrence } from "../occurrence.js";
import type { Opening } from "../opening.js";
import { actualKey, bindReference, ReferenceIndex } from "../schemes/references.js";
import { CLAUSES, isShared, termsOf } from "./duty-attributes.js";
import type { DutyNodes } from "./duty-nodes.js";
import type { TemporaryEdges } from "./temporary-edges.js";

/** An `opens` edge whose duties go to members. */
export interface Binding extends Opening {
  readonly edge: Edge;
}

type Clause = (typeof CLAUSES)[number] & { readonly obligation: Obligation; readonly reference: Reference };

export class SchemeEdges {
  private readonly openers: ReferenceIndex<Obligation>;
  private readonly clauses: ReferenceIndex<Clause>;

  constructor(
    private readonly context: RunContext,
    private readonly view: PolicyGraph,
    private readonly temporary: TemporaryEdges,
    private readonly dutyNodes: DutyNodes,
  ) {
    const { obligations } = view.state.policy;
    const clauses = obligations.flatMap((obligation) =>
      CLAUSES.flatMap((clause) => {
        const reference = clause.of(obligation);
        return reference ? { ...clause, obligation, reference } : [];
      }),
    );
    this.openers = new ReferenceIndex(obligations, ({ after }) => after);
    this.clauses = new ReferenceIndex(clauses, ({ reference }) => reference);
  }

  draw(node: Node, { instances, event }: Occurrence): Binding[] {
    const bindings: Binding[] = [];
    for (const instance of instances) {
      for (const clause of this.clauses.candidates(instance)) {
        if (instance.attempted && !clause.byAttempt) continue;
        this.drawClause(node, clause, actualKey(clause.reference, instance), event.time);
      }
      for (const obligation of this.openers.candidates(instance)) {
        const values = bindReference(obligation.after as Reference, instance);
        if (!values) continue;
        const edge = this.drawOpening(node, { obligation, values }, event.time);
        if (!isShared(obligation)) bindings.push({ obligation, values, edge });
      }
    }
    return bindings;
  }

  /** A new deadline may be counted in a calendar, so each paused duty gets an edge that says it. */
  private drawClause(node: Node, { type, attribute, obligation }: Clause, key: string, time: number): void {
    if (type !== "resumes") {
      const attributes = new Map<string, Value>().set(attribute, key);
      this.temporary.draw(type, node, this.view.obligations[obligation.index] as Node, attributes);
      return;
    }
    for (const [paused, duty] of this.dutyNodes.awaitingResumption(obligation, key)) {
      const due = this.context.duties.deadlineOnResuming(duty, time);
      this.temporary.draw(type, node, paused, new Map<string, Value>(due === Infinity ? [] : [["due", due]]));
    }
  }

  private drawOpening(node: Node, { obligation, values }: Opening, time: number): Edge {
    const { clock, duties } = this.context;
    const target = this.view.obligations[obligation.index] as Node;
    const attributes = isShared(obligation)
      ? termsOf(obligation, undefined, values, this.dutyNodes.keepsValues(obligation))
      : new Map<string, Value>();
    let due: number | undefined;
    if (obligation.by !== undefined) {
      const text = values[obligation.by] as string;
      attributes.set("by", detached(text));
      due = clock.read(text, "deadline");
    } else if (target.attributes.has("period")) due = duties.deadlineOf(obligation, values, time);
    if (due !== undefined && due !== Infinity) attributes.set("due", due);
    return this.temporary.draw("opens", node, target, attributes);
  }
}
