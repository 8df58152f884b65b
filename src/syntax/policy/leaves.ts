// The AST's leaves, each made from one token.
import type { IToken } from "chevrotain";
import { nfc } from "../../source/normal-form.js";
import { readNumber } from "../../source/number.js";
import { type Source, type Span, textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Duration, Literal, Name, Template, Term, Variable, Wildcard } from "./ast.js";
import { Mistake } from "./mistake.js";
import { readDuration } from "./numbers.js";
import { readString, type StringSyntax } from "./strings.js";
import * as T from "./tokens.js";

const SLOTS = [
  ...["principal", "category", "action", "resource", "event", "obligation", "never", "calendar", "rule"],
  ...["attribute", "value", "weekday", "zone", "policy file", "strategy file"],
] as const;

/** A kind of name that an editor can offer. */
export type Slot = (typeof SLOTS)[number];

/** What may stand at a place in a statement. It doubles as the options of `CONSUME` and `SUBRULE`, made once. */
export interface Role {
  /** With its article: "a category". */
  readonly ERR_MSG: string;
  /** Recorded in the grammar, for completion. */
  readonly LABEL: Slot | "other" | undefined;
  /** The role itself. */
  readonly ARGS: [Role];
  readonly patterns: boolean;
  readonly templates: boolean;
  readonly strings: StringSyntax;
}

export function role(what: string, ...traits: (Slot | "patterns" | "templates" | "prose" | "columns")[]): Role {
  const made: Role = {
    ERR_MSG: what,
    LABEL: SLOTS.find((slot) => traits.includes(slot)) ?? "other",
    ARGS: [] as unknown as [Role],
    patterns: traits.includes("patterns"),
    templates: traits.includes("templates"),
    strings: traits.find((each) => each === "prose" || each === "columns") ?? "names",
  };
  made.ARGS.push(made);
  return made;
}

/** Stands in for a rule's argument while Chevrotain records the grammar, when rules get none. */
export const GIVEN: Role = { ...role("a name"), LABEL: undefined };

/** The result is a template only where the role allows one. */
export function nameOf(source: Source, token: IToken, role: Role): Name | Template {
  const { image, startOffset: start } = token;
  if (token.tokenType !== T.STRING) {
    return { kind: "name", source, start, end: start + image.length, text: nfc(image), pattern: false };
  }
  const name = readString(source, start, image, role.strings);
  if (name.pattern && !role.patterns) {
    const other = role.LABEL === "value" && role.templates ? "; to test a prefix, use `matches`" : "";
    throw refusal(name, `${role.ERR_MSG} cannot be a pattern`, `write \`\\*\` for a plain star${other}`);
  }
  if (name.kind === "template" && !role.templates) {
    throw refusal(name, `${role.ERR_MSG} cannot be a template here`, "write `\\${` for plain text");
  }
  return name;
}

export function variableOf(source: Source, token: IToken): Variable {
  return { kind: "variable", source, start: token.startOffset, end: T.endOf(token), name: nfc(token.image.slice(1)) };
}

export function termOf(source: Source, token: IToken, role: Role): Term {
  return token.tokenType === T.VARIABLE ? variableOf(source, token) : nameOf(source, token, role);
}

export function wildcardOf(source: Source, token: IToken): Wildcard {
  return { kind: "wildcard", source, start: token.startOffset, end: T.endOf(token) };
}

/** The value of a number, or of a name that has been read. */
export function literalOf(source: Source, token: IToken, name?: Name): Literal {
  const type = token.tokenType;
  const value = type === T.K.true || type === T.K.false ? type === T.K.true : (name?.text ?? readNumber(token.image));
  return { kind: "literal", source, start: token.startOffset, end: T.endOf(token), value };
}

export function durationOf(source: Source, token: IToken): Duration {
  const span = { source, start: token.startOffset, end: T.endOf(token) };
  const microseconds = readDuration(token.image);
  if (!Number.isFinite(microseconds)) throw refusal(span, `the duration ${quoted(textOf(span))} is too long`);
  return { kind: "duration", ...span, microseconds };
}

export function refusal(span: Span, message: string, hint?: string): Mistake {
  return new Mistake(span.start, span.end, message, hint);
}
