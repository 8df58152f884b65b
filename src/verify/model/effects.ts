// What the effects of a reaction do to a model's facts.
import { type Form, fill, type Values } from "../../compile/form.js";
import type { Effect } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import { FALSE, type Formula } from "../search/formula.js";
import { type Access, type GrantNames, grantWithKey, mayState, namesOf } from "./access.js";
import type { Categories } from "./categories.js";
import type { Position } from "./flows.js";
import type { Principals } from "./principals.js";
import { filled, mayName } from "./texts.js";
import type { Context, Draft, Topic } from "./variables.js";

export class Effects {
  constructor(
    private readonly context: Context,
    private readonly categories: Categories,
    private readonly principals: Principals,
    private readonly access: Access,
  ) {}

  run(effects: readonly Effect[], values: Readonly<Values>, given: Formula, draft: Draft): void {
    const { flows, texts, formulas, doubt } = this.context;
    const fires = draft.guess(given);
    const picks = new Map<string, string>();
    const pick = (position: Position, form: Form): string => {
      const text = filled(form, values);
      if (texts.isListed(position, text)) return text;
      doubt(form.span, "which name this template gives for a stranger");
      const key = JSON.stringify([flows.positions.indexOf(position), form.literals, form.slots]);
      return entry(picks, key, () => draft.pick(position, text));
    };
    for (const effect of fires === FALSE ? [] : effects) {
      if (!isFollowed(effect)) {
        doubt(effect.span, effect.kind === "run" ? "what a `run` effect does" : "what this effect does");
        draft.loseTrack(fires);
        continue;
      }
      const form = categoryOf(effect);
      const category = form && pick(flows.kinds.category, form);
      const when = category ? draft.guess(formulas.and(fires, this.categories.isUsable(category, draft))) : fires;
      if (when === FALSE) continue;
      if (category) this.categories.putInUse(category, when, draft);
      const grant = "grant" in effect ? namesOf(effect.grant, category as string, values) : undefined;
      if (category && (this.access.bringsParts(category) || (grant && this.access.addsParts(grant)))) {
        doubt(effect.span, "grants on names with parts that the policy does not have");
        draft.loseTrack(when);
        continue;
      }
      if ("grant" in effect) {
        this.access.change(grant as GrantNames, effect.kind === "grant", when, draft);
        continue;
      }
      const who = pick(flows.kinds.principal, effect.who);
      if (effect.kind === "assign") this.principals.assign(who, category as string, effect.period, when, draft);
      else if (effect.kind === "unassign") this.principals.unassign(who, category, when, draft);
      else {
        const { attribute, value } = effect;
        const isOpen = typeof value === "object" && value.slots.length > 0;
        const text = isOpen
          ? pick(flows.property(attribute), value)
          : typeof value === "object"
            ? fill(value, [])
            : String(value);
        if (
          this.context.policy.whens.some((each) => each.category.slots.length > 0) &&
          this.context.state.actions.names.parts
        ) {
          doubt(effect.span, "grants on names with parts that the policy does not have");
          draft.loseTrack(when);
        }
        this.principals.set(who, attribute, text, when, draft);
      }
    }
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
function isFollowed(effect: Effect): effect is Exclude<Effect, { kind: "run" }> {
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

function categoryOf(effect: Effect): Form | undefined {
  return "grant" in effect ? effect.grant.category : "category" in effect ? effect.category : undefined;
}
