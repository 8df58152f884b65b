// The grammar of blocks, `on` and `calendar`.
import { EOF, type IToken } from "chevrotain";
import type * as Ast from "../ast.js";
import { role } from "../leaves.js";
import { CALENDAR_WORDS, EFFECT_WORDS } from "../line-starts.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { OBLIGATION, ObligationRules } from "./obligations.js";
import { ATTRIBUTE, CATEGORY, PRINCIPAL } from "./terms.js";

const RULE = role("a rule or a strategy", "rule");
const NEW_CALENDAR = role("a calendar");

type Trigger =
  Pick<Ast.ReactionStatement, "kind" | "granted" | "trigger"> | Pick<Ast.SanctionStatement, "kind" | "obligation">;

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
    const period = this.clause(0, "for", () => this.SUBRULE(this.period));
    return { kind: "assign", source: this.source, start, end: this.end(), who, category, period };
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

  private readonly trigger = this.RULE("trigger", (): Trigger => {
    const violated = (): Trigger => {
      this.CONSUME(T.K.violated);
      return { kind: "on-violated", obligation: this.name(0, OBLIGATION) };
    };
    const event = (): Trigger => {
      const granted = this.OPTION({ GATE: () => T.isName(this.LA(2)), DEF: () => this.CONSUME(T.K.granted) });
      return { kind: "on", granted: !!granted, trigger: this.SUBRULE(this.scheme) };
    };
    return this.OR({
      DEF: [{ GATE: () => T.isName(this.LA(2)), ALT: violated }, { ALT: event }],
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "an event scheme",
    });
  });

  protected readonly reaction = this.RULE("reaction", (): Ast.ReactionStatement | Ast.SanctionStatement => {
    const start = this.CONSUME(T.K.on).startOffset;
    const trigger = this.heading(() => this.SUBRULE(this.trigger)) as Trigger;
    const effects = this.block(EFFECT_WORDS, () => this.SUBRULE(this.effect));
    return { ...trigger, ...this.spanFrom(start), effects };
  });

  protected readonly calendar = this.RULE("calendar", (): Ast.CalendarStatement => {
    const start = this.CONSUME(T.K.calendar).startOffset;
    const name = this.heading(() => this.name(0, NEW_CALENDAR)) as Ast.Name;
    const lines = this.block(CALENDAR_WORDS, () => this.SUBRULE(this.calendarLine));
    return { kind: "calendar", ...this.spanFrom(start), name, lines };
  });
}

function unclosed(open: IToken): Mistake {
  return new Mistake(open.startOffset, T.endOf(open), "this `{` is never closed", "end the block with `}`");
}
