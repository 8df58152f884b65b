// A grammar that reads the start of a statement in every way at once, and notes what could come next.
// The parser cannot say that: it follows one reading, and only of a whole statement.
import { type IToken, type TokenType, tokenMatcher } from "chevrotain";
import type { NameKind } from "../../compile/resolver.js";
import * as T from "../../syntax/policy/tokens.js";

export type Slot = NameKind | "variable" | "rule" | "attribute" | "policy file" | "strategy file";

export interface Expected {
  readonly words: Set<string>;
  readonly slots: Set<Slot>;
}

interface Reading extends Expected {
  readonly tokens: readonly IToken[];
}

/** From the positions at which it may start to those at which it may end. */
type Step = (from: readonly number[], reading: Reading) => readonly number[];

/** A text stands for that keyword or mark. */
export type Part = Step | string;

function token(fits: (found: IToken) => boolean, note: (expected: Expected) => void): Step {
  return (from, reading) =>
    from.flatMap((at) => {
      const found = reading.tokens[at];
      if (!found) note(reading);
      return found && fits(found) ? [at + 1] : [];
    });
}

function stepOf(part: Part): Step {
  if (typeof part !== "string") return part;
  return token(
    ({ image }) => image === part,
    ({ words }) => T.KEYWORDS.has(part) && words.add(part),
  );
}

export function typed(type: TokenType, slot?: Slot): Step {
  return token(
    (found) => tokenMatcher(found, type),
    ({ slots }) => slot && slots.add(slot),
  );
}

export function sequence(...parts: Part[]): Step {
  const steps = parts.map(stepOf);
  return (from, reading) => steps.reduce((at, step) => (at.length > 0 ? step(at, reading) : at), from);
}

export function either(...parts: Part[]): Step {
  const steps = parts.map(stepOf);
  return (from, reading) => [...new Set(steps.flatMap((step) => step(from, reading)))];
}

export function maybe(...parts: Part[]): Step {
  return either(sequence(), sequence(...parts));
}

export function repeated(...parts: Part[]): Step {
  const step = sequence(...parts);
  return (from, reading) => {
    const reached = new Set(from);
    for (const at of reached) for (const next of step([at], reading)) reached.add(next);
    return [...reached];
  };
}

export function separated(part: Part, separator: Part = ","): Step {
  return sequence(part, repeated(separator, part));
}

export function expectedAfter(tokens: readonly IToken[], grammar: Part): Expected {
  const reading: Reading = { tokens, words: new Set(), slots: new Set() };
  stepOf(grammar)([0], reading);
  return reading;
}
