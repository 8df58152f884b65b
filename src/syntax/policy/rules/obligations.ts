// The grammar of `event`, `obligation` and `never`.
import type { IToken } from "chevrotain";
import { quoted } from "../../../source/wording.js";
import type * as Ast from "../ast.js";
import { GIVEN, nameOf, type Role, refusal, role } from "../leaves.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { DeclarationRules } from "./declarations.js";
import { ACTION, CATEGORY, PLAIN_ACTION, RESOURCE } from "./terms.js";

const SUBJECT = role("a subject", "principal", "patterns", "templates");
export const OBLIGATION = role("an obligation's name", "obligation");
export const NEVER_RULE = role("a rule's name", "never");
// A name that is being declared is new, so an editor has none to offer.
const NEW_SCHEME = role("an event scheme");
const NEW_OBLIGATION = role("an obligation's name");
const NEW_RULE = role("a rule's name");

type DutyClauses = Pick<Ast.ObligationStatement, "after" | "before" | "unless" | "within" | "by" | "paused">;

export abstract class ObligationRules extends DeclarationRules {
  private readonly place = this.RULE("place", (role: Role = GIVEN): Ast.EventPlace => {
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
    const name = this.name(0, NEW_SCHEME);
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
    const name = this.name(0, NEW_OBLIGATION);
    this.CONSUME(T.COLON);
    const any = this.OPTION({ GATE: () => this.anyIsKeyword(), DEF: () => this.CONSUME(T.K.any) }) !== undefined;
    const categories = this.OR<Ast.List<Ast.Term>>({
      DEF: [{ ALT: () => this.anyone() }, { ALT: () => this.SUBRULE(this.terms, CATEGORY) }],
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: CATEGORY.ERR_MSG,
    });
    const except = this.clause(1, "except", () => this.variable(0));
    this.CONSUME(T.K.must);
    const action = this.name(1, PLAIN_ACTION);
    const resource = this.term(0, RESOURCE);
    const where = this.clause(2, "where", () => this.SUBRULE(this.condition));
    const clauses: DutyClauses = {};
    this.MANY(() => {
      const keyword = this.LA(1);
      const clause = this.SUBRULE(this.dutyClause);
      this.ACTION(() => addClause(clauses, clause, keyword));
    });
    const { after, before, unless, within, by, paused } = clauses;
    const span = { source: this.source, start, end: this.end() };
    const duty = { any, categories, except, action, resource, where };
    return { kind: "obligation", ...span, name, ...duty, after, before, unless, within, by, paused };
  });

  /** Kept as a category's name, since only the whole policy can tell whether it is one. */
  private anyone(): Ast.List<Ast.Term> {
    const name = nameOf(this.source, this.CONSUME(T.K.anyone), CATEGORY);
    return { kind: "list", ...this.spanFrom(name.start), items: [name], bracketed: false };
  }

  private readonly dutyClause = this.RULE("duty-clause", (): DutyClauses => {
    const start = this.start();
    const schemeAfter = (index: number, keyword: T.Keyword): Ast.SchemeReference => {
      this.CONSUME(T.K[keyword]);
      return this.subrule(index, this.scheme);
    };
    const within = (): DutyClauses => {
      this.CONSUME(T.K.within);
      return { within: this.SUBRULE(this.period) };
    };
    const by = (): DutyClauses => {
      this.CONSUME(T.K.by);
      return { by: this.variable(0) };
    };
    const paused = (): DutyClauses => {
      this.CONSUME(T.K.paused);
      const from = schemeAfter(3, "from");
      const until = schemeAfter(4, "until");
      return { paused: { source: this.source, start, end: until.end, from, until } };
    };
    return this.OR<DutyClauses>([
      { ALT: () => ({ after: schemeAfter(0, "after") }) },
      { ALT: () => ({ before: schemeAfter(1, "before") }) },
      { ALT: () => ({ unless: schemeAfter(2, "unless") }) },
      { ALT: within },
      { ALT: by },
      { ALT: paused },
    ]);
  });

  protected readonly never = this.RULE("never", (): Ast.NeverStatement => {
    const start = this.CONSUME(T.K.never).startOffset;
    const name = this.name(0, NEW_RULE);
    this.CONSUME(T.COLON);
    const trigger = this.SUBRULE(this.scheme);
    const where = this.clause(0, "where", () => this.SUBRULE(this.condition));
    const unless = this.clause(1, "unless", () => this.SUBRULE1(this.condition));
    return { kind: "never", source: this.source, start, end: this.end(), name, trigger, where, unless };
  });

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

function addClause(clauses: DutyClauses, clause: DutyClauses, keyword: IToken): void {
  const mistake = (message: string, hint: string): Mistake =>
    new Mistake(keyword.startOffset, T.endOf(keyword), message, hint);
  if ((clause.within || clause.by) && (clauses.within || clauses.by)) {
    throw mistake("this obligation already has a deadline", "keep one `within` or one `by`");
  }
  if (keyword.image in clauses) {
    const hint = "for either of two events, declare both `in` a third, and name that one";
    throw mistake(`this obligation already has its ${quoted(keyword.image)}`, hint);
  }
  Object.assign(clauses, clause);
}
