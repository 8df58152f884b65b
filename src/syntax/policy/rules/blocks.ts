import { EOF, type IToken } from "chevrotain";
import type * as Ast from "../ast.js";
import { role } from "../leaves.js";
import { EFFECT_WORDS } from "../line-starts.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { ObligationRules } from "./obligations.js";
import { ATTRIBUTE, CATEGORY, PRINCIPAL } from "./terms.js";

const RULE = role("a rule or a strategy");

/** Blocks in `{ }`, and reactions, whose effects stand in one. */
export abstract class BlockRules extends ObligationRules {
  /** Reads what comes before a block. After a mistake in it, the block's own mistakes are still found. */
  protected heading<Heading>(read: () => Heading): Heading | undefined {
    try {
      const heading = read();
      if (this.RECORDING_PHASE || this.sees(1, T.OPEN_BLOCK)) return heading;
      return this.consumeInternalError(T.OPEN_BLOCK, this.LA(1));
    } catch (thrown) {
      this.report(thrown);
      this.skipTo(T.OPEN_BLOCK);
      if (this.sees(1, T.END) && this.sees(2, T.OPEN_BLOCK)) this.consumeToken();
      return undefined;
    }
  }

  protected block<Line>(firstWords: readonly string[], line: () => Line): Line[] {
    const lines: Line[] = [];
    // The heading has reported a missing `{`.
    if (!this.RECORDING_PHASE && !this.sees(1, T.OPEN_BLOCK)) return lines;
    const open = this.CONSUME(T.OPEN_BLOCK);
    this.firstWords = firstWords;
    const readLine = (): void => {
      this.first = this.LA(1);
      try {
        lines.push(line());
        if (!this.RECORDING_PHASE && !this.sees(1, T.END) && !this.sees(1, T.CLOSE_BLOCK)) {
          this.consumeInternalError(T.END, this.LA(1));
        }
      } catch (thrown) {
        this.report(thrown);
        this.skipTo(T.CLOSE_BLOCK);
      }
    };
    if (this.RECORDING_PHASE) {
      this.MANY(() => this.OR([{ ALT: () => this.CONSUME(T.END) }, { ALT: readLine }]));
    } else {
      // Not `MANY`, which would leave the block at a line that starts with a wrong word.
      while (!this.sees(1, T.CLOSE_BLOCK)) {
        if (this.leavesBlock() || this.sees(1, EOF) || this.hasGivenUp()) throw unclosed(open);
        if (this.sees(1, T.END)) this.consumeToken();
        else readLine();
      }
    }
    this.CONSUME(T.CLOSE_BLOCK);
    return lines;
  }

  private readonly assign = this.RULE("assign", (): Ast.AssignEffect => {
    const start = this.CONSUME(T.K.assign).startOffset;
    const who = this.term(0, PRINCIPAL);
    this.CONSUME(T.K.to);
    const category = this.term(1, CATEGORY);
    return { kind: "assign", source: this.source, start, end: this.end(), who, category };
  });

  private readonly unassign = this.RULE("unassign", (): Ast.UnassignEffect => {
    const start = this.CONSUME(T.K.unassign).startOffset;
    const who = this.term(0, PRINCIPAL);
    this.CONSUME(T.K.from);
    const category = this.OR<Ast.Term | Ast.Wildcard>({
      DEF: [{ ALT: () => this.term(1, CATEGORY) }, { ALT: () => this.wildcard() }],
      ERR_MSG: "a category or `_`",
    });
    return { kind: "unassign", source: this.source, start, end: this.end(), who, category };
  });

  private readonly set = this.RULE("set", (): Ast.SetEffect => {
    const start = this.CONSUME(T.K.set).startOffset;
    const who = this.term(0, PRINCIPAL);
    this.CONSUME(T.DOT);
    const attribute = this.name(0, ATTRIBUTE);
    this.CONSUME(T.EQUALS);
    const value = this.SUBRULE(this.operand);
    return { kind: "set", source: this.source, start, end: this.end(), who, attribute, value };
  });

  private readonly revoke = this.RULE("revoke", (): Ast.GrantStatement => {
    const start = this.CONSUME(T.K.revoke).startOffset;
    return { ...this.SUBRULE(this.grant), start, revoked: true };
  });

  private readonly run = this.RULE("run", (): Ast.RunEffect => {
    const start = this.CONSUME(T.K.run).startOffset;
    const name = this.name(0, RULE);
    return { kind: "run", source: this.source, start, end: name.end, name };
  });

  /** One alternative for each of these rules. */
  protected rules<Node>(...rules: (() => Node)[]): { ALT: () => Node }[] {
    return rules.map((rule) => ({ ALT: () => this.SUBRULE(rule) }));
  }

  private readonly effects = {
    DEF: this.rules<Ast.Effect>(this.assign, this.unassign, this.set, this.grant, this.revoke, this.run),
    ERR_MSG: "an effect",
  };

  private readonly effect = this.RULE("effect", (): Ast.Effect => this.OR(this.effects));

  protected readonly reaction = this.RULE("reaction", (): Ast.ReactionStatement => {
    const start = this.CONSUME(T.K.on).startOffset;
    const granted = this.OPTION({ GATE: () => T.isName(this.LA(2)), DEF: () => this.CONSUME(T.K.granted) });
    const trigger = this.heading(() => this.SUBRULE(this.scheme)) as Ast.SchemeReference;
    const effects = this.block(EFFECT_WORDS, () => this.SUBRULE(this.effect));
    return { kind: "on", source: this.source, start, end: this.end(), granted: !!granted, trigger, effects };
  });
}

function unclosed(open: IToken): Mistake {
  return new Mistake(open.startOffset, T.endOf(open), "this `{` is never closed", "end the block with `}`");
}
