// Runs the effects of reactions: resolves the names that each is about, applies it, and warns if it does nothing.
import { memberReasons } from "../../analysis/reasons.js";
import { categoryInUse } from "../../analysis/state/families.js";
import { type Form, fill, isFixed, matchForm, type Values } from "../../compile/form.js";
import { leavesIn } from "../../compile/lower-condition.js";
import { type Named, NONE, shown } from "../../compile/name-table.js";
import type { Effect, Origin } from "../../compile/policy.js";
import { detached } from "../../source/detached.js";
import { entry } from "../../source/multimap.js";
import { numberIn } from "../../source/number.js";
import { type Span, textOf, whereIs } from "../../source/source.js";
import { listed, quoted } from "../../source/wording.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { RunContext } from "../engine.js";
import type { EventConditions } from "../event-conditions.js";
import type { Deadlines } from "../periods/deadlines.js";
import { AssignmentEnds } from "./assignment-ends.js";
import type { AssignmentEffect, EffectOf, EffectTarget } from "./effect-target.js";
import type { Firing } from "./firing.js";

export class Reactor {
  readonly ends: AssignmentEnds;
  /** Of the effect that is running: its time, and whether it belongs to an `on violated`. */
  time = 0;
  isSanctioning = false;
  private readonly endings = new Map<Span, AssignmentEffect>();
  /** The attributes of principals that some `when` compares with a number. */
  private readonly numeric: ReadonlySet<string>;
  private event: number | undefined = undefined;
  private values: Readonly<Values> = [];

  constructor(
    private readonly context: RunContext,
    private readonly target: EffectTarget,
    private readonly periods: Deadlines,
    private readonly conditions: EventConditions,
  ) {
    const { state, store } = context;
    this.numeric = new Set(
      state.policy.whens.flatMap(({ condition, attributes }) =>
        leavesIn(condition).flatMap((leaf) =>
          leaf.kind === "compare" && leaf.left.of === "attribute" && typeof leaf.right === "number"
            ? (attributes[leaf.left.index] ?? [])
            : [],
        ),
      ),
    );
    const ends = new AssignmentEnds(state, store);
    const record = state.onEdit;
    this.ends = ends;
    // However an assignment goes, by an effect or by a user's rule, its end goes with it.
    state.onEdit = (edit) => {
      record?.(edit);
      if (edit.fact === "assignment" && edit.detail === "own" && !edit.present)
        ends.clear(...(edit.ids as [number, number]));
    };
  }

  /** With no event if the clock set them off. */
  react(firings: readonly Firing[], event: number | undefined, time: number): void {
    this.event = event;
    this.time = time;
    for (const { reaction, values } of firings) {
      this.values = values;
      this.isSanctioning = "obligation" in reaction;
      for (const effect of reaction.effects) {
        if (effect.kind === "assign") this.assign(effect);
        else if (effect.kind === "unassign") this.unassign(effect);
        else if (effect.kind === "set") this.set(effect);
        else if (effect.kind === "run") this.run(effect);
        else this.grantOrRevoke(effect);
      }
    }
    this.isSanctioning = false;
  }

  /** Takes away the assignments that end by an instant. */
  endAssignments(instant: number): void {
    const { state, changed } = this.context;
    for (let ended = this.ends.take(instant); ended; ended = this.ends.take(instant)) {
      const { principal, category } = ended;
      const span = state.membership.link(principal, category, "own")?.origin.span;
      if (!span || !this.applyToAssignment(this.endingAt(span), principal, category)) continue;
      const spelt = (kind: "principal" | "category", id: number): string => {
        const { text, pattern } = state.names(kind).get(id);
        return spellName(text, pattern);
      };
      changed(span, () => `end the assignment of ${spelt("principal", principal)} to ${spelt("category", category)}`);
    }
  }

  private assign(effect: EffectOf<"assign">): void {
    const category = this.category(effect, effect.category);
    if (category === NONE) return;
    const principal = this.entity("principal", effect.who);
    const isNew = this.applyToAssignment(effect, principal, category);
    const { period } = effect;
    if (!period) this.ends.clear(principal, category);
    else {
      // An assignment that is there already is only ever lengthened. If it has no end, it gets none.
      const end = this.periods.of(period)(this.time);
      if (isNew || end > (this.ends.endOf(principal, category) ?? Infinity)) this.ends.set(principal, category, end);
    }
    if (!isNew) return;
    const lasting = (): string => (period ? ` for ${textOf(period.span)}` : "");
    this.context.changed(
      effect.span,
      () => `assign ${this.spell(effect.who)} to ${this.spell(effect.category)}${lasting()}`,
    );
  }

  private unassign(effect: EffectOf<"unassign">): void {
    const { state } = this.context;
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
      this.context.changed(effect.span, () => `unassign ${this.spell(effect.who)} from ${from()}`);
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

  private set(effect: EffectOf<"set">): void {
    const principal = this.entity("principal", effect.who);
    const value = typeof effect.value === "object" ? shown(this.named(effect.value)) : effect.value;
    const isFromEvent = typeof effect.value === "object" && !isFixed(effect.value) && this.event !== undefined;
    if (isFromEvent && this.numeric.has(effect.attribute) && numberIn(value) === undefined) {
      this.conditions.noteUnreadableAttribute(effect.span, effect.attribute, String(value));
    }
    if (!this.target.set(effect, principal, value, this.origin(effect))) return;
    const wording = (): string =>
      `set ${this.spell(effect.who)}.${spellName(effect.attribute)} = ${JSON.stringify(value)}`;
    this.context.changed(effect.span, wording);
  }

  private grantOrRevoke(effect: EffectOf<"grant" | "revoke">): void {
    const { state } = this.context;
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
    if (effect.kind === "revoke" && !state.grants[kind].find(category, action, resource)) {
      this.warn(effect, "absent", () => `there is no ${quoted(statement())} to revoke`);
    } else if (this.target.grantOrRevoke(effect, { kind, category, action, resource }, this.origin(effect))) {
      this.context.changed(effect.span, () => `${effect.kind === "revoke" ? "revoke " : ""}${statement()}`);
    }
  }

  private run(effect: EffectOf<"run">): void {
    const outcome = this.target.run?.(effect, this.origin(effect));
    if (!outcome) throw new Error("a `run` effect needs an engine with a graph");
    if (!outcome.succeeded) this.warn(effect, "failed", () => `${quoted(effect.name)} failed, and so changed nothing`);
    if (outcome.changed) this.context.changed(effect.span, () => `run ${spellName(effect.name)}`);
  }

  /** The `unassign` that undoes an `assign … for`. Its span is its own, since a rule is compiled once for each span. */
  private endingAt(assign: Span): AssignmentEffect {
    const { source, start, end } = assign;
    return entry(this.endings, assign, () => ({ kind: "unassign", span: { source, start, end } }));
  }

  private applyToAssignment(effect: AssignmentEffect, principal: number, category: number): boolean {
    return this.target.assignOrUnassign(effect, principal, category, this.origin(effect));
  }

  private origin({ span }: Pick<Effect, "span">): Origin {
    return { span, event: this.event };
  }

  private category(effect: Effect, form: Form): number {
    const { text } = this.named(form);
    const category = categoryInUse(this.context.state, text, this.origin(effect));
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
    return this.context.state.entity(kind, this.named(form), form.span, this.event);
  }

  private named(form: Form): Named {
    return { text: detached(fill(form, this.values)), pattern: form.pattern };
  }

  private spell(form: Form): string {
    return spellName(fill(form, this.values), form.pattern);
  }

  private warn(effect: Effect, cause: string, message: () => string): void {
    this.context.warnings.add(effect.span, cause, this.event, () => ({ message: message() }));
  }
}
