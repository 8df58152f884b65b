import { nodeAttribute } from "../../analysis/graph/vocabulary.js";
import type { Effect } from "../../compile/policy.js";
import { ruleFromText } from "../../rewrite/scripts.js";
import { textOf } from "../../source/source.js";
import type { Rule } from "../../syntax/strategy/script.js";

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
export function ruleOf(effect: Exclude<Effect, { kind: "run" }>): Rule {
  let rule = compiled.get(effect.span);
  if (!rule) {
    const attribute = effect.kind === "set" ? nodeAttribute(effect.attribute) : "";
    const general = ruleFromText(TEXTS[effect.kind], textOf(effect.span), effect.span);
    rule = { ...general, updates: general.updates.map((update) => ({ ...update, attribute })) };
    compiled.set(effect.span, rule);
  }
  return rule;
}
