import { CbacoError } from "../../source/error.js";
import { nfc } from "../../source/normal-form.js";
import { quoted } from "../../source/wording.js";

/** Every node keeps its `text`, to be quoted if it cannot be carried over. */
export type Expression = { readonly text: string } & (
  | { readonly kind: "or" | "and" | "list"; readonly items: readonly Expression[] }
  | { readonly kind: "call"; readonly name: string; readonly items: readonly Expression[] }
  | { readonly kind: "==" | "!=" | "in"; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "not"; readonly item: Expression }
  | { readonly kind: "request" | "policy"; readonly field: number }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "true" | "false" }
  /** Numbers, arithmetic, order and attributes, for which a policy has no counterpart. */
  | { readonly kind: "other" }
);

export interface Fields {
  readonly request: readonly string[];
  readonly policy: readonly string[];
}

export interface Matcher {
  readonly root: Expression;
  readonly calls: readonly Extract<Expression, { kind: "call" }>[];
  readonly readsPolicy: boolean;
  /** Whether an `in` stands beside `&&` or `||` with no brackets. Casbin's ports disagree on what that means. */
  readonly looseIn: boolean;
}

const DEEPEST = 200;
const TOKEN = /[\p{L}\p{N}_$.]+|"[^"]*"|'[^']*'|&&|\|\||[=!]==?|[<>]=|[=!]~|\S/gu;
const COMPARISON = /^(?:[=!]==?|[<>]=?|[=!]~|in)$/;
const ARITHMETIC = /^[-+*/%]$/;

/** `place` is the file and line, for errors. */
export function parseMatcher(text: string, fields: Fields, place: string): Matcher {
  return new Parser(text, fields, place).matcher();
}

class Parser {
  private readonly tokens = new RegExp(TOKEN);
  private readonly calls: Extract<Expression, { kind: "call" }>[] = [];
  private token = "";
  private start = 0;
  private lastEnd = 0;
  private depth = 0;
  private readsPolicy = false;
  private looseIn = false;

  constructor(
    private readonly text: string,
    private readonly fields: Fields,
    private readonly place: string,
  ) {}

  matcher(): Matcher {
    this.advance();
    const root = this.disjunction();
    if (this.token !== "") this.expected("`&&` or `||`");
    return { root, calls: this.calls, readsPolicy: this.readsPolicy, looseIn: this.looseIn };
  }

  private disjunction(): Expression {
    return this.series("or", "||", () => this.series("and", "&&", () => this.comparison()));
  }

  private series(kind: "or" | "and", operator: string, item: () => Expression): Expression {
    const start = this.start;
    const first = item();
    if (this.token !== operator) return first;
    const items = [first];
    while (this.take(operator)) items.push(item());
    this.looseIn ||= items.some((each) => each.kind === "in");
    return { kind, items, text: this.since(start) };
  }

  private comparison(): Expression {
    const start = this.start;
    const left = this.sum();
    if (!COMPARISON.test(this.token)) return left;
    const kind = this.advance().slice(0, 2);
    const right = this.sum();
    const text = this.since(start);
    return kind === "==" || kind === "!=" || kind === "in" ? { kind, left, right, text } : { kind: "other", text };
  }

  private sum(): Expression {
    const start = this.start;
    let sum = this.operand();
    while (ARITHMETIC.test(this.token)) {
      this.advance();
      this.operand();
      sum = { kind: "other", text: this.since(start) };
    }
    return sum;
  }

  private operand(): Expression {
    if (++this.depth > DEEPEST) this.fail(`the matcher is nested more than ${DEEPEST} deep`);
    const operand = this.primary();
    this.depth--;
    return operand;
  }

  private primary(): Expression {
    const start = this.start;
    if (this.take("!")) return { kind: "not", item: this.operand(), text: this.since(start) };
    if (this.take("-")) return { ...this.operand(), kind: "other", text: this.since(start) };
    if (this.take("(")) return { kind: "list", items: this.itemsUpTo(")"), text: this.since(start) };
    if (this.take("[")) return { kind: "list", items: this.itemsUpTo("]"), text: this.since(start) };
    if (!/^(?:["'].|[\p{L}\p{N}_$])/u.test(this.token)) this.expected("a field, a string or a function");
    const text = this.advance();
    if (/^["']/.test(text)) {
      // The ports of Casbin read escapes differently.
      return text.includes("\\") ? { kind: "other", text } : { kind: "string", value: nfc(text.slice(1, -1)), text };
    }
    if (!this.take("(")) return this.word(text);
    const call = { kind: "call", name: text, items: this.itemsUpTo(")"), text: this.since(start) } as const;
    this.calls.push(call);
    return call;
  }

  private word(text: string): Expression {
    if (text === "true" || text === "false") return { kind: text, text };
    if (/^\d/.test(text)) return { kind: "other", text };
    const [, owner, name = "", attribute] = /^([rp])[._]([^.]*)(\.)?/.exec(text) ?? [];
    const kind = owner === "r" ? "request" : "policy";
    const field = owner ? this.fields[kind].indexOf(name) : -1;
    if (field < 0) this.fail(`the matcher uses ${quoted(text)}, which the model does not define`);
    this.readsPolicy ||= kind === "policy";
    return attribute ? { kind: "other", text } : { kind, field, text };
  }

  private itemsUpTo(close: string): Expression[] {
    const items: Expression[] = [];
    while (!this.take(close)) {
      items.push(this.disjunction());
      if (this.token !== close && !this.take(",")) this.expected(quoted(close));
    }
    return items;
  }

  private take(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  /** Moves on, and gives the token left behind. The token at the end is empty. */
  private advance(): string {
    const passed = this.token;
    this.lastEnd = this.start + passed.length;
    const match = this.tokens.exec(this.text);
    this.token = match?.[0] ?? "";
    this.start = match?.index ?? this.text.length;
    return passed;
  }

  private since(start: number): string {
    return this.text.slice(start, this.lastEnd);
  }

  private expected(what: string): never {
    this.fail(`expected ${what} in the matcher, found ${this.token === "" ? "its end" : quoted(this.token)}`);
  }

  private fail(cause: string): never {
    throw new CbacoError(`${this.place}: ${cause}`);
  }
}
