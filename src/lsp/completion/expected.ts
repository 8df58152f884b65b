// Works out what may come next on a half-written line, from the productions that the parser records.
// The parser itself follows one reading of a whole statement. This follows every reading at once, as sets of positions.
import {
  Alternation,
  type Alternative,
  type IProduction,
  type IToken,
  NonTerminal,
  Option,
  Repetition,
  type Rule,
  Terminal,
  type TokenType,
  tokenMatcher,
} from "chevrotain";

/** Brackets that nest deeper than the parser allows would overflow the stack. */
const DEEPEST_RULES = 600;

export interface Expected {
  /** Each with the label of its terminal, or else of the nearest rule call around it. */
  readonly tokens: { readonly type: TokenType; readonly label: string | undefined }[];
  /** The rules that could start next, outermost first. */
  readonly rules: Rule[];
}

export function expectedAfter(tokens: readonly IToken[], rule: Rule): Expected {
  const expected: Expected = { tokens: [], rules: [] };
  let depth = 0;

  /** From the positions at which some parts may start to those at which they may end. */
  const sequence = (parts: readonly IProduction[], from: readonly number[], label?: string): readonly number[] =>
    parts.reduce((at, part) => (at.length > 0 ? step(part, at, label) : at), from);

  const step = (part: IProduction, from: readonly number[], label: string | undefined): readonly number[] => {
    if (part instanceof Terminal) {
      const type = part.terminalType;
      if (from.includes(tokens.length)) expected.tokens.push({ type, label: part.label ?? label });
      return from.filter((at) => at < tokens.length && tokenMatcher(tokens[at] as IToken, type)).map((at) => at + 1);
    }
    if (part instanceof NonTerminal) {
      if (from.includes(tokens.length)) expected.rules.push(part.referencedRule);
      const ends = ++depth > DEEPEST_RULES ? [] : sequence(part.definition, from, part.label ?? label);
      depth--;
      return ends;
    }
    if (part instanceof Alternation) {
      return [...new Set(part.definition.flatMap((each) => sequence((each as Alternative).definition, from, label)))];
    }
    if (!(part instanceof Option || part instanceof Repetition)) throw new Error("completion cannot follow this rule");
    const { definition } = part;
    const reached = new Set(from);
    for (let fresh = from; fresh.length > 0; ) {
      fresh = sequence(definition, fresh, label).filter((at) => !reached.has(at));
      for (const at of fresh) reached.add(at);
      if (part instanceof Option) break;
    }
    return [...reached];
  };

  sequence(rule.definition, [0]);
  return expected;
}
