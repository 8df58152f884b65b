// Applies effects as rewrite rules to the policy's graph, and lets the state follow.
import type { FlowBack } from "../../analysis/graph/flow-back.js";
import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { AUTH, nodeAttribute } from "../../analysis/graph/vocabulary.js";
import type { Effect, Origin } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { ruleFromText } from "../../rewrite/scripts.js";
import type { Session } from "../../rewrite/session.js";
import { CbacoError } from "../../source/error.js";
import { textOf } from "../../source/source.js";
import type { Rule, Strategy } from "../../syntax/strategy/script.js";
import type { AssignmentEffect, EffectOf, EffectTarget, GrantEnds } from "./effect-target.js";

/** The rule that each kind of effect compiles to. Its nodes are fixed when it is applied. */
const TEXTS = {
  assign: ` {
  match p: P, c: C
  unless p -- c { type == "PC", own == true }
  add p -- c { type = "PC", own = true }
}`,
  unassign: ` {
  match p: P, c: C, assignment: p -- c { type == "PC", own == true }
  delete assignment
}`,
  set: `($value) {
  match p: P
  set p.attribute = $value
}`,
  grant: `($auth) {
  match c: C, x: Pr
  unless c -- x { type == "CPr", auth == $auth, aux == false }
  add c -- x { type = "CPr", auth = $auth }
}`,
  revoke: `($auth) {
  match c: C, x: Pr, grant: c -- x { type == "CPr", auth == $auth, aux == false }
  delete grant
}`,
} as const;

const compiled = new WeakMap<Effect["span"], Rule>();

/** An effect as a port graph rule, named and placed as the policy writes it. */
function ruleOf(effect: AssignmentEffect | EffectOf<"set" | "grant" | "revoke">): Rule {
  let rule = compiled.get(effect.span);
  if (!rule) {
    const attribute = effect.kind === "set" ? nodeAttribute(effect.attribute) : "";
    const general = ruleFromText(TEXTS[effect.kind], textOf(effect.span), effect.span);
    rule = { ...general, updates: general.updates.map((update) => ({ ...update, attribute })) };
    compiled.set(effect.span, rule);
  }
  return rule;
}

export class GraphEffects implements EffectTarget {
  constructor(
    private readonly view: PolicyGraph,
    private readonly flowBack: FlowBack,
    private readonly session: Session,
    /** What each `run` effect names. */
    private readonly strategies: ReadonlyMap<string, Strategy>,
  ) {}

  assignOrUnassign(effect: AssignmentEffect, principal: number, category: number, origin: Origin): boolean {
    const { view } = this;
    view.assignmentChanged(principal, category);
    const nodes = new Map([
      ["p", view.node("principal", principal)],
      ["c", view.node("category", category)],
    ]);
    return this.apply(effect, [], nodes, origin);
  }

  set(effect: EffectOf<"set">, principal: number, value: Value, origin: Origin): boolean {
    return this.apply(effect, [value], new Map([["p", this.view.node("principal", principal)]]), origin);
  }

  grantOrRevoke(effect: EffectOf<"grant" | "revoke">, grant: GrantEnds, origin: Origin): boolean {
    const { view } = this;
    const { kind, category, action, resource } = grant;
    const known = view.state.grants[kind].find(category, action, resource);
    if (known) view.grantAdded(known);
    view.request(action, resource);
    const applied = view.nodesOfRequest(action, resource).filter((request) => {
      const nodes = new Map([
        ["c", view.node("category", category)],
        ["x", request],
      ]);
      return this.apply(effect, [AUTH[kind]], nodes, origin);
    });
    return applied.length > 0;
  }

  run({ name, span }: EffectOf<"run">, { event }: Origin): { succeeded: boolean; changed: boolean } {
    const { session, flowBack } = this;
    const { checksHistory } = flowBack;
    let succeeded: boolean;
    flowBack.checksHistory = true;
    try {
      // The choice of a match must not depend on whether events and duties are in the graph.
      succeeded = session.run(this.strategies.get(name) as Strategy, "oldest");
    } catch (error) {
      if (!(error instanceof CbacoError)) throw error;
      const when = event === undefined ? "" : `, at event ${event}`;
      throw new CbacoError(`${error.message} (in \`run ${name}\`${when})`, error);
    } finally {
      flowBack.checksHistory = checksHistory;
    }
    return { succeeded, changed: flowBack.follow(event, span) };
  }

  /** Returns whether the graph changed. */
  private apply(
    effect: AssignmentEffect | EffectOf<"set" | "grant" | "revoke">,
    values: readonly Value[],
    nodes: ReadonlyMap<string, Node>,
    { event }: Origin,
  ): boolean {
    // A user's rule may have left the same edge twice, so one that deletes is applied until it no longer matches.
    while (this.session.apply(ruleOf(effect), values, nodes) && effect.kind === "revoke");
    return this.flowBack.follow(event, effect.span);
  }
}
