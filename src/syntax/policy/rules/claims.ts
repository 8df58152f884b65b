// The grammar of `assert` and `test`.
import type * as Ast from "../ast.js";
import { DUTY_STATE_WORDS } from "../ast.js";
import { GIVEN, literalOf, nameOf, role } from "../leaves.js";
import { TEST_WORDS } from "../line-starts.js";
import { Mistake } from "../mistake.js";
import * as T from "../tokens.js";
import { BlockRules } from "./blocks.js";
import { NEVER_RULE, OBLIGATION } from "./obligations.js";
import { PLAIN_ACTION, PLAIN_CATEGORY, PLAIN_PRINCIPAL, PLAIN_RESOURCE } from "./terms.js";

const TITLE = role("the test's name", "prose");
const DATE = role("a date", "prose");
// Text that comes from an event is never a pattern.
const EVENT_SUBJECT = role("a subject", "principal", "prose");
const EVENT_ACTION = role("an action", "action", "prose");
const EVENT_RESOURCE = role("a resource", "resource", "prose");
const EVENT_VALUE = role("a value", "value", "prose");
const HOLDER = role("a principal", "principal");

export abstract class ClaimRules extends BlockRules {
  private readonly access = this.RULE("access", (): Ast.Access => {
    const actions = this.SUBRULE(this.nameList, PLAIN_ACTION);
    const resources = this.SUBRULE1(this.nameList, PLAIN_RESOURCE);
    return { source: this.source, start: actions.start, end: resources.end, actions, resources };
  });

  private readonly canClaim = this.RULE("can-claim", (): Ast.Claim => {
    const principals = this.SUBRULE(this.nameList, PLAIN_PRINCIPAL);
    const ERR_MSG = this.first?.tokenType === T.K.expect ? "`can`, `cannot` or a duty's state" : "`can` or `cannot`";
    const kind = this.OR({ DEF: this.keywords("can", "cannot"), ERR_MSG }).image as "can" | "cannot";
    const access = this.SUBRULE(this.access);
    return { kind, source: this.source, start: principals.start, end: access.end, principals, access };
  });

  private readonly onlyClaim = this.RULE("only-claim", (): Ast.Claim => {
    const start = this.CONSUME(T.K.only).startOffset;
    const categories = this.SUBRULE(this.nameList, PLAIN_CATEGORY);
    this.CONSUME(T.K.can);
    const access = this.SUBRULE(this.access);
    return { kind: "only", source: this.source, start, end: access.end, categories, access };
  });

  private readonly nobodyClaim = this.RULE("nobody-claim", (): Ast.Claim => {
    const start = this.CONSUME(T.K.nobody).startOffset;
    const joined = <Item>(index: number, keyword: T.Keyword, item: (index: number) => Item): Item[] => {
      this.CONSUME(T.K[keyword]);
      const items = [item(0)];
      this.many(index, () => {
        this.consume(index, T.K.and);
        items.push(item(1));
      });
      return items;
    };
    const can = (): Ast.Claim => {
      const accesses = joined(0, "can", (index) => this.subrule(index, this.access));
      return { kind: "nobody-can", source: this.source, start, end: this.end(), accesses };
    };
    const within = (): Ast.Claim => {
      const categories = joined(1, "in", (index) => this.name(index, PLAIN_CATEGORY));
      return { kind: "nobody-in", source: this.source, start, end: this.end(), categories };
    };
    return this.OR({ DEF: [{ ALT: can }, { ALT: within }], ERR_MSG: "`can` or `in`" });
  });

  private readonly atMostClaim = this.RULE("at-most-claim", (): Ast.Claim => {
    const start = this.CONSUME(T.K.at).startOffset;
    this.CONSUME(T.K.most);
    const count = this.CONSUME(T.NUMBER, { ERR_MSG: "a whole number" });
    if (!this.RECORDING_PHASE && !/^\d+$/.test(count.image)) {
      throw new Mistake(count.startOffset, T.endOf(count), "`at most` needs a whole number, 0 or more");
    }
    this.CONSUME(T.K.in);
    const category = this.name(0, PLAIN_CATEGORY);
    return { kind: "at-most", source: this.source, start, end: category.end, limit: Number(count.image), category };
  });

  private readonly claim = this.RULE(
    "claim",
    (): Ast.Claim =>
      this.OR({
        DEF: [
          { GATE: () => !this.seesCanOrCannot(2) || this.itemsLeft() > 4, ALT: () => this.SUBRULE(this.onlyClaim) },
          { GATE: () => !this.sees(2, T.K.cannot), ALT: () => this.SUBRULE(this.nobodyClaim) },
          { GATE: () => !this.seesCanOrCannot(2), ALT: () => this.SUBRULE(this.atMostClaim) },
          { ALT: () => this.SUBRULE(this.canClaim) },
        ],
        IGNORE_AMBIGUITIES: true,
        ERR_MSG: "a claim",
      }),
  );

  protected readonly assertion = this.RULE("assertion", (): Ast.AssertStatement => {
    const start = this.CONSUME(T.K.assert).startOffset;
    const claim = this.SUBRULE(this.claim);
    return { kind: "assert", source: this.source, start, end: claim.end, claim };
  });

  private readonly field = this.RULE("field", (role = GIVEN): Ast.Name | Ast.Wildcard =>
    this.OR({ DEF: [{ ALT: () => this.name(0, role) }, { ALT: () => this.wildcard() }], ERR_MSG: role.ERR_MSG }),
  );

  private readonly atLine = this.RULE("at-line", (): Ast.AtLine => {
    const start = this.CONSUME(T.K.at).startOffset;
    const date = (): Ast.Literal => {
      const token = this.CONSUME(T.STRING);
      return this.ACTION(() => literalOf(this.source, token, nameOf(this.source, token, DATE) as Ast.Name));
    };
    const time = this.OR<Ast.AtLine["time"]>({
      DEF: [{ ALT: () => this.duration() }, { ALT: date }],
      ERR_MSG: "a duration or a quoted date",
    });
    const event = this.OPTION(() => ({
      subject: this.SUBRULE(this.field, EVENT_SUBJECT),
      action: this.name(0, EVENT_ACTION),
      resource: this.SUBRULE1(this.field, EVENT_RESOURCE),
      attributes: this.OPTION1(() => this.SUBRULE(this.attributes, EVENT_VALUE)) ?? [],
    }));
    return { kind: "at", source: this.source, start, end: this.end(), time, event };
  });

  private readonly state = this.RULE(
    "state",
    (): Ast.ExpectDutyLine["state"] => this.OR(this.keywords(...DUTY_STATE_WORDS)).image as Ast.ExpectDutyLine["state"],
  );

  private readonly expectLine = this.RULE("expect-line", (): Ast.TestLine => {
    const start = this.CONSUME(T.K.expect).startOffset;
    const duty = (none: boolean): Ast.TestLine => {
      const index = Number(none);
      if (none) this.CONSUME(T.K.no);
      const obligation = this.name(index, OBLIGATION);
      const state = none ? this.OPTION(() => this.SUBRULE1(this.state)) : this.SUBRULE(this.state);
      const holder = this.option(1 + index, () => {
        this.consume(index, T.K.for);
        return this.name(2 + index, HOLDER);
      });
      return { kind: "expect-duty", source: this.source, start, end: this.end(), none, obligation, state, holder };
    };
    const breach = (none: boolean): Ast.TestLine => {
      if (none) this.CONSUME1(T.K.no);
      const rule = this.name(4 + Number(none), NEVER_RULE);
      this.consume(Number(none), T.K.breached);
      return { kind: "expect-breach", ...this.spanFrom(start), none, rule };
    };
    const claimed = (): Ast.TestLine => {
      const claim = this.SUBRULE(this.claim);
      return { kind: "expect", source: this.source, start, end: claim.end, claim };
    };
    return this.OR({
      DEF: [
        { GATE: () => this.sees(3, T.K.breached) && this.itemsLeft() === 3, ALT: () => breach(true) },
        { GATE: () => this.noIsKeyword(), ALT: () => duty(true) },
        { GATE: () => this.seesDutyState(), ALT: () => duty(false) },
        { GATE: () => this.sees(2, T.K.breached) && !this.sees(3, T.K.can), ALT: () => breach(false) },
        { ALT: claimed },
      ],
      IGNORE_AMBIGUITIES: true,
      ERR_MSG: "an obligation or a claim",
    });
  });

  private readonly testLine = this.RULE(
    "test-line",
    (): Ast.TestLine =>
      this.OR({ DEF: this.rules<Ast.TestLine>(this.atLine, this.expectLine), ERR_MSG: "`at` or `expect`" }),
  );

  protected readonly test = this.RULE("test", (): Ast.TestStatement => {
    const start = this.CONSUME(T.K.test).startOffset;
    const name = this.heading(() => this.name(0, TITLE)) as Ast.Name;
    const lines = this.block(TEST_WORDS, () => this.SUBRULE(this.testLine));
    return { kind: "test", source: this.source, start, end: this.end(), name, lines };
  });

  private seesCanOrCannot(ahead: number): boolean {
    return this.sees(ahead, T.K.can) || this.sees(ahead, T.K.cannot);
  }

  /** `no can A R` is about a principal, unless it also reads as `no OBLIGATION for PRINCIPAL`. */
  private noIsKeyword(): boolean {
    if (!this.seesCanOrCannot(2) || this.itemsLeft() !== 4) return true;
    return this.sees(3, T.K.for) && T.isName(this.LA(4));
  }

  private seesDutyState(): boolean {
    const isOnlyClaim = this.sees(1, T.K.only) && this.sees(3, T.K.can);
    return !isOnlyClaim && DUTY_STATE_WORDS.some((state) => this.sees(2, T.K[state]));
  }

  /** How many tokens are left on the line, up to five. A list counts as one. */
  private itemsLeft(): number {
    let count = 0;
    let inList = false;
    for (let ahead = 1; count < 5 && !this.sees(ahead, T.END) && !this.sees(ahead, T.CLOSE_BLOCK); ahead++) {
      if (!inList) count++;
      inList = this.sees(ahead, T.OPEN_LIST) || (inList && !this.sees(ahead, T.CLOSE_LIST));
    }
    return count;
  }
}
