// Reports the names in a test that the policy never comes to know.
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import type { EntityKind } from "../../compile/policy.js";
import { isSlip, nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import type { AtLine, Name } from "../../syntax/policy/ast.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { Remark } from "./result.js";

const MOST_SUGGESTIONS = 100;

/** Where reactions make principals, the compiler cannot tell a new subject from a misspelt one. A test's last state can. */
export function misspeltSubjects({ principals: { names } }: PolicyState, events: readonly AtLine[]): Remark[] {
  const subjects = events.flatMap(({ event }) => (event?.subject.kind === "name" ? event.subject : []));
  const unknown = new Map(subjects.filter(({ text }) => names.locate(text) === NONE).map((name) => [name.text, name]));
  const known = unknown.size === 0 ? [] : names.ids().map((id) => names.name(id));
  return [...unknown].slice(0, MOST_SUGGESTIONS).flatMap(([text, span]) => {
    const meant = nearest(text, known);
    if (!isSlip(text, meant)) return [];
    const hint = `did you mean ${quoted(meant)}? If not, declare it: ${quoted(`principal ${spellName(text)}`)}`;
    return { message: `principal ${quoted(text)} is not declared, and no event creates it`, span, hint };
  });
}

/** A warning for each name that a test's last state lacks. */
export function neverKnown(state: PolicyState, mentions: readonly (readonly [EntityKind, Name])[]): Remark[] {
  const unknown = new Map<string, Remark>();
  for (const [kind, name] of mentions) {
    if (name.pattern || state.names(kind).locate(name.text) !== NONE) continue;
    const message = `the policy never comes to know the ${kind} ${quoted(name.text)} in this test`;
    const hint = "if that is meant, declare it beside the test";
    if (!unknown.has(message)) unknown.set(message, { message, span: name, hint });
  }
  return [...unknown.values()];
}
