// What the effects of a reaction do to a model's facts.
import type { Form, Values } from "../../compile/form.js";
import type { Effect } from "../../compile/policy.js";
import { FALSE, type Formula } from "../search/formula.js";
import type { Categories } from "./categories.js";
import type { Position } from "./flows.js";
import { type Grants, grantWithKey, mayState, namesOf } from "./grants.js";
import { categoryOf } from "./lasting-use.js";
import type { Principals } from "./principals.js";
import { filled, isMany, mayName } from "./texts.js";
import type { Context, Draft, Topic } from "./variables.js";

type Followed = Exclude<Effect, { kind: "run" }>;

/** The listed name that a form gives. None if it may be too many. */
type NamePicker = (position: Position, form: Form) => string | undefined;

export class Effects {
  constructor(
    private readonly context: Context,
    private readonly categories: Categories,
    private readonly principals: Principals,
    private readonly grants: Grants,
  ) {}

  /** @param isForAll They run in this one step for every stranger that the values stand for. */
  run(effects: readonly Effect[], values: Readonly<Values>, given: Formula, draft: Draft, isForAll = false): void {
    const { texts, doubt } = this.context;
    const fires = draft.guess(given);
    const picks: (readonly [Position, string, string | undefined])[] = [];
    // One template gives one name in all the effects, even for a stranger that stands for many.
    const pick: NamePicker = (position, form) => {
      const text = filled(form, values);
      if (texts.isListed(position, text)) return text;
      doubt(form.span, "which name this template gives for a stranger");
      if (isForAll && isMany(text)) return undefined;
      const key = JSON.stringify([form.literals, form.slots]);
      const earlier = picks.find((each) => each[0] === position && each[1] === key);
      if (earlier) return earlier[2];
      const name = draft.hasRoomFor(texts.readings(position, text).length) ? draft.pick(position, text) : undefined;
      picks.push([position, key, name]);
      return name;
    };
    for (const effect of fires === FALSE ? [] : effects) {
      if (isFollowed(effect) && this.apply(effect, values, fires, draft, pick)) continue;
      doubt(effect.span, effect.kind === "run" ? "what a `run` effect does" : "what this effect does");
      draft.loseTrack(fires);
    }
  }

  /** Returns whether the model can follow it. */
  private apply(effect: Followed, values: Readonly<Values>, fires: Formula, draft: Draft, pick: NamePicker): boolean {
    const { categories, principals, grants } = this;
    const { flows, formulas, policy, state } = this.context;
    const form = categoryOf(effect);
    const category = form && pick(flows.kinds.category, form);
    if (form && (category === undefined || grants.bringsParts(category))) return false;
    const when = category ? draft.guess(formulas.and(fires, categories.isUsable(category, draft))) : fires;
    if (when === FALSE) return true;
    if (category) categories.putInUse(category, when, draft);
    if ("grant" in effect) {
      const grant = namesOf(effect.grant, category as string, values);
      if (grants.addsParts(grant)) return false;
      grants.change(grant, effect.kind === "grant", when, draft);
      return true;
    }
    const who = pick(flows.kinds.principal, effect.who);
    if (who === undefined) return false;
    if (effect.kind === "assign") principals.assign(who, category as string, effect.period, when, draft);
    else if (effect.kind === "unassign") principals.unassign(who, category, when, draft);
    else {
      const { attribute, value } = effect;
      const text = typeof value === "object" ? pick(flows.property(attribute), value) : String(value);
      const mayBringParts = state.actions.names.parts && policy.whens.some((each) => each.category.slots.length > 0);
      if (text === undefined || mayBringParts) return false;
      principals.set(who, attribute, text, when, draft);
    }
    return true;
  }

  /** Whether an effect may change a fact of this sort. */
  writes(effect: Effect, { kind, name }: Topic): boolean {
    if (!isFollowed(effect)) return kind === "anything";
    const category = categoryOf(effect);
    switch (kind) {
      case "assignment":
        return (effect.kind === "assign" || effect.kind === "unassign") && (!category || mayName(category, name));
      case "attribute":
        return effect.kind === "set" && effect.attribute === name;
      case "principal":
        return effect.kind === "assign" || effect.kind === "set";
      case "category":
        return !category
          ? effect.kind === "set"
          : [...this.categories.below(name, "either").keys()].some((each) => mayName(category, each));
      case "grant":
        return "grant" in effect && mayState(effect.grant, grantWithKey(name));
      case "revocation":
        return effect.kind === "revoke";
      case "anything":
        return this.context.state.actions.names.parts !== undefined;
      default:
        return false;
    }
  }
}

/** Every other effect, whatever it is, makes the model lose track. */
function isFollowed(effect: Effect): effect is Followed {
  switch (effect.kind) {
    case "assign":
    case "unassign":
    case "set":
      return (
        !(effect.who.pattern && effect.who.slots.length > 0) && !("value" in effect && (effect.value as Form).pattern)
      );
    case "grant":
    case "revoke":
      return true;
    default:
      return false;
  }
}
