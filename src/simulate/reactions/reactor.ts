import type { FlowBack } from "../../analysis/graph/flow-back.js";
import type { PolicyGraph } from "../../analysis/graph/policy-graph.js";
import { AUTH } from "../../analysis/graph/vocabulary.js";
import { memberReasons } from "../../analysis/reasons.js";
import { categoryInUse } from "../../analysis/state/families.js";
import { type Form, fill, matchForm, type Values } from "../../compile/form.js";
import { type Named, NONE, shown } from "../../compile/name-table.js";
import type { Effect } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import type { Session } from "../../rewrite/session.js";
import { detached } from "../../source/detached.js";
import { CbacoError } from "../../source/error.js";
import { whereIs } from "../../source/source.js";
import { listed, quoted } from "../../source/wording.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { Strategy } from "../../syntax/strategy/script.js";
import type { Workshop } from "../engine.js";
import { ruleOf } from "./effect-rules.js";
import type { Firing } from "./firing.js";

type Of<Kind extends Effect["kind"]> = Effect & { readonly kind: Kind };

/** The graph and the interpreter on which effects run. */
export interface Bench {
  readonly view: PolicyGraph;
  readonly flowBack: FlowBack;
  readonly session: Session;
  /** What each `run` effect names. */
  readonly strategies: ReadonlyMap<string, Strategy>;
}

/** Runs effects: finds the nodes that one is about, applies its rule to them, and lets the state follow. */
export class Reactor {
  private event = 0;
  private values: Readonly<Values> = [];

  constructor(
    private readonly workshop: Workshop,
    private readonly bench: Bench,
  ) {}

  react(firings: readonly Firing[], event: number): void {
    this.event = event;
    for (const { reaction, values } of firings) {
      this.values = values;
      for (const effect of reaction.effects) {
        if (effect.kind === "assign") this.assign(effect);
        else if (effect.kind === "unassign") this.unassign(effect);
        else if (effect.kind === "set") this.set(effect);
        else if (effect.kind === "run") this.run(effect);
        else this.grantOrRevoke(effect);
      }
    }
  }

  private assign(effect: Of<"assign">): void {
    const category = this.category(effect, effect.category);
    if (category === NONE) return;
    const principal = this.entity("principal", effect.who);
    if (this.applyToAssignment(effect, principal, category)) {
      this.workshop.changed(effect.span, () => `assign ${this.spell(effect.who)} to ${this.spell(effect.category)}`);
    }
  }

  private unassign(effect: Of<"unassign">): void {
    const { state } = this.workshop;
    const who = this.named(effect.who);
    const category = effect.category && this.category(effect, effect.category);
    if (category === NONE) return;
    const principal = state.principals.names.find(who.text, who.pattern);
    const decider = state.principals.region(who).own;
    if (decider === NONE) {
      this.warn(effect, "unknown", () => `there is no principal ${quoted(shown(who))} to unassign`);
      return;
    }
    const all = (): number[] => state.membership.linksOf(principal, "own").map(({ to }) => to);
    const categories = principal === NONE ? [] : category === undefined ? all() : [category];
    if (categories.filter((each) => this.applyToAssignment(effect, principal, each)).length > 0) {
      const from = (): string => (effect.category ? this.spell(effect.category) : "_");
      this.workshop.changed(effect.span, () => `unassign ${this.spell(effect.who)} from ${from()}`);
    }
    const standing = state.membership.standing(decider);
    const [kept] = category === undefined ? standing.direct.keys() : [category];
    if (kept === undefined || !(standing.auth.has(kept) || standing.obl.has(kept))) return;
    const way = state.membership.source(decider, kept)?.basis ?? "a narrower category";
    this.warn(effect, `kept by ${way}`, () => {
      const [reason] = memberReasons(state, decider, kept, standing.auth.has(kept) ? "auth" : "obl");
      const why = reason ? `: ${reason.fact} (${whereIs(reason.span)})` : "";
      return `${quoted(shown(who))} stays a member of ${quoted(state.categories.name(kept))}${why}`;
    });
  }

  private set(effect: Of<"set">): void {
    const principal = this.entity("principal", effect.who);
    const value = typeof effect.value === "object" ? shown(this.named(effect.value)) : effect.value;
    if (!this.apply(effect, [value], new Map([["p", this.bench.view.node("principal", principal)]]))) return;
    const wording = (): string =>
      `set ${this.spell(effect.who)}.${spellName(effect.attribute)} = ${JSON.stringify(value)}`;
    this.workshop.changed(effect.span, wording);
  }

  private grantOrRevoke(effect: Of<"grant" | "revoke">): void {
    const { state } = this.workshop;
    const { view } = this.bench;
    const { kind, ...forms } = effect.grant;
    const category = this.category(effect, forms.category);
    if (category === NONE) return;
    const statement = (): string =>
      `${kind} ${this.spell(forms.category)} to ${this.spell(forms.action)} ${this.spell(forms.resource)}`;
    const [action, resource] = (["action", "resource"] as const).map((place) => {
      if (effect.kind === "grant") return this.entity(place, forms[place]);
      const { text, pattern } = this.named(forms[place]);
      return state.names(place).find(text, pattern);
    }) as [number, number];
    const known = state.grants[kind].find(category, action, resource);
    if (known) view.grantAdded(known);
    else if (effect.kind === "revoke") {
      this.warn(effect, "absent", () => `there is no ${quoted(statement())} to revoke`);
      return;
    }
    view.request(action, resource);
    const applied = view.nodesOfRequest(action, resource).filter((request) => {
      const nodes = new Map([
        ["c", view.node("category", category)],
        ["x", request],
      ]);
      return this.apply(effect, [AUTH[kind]], nodes);
    });
    if (applied.length > 0)
      this.workshop.changed(effect.span, () => `${effect.kind === "revoke" ? "revoke " : ""}${statement()}`);
  }

  private run(effect: Of<"run">): void {
    const { session, flowBack, strategies } = this.bench;
    const { checksHistory } = flowBack;
    flowBack.checksHistory = true;
    try {
      // The choice of a match must not depend on whether events and duties are in the graph.
      if (!session.run(strategies.get(effect.name) as Strategy, "oldest")) {
        this.warn(effect, "failed", () => `${quoted(effect.name)} failed, and so changed nothing`);
      }
    } catch (error) {
      if (!(error instanceof CbacoError)) throw error;
      throw new CbacoError(`${error.message} (in \`run ${effect.name}\`, at event ${this.event})`, error);
    } finally {
      flowBack.checksHistory = checksHistory;
    }
    if (flowBack.follow(this.event, effect.span))
      this.workshop.changed(effect.span, () => `run ${spellName(effect.name)}`);
  }

  private applyToAssignment(effect: Of<"assign" | "unassign">, principal: number, category: number): boolean {
    const { view } = this.bench;
    view.assignmentChanged(principal, category);
    const nodes = new Map([
      ["p", view.node("principal", principal)],
      ["c", view.node("category", category)],
    ]);
    return this.apply(effect, [], nodes);
  }

  /** Returns whether the graph changed. */
  private apply(
    effect: Exclude<Effect, { kind: "run" }>,
    values: readonly Value[],
    nodes: ReadonlyMap<string, Node>,
  ): boolean {
    const { session, flowBack } = this.bench;
    // A user's rule may have left the same edge twice, so one that deletes is applied until it no longer matches.
    while (session.apply(ruleOf(effect), values, nodes) && effect.kind === "revoke");
    return flowBack.follow(this.event, effect.span);
  }

  private category(effect: Effect, form: Form): number {
    const { text } = this.named(form);
    const category = categoryInUse(this.workshop.state, text, { span: effect.span, event: this.event });
    if (category === NONE) {
      this.warn(
        effect,
        "category",
        () => `category ${quoted(text)} is neither declared nor in a family, so this did nothing`,
      );
    } else if (form.slots.length > 1) this.checkReading(effect, form, text);
    return category;
  }

  /** A family takes its values from the category's name, and so may not get back those that were written in. */
  private checkReading(effect: Effect, form: Form, text: string): void {
    const read: Values = [];
    if (!matchForm(form, text, read) || form.slots.every((slot) => read[slot] === this.values[slot])) return;
    const words = (values: Readonly<Values>): string =>
      listed(form.slots.map((slot) => quoted(values[slot] as string)));
    this.warn(
      effect,
      "ambiguous",
      () => `category ${quoted(text)} was made of ${words(this.values)}, but its name reads as ${words(read)}`,
    );
  }

  private entity(kind: "principal" | "action" | "resource", form: Form): number {
    return this.workshop.state.entity(kind, this.named(form), form.span, this.event);
  }

  private named(form: Form): Named {
    return { text: detached(fill(form, this.values)), pattern: form.pattern };
  }

  private spell(form: Form): string {
    return spellName(fill(form, this.values), form.pattern);
  }

  private warn(effect: Effect, cause: string, message: () => string): void {
    this.workshop.warnings.add(effect.span, cause, this.event, () => ({ message: message() }));
  }
}
