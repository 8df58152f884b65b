import type * as Ast from "../ast.js";
import { type Role, refusal, role } from "../leaves.js";
import * as T from "../tokens.js";
import { DeclarationRules } from "./declarations.js";
import { ACTION, CATEGORY, PLAIN_ACTION, RESOURCE, SCHEME } from "./terms.js";

const SUBJECT = role("a subject", "patterns", "templates");
export const OBLIGATION = role("an obligation's name");

/** Event schemes, and the obligations that refer to them. */
export abstract class ObligationRules extends DeclarationRules {
  private readonly place = this.RULE("place", (role: Role = SUBJECT): Ast.EventPlace => {
    const named = (): Ast.EventPlace => {
      const list = this.SUBRULE(this.terms, role);
      return this.ACTION(() => placeOf(list));
    };
    return this.OR<Ast.EventPlace>({ DEF: [{ ALT: () => this.wildcard() }, { ALT: named }], ERR_MSG: role.ERR_MSG });
  });

  private readonly eventPattern = this.RULE("event-pattern", (): Ast.EventPattern => {
    const subject = this.SUBRULE(this.place, SUBJECT);
    const action = this.SUBRULE1(this.place, ACTION);
    const resource = this.SUBRULE2(this.place, RESOURCE);
    const where = this.OPTION(() => {
      this.CONSUME(T.K.where);
      return this.SUBRULE(this.condition);
    });
    return { source: this.source, start: subject.start, end: this.end(), subject, action, resource, where };
  });

  protected readonly event = this.RULE("event", (): Ast.SchemeDeclaration => {
    const start = this.CONSUME(T.K.event).startOffset;
    const name = this.name(0, SCHEME);
    const parameters = this.inRoundBrackets((index) => this.variable(index));
    const parents: Ast.SchemeReference[] = [];
    this.OPTION(() => {
      this.CONSUME(T.K.in);
      parents.push(this.SUBRULE(this.scheme));
      this.MANY(() => {
        this.CONSUME(T.COMMA);
        parents.push(this.SUBRULE1(this.scheme));
      });
    });
    const pattern = this.OPTION1(() => {
      this.CONSUME(T.EQUALS);
      return this.SUBRULE(this.eventPattern);
    });
    return { kind: "event", source: this.source, start, end: this.end(), name, parameters, parents, pattern };
  });

  protected readonly obligation = this.RULE("obligation", (): Ast.ObligationStatement => {
    const start = this.CONSUME(T.K.obligation).startOffset;
    const name = this.name(0, OBLIGATION);
    this.CONSUME(T.COLON);
    const any = this.OPTION({ GATE: () => this.anyIsKeyword(), DEF: () => this.CONSUME(T.K.any) }) !== undefined;
    const categories = this.SUBRULE(this.terms, CATEGORY);
    const except = this.clause(1, "except", () => this.variable(0));
    this.CONSUME(T.K.must);
    const action = this.name(1, PLAIN_ACTION);
    const resource = this.term(0, RESOURCE);
    const after = this.clause(2, "after", () => this.SUBRULE(this.scheme));
    const before = this.clause(3, "before", () => this.SUBRULE1(this.scheme));
    let within: Ast.Duration | undefined;
    let by: Ast.Variable | undefined;
    const readWithin = (): void => {
      this.CONSUME(T.K.within);
      within = this.duration();
    };
    const readBy = (): void => {
      this.CONSUME(T.K.by);
      by = this.variable(1);
    };
    this.OPTION4(() => this.OR([{ ALT: readWithin }, { ALT: readBy }]));
    const span = { source: this.source, start, end: this.end() };
    return { kind: "obligation", ...span, name, any, categories, except, action, resource, after, before, within, by };
  });

  /** A keyword and what it introduces, or nothing. */
  protected clause<Value>(index: number, keyword: T.Keyword, value: () => Value): Value | undefined {
    return this.option(index, () => {
      this.CONSUME(T.K[keyword]);
      return value();
    });
  }

  /** `any` is a category only if the rest of the statement leaves it no other reading. */
  private anyIsKeyword(): boolean {
    if (this.sees(2, T.K.except)) return !this.sees(3, T.VARIABLE);
    if (!this.sees(2, T.K.must)) return true;
    if (this.sees(3, T.K.except)) return this.sees(4, T.VARIABLE) && this.sees(5, T.K.must);
    // Clauses are pairs of tokens, so their count tells `any must must A R …` from `any must must R …`.
    let ahead = 4;
    while (ahead < 12 && !this.sees(ahead, T.END) && !this.sees(ahead, T.OPEN_ROUND)) ahead++;
    return this.sees(3, T.K.must) && ahead % 2 === 0;
  }
}

function placeOf(list: Ast.List<Ast.Term>): Ast.EventPlace {
  const other = list.items.find((item) => item.kind !== "name");
  if (!other) return list as Ast.List<Ast.Name>;
  if (!list.bracketed) return other;
  throw refusal(other, `a list in an event's pattern cannot hold a ${other.kind}`, "declare one event for each case");
}
