import type { IToken } from "chevrotain";
import type * as Ast from "../ast.js";
import { durationOf, literalOf, nameOf, type Role, role, termOf, variableOf, wildcardOf } from "../leaves.js";
import * as T from "../tokens.js";
import { RecoveringParser } from "./recovery.js";

export const CATEGORY = role("a category", "templates");
export const PRINCIPAL = role("a principal", "patterns", "templates");
export const ACTION = role("an action", "patterns", "templates");
export const RESOURCE = role("a resource", "patterns", "templates");
export const PLAIN_CATEGORY = role("a category");
export const PLAIN_PRINCIPAL = role("a principal", "patterns");
export const PLAIN_ACTION = role("an action", "patterns");
export const PLAIN_RESOURCE = role("a resource", "patterns");
export const ATTRIBUTE = role("an attribute");
export const SCHEME = role("an event scheme");
const ARGUMENT = role("an argument");
const OPERAND = role("a value", "templates");

/** Stands in for a rule's argument while Chevrotain records the grammar, when rules get none. */
const ANY = role("a name");

/** Names, lists and values. The other groups of rules extend this one, each the one before it. */
export abstract class TermRules extends RecoveringParser {
  /** `index` tells apart the uses within one rule. The role must allow no template. */
  protected name(index: number, role: Role): Ast.Name {
    return this.nameOrTemplate(index, role) as Ast.Name;
  }

  protected variable(index: number): Ast.Variable {
    return variableOf(this.source, this.consume(index, T.VARIABLE));
  }

  protected wildcard(): Ast.Wildcard {
    return wildcardOf(this.source, this.CONSUME(T.WILDCARD));
  }

  protected duration(): Ast.Duration {
    const token = this.CONSUME(T.DURATION);
    return this.ACTION(() => durationOf(this.source, token));
  }

  protected open(bracket: IToken): void {
    this.brackets.push(bracket);
  }

  protected close(_bracket: IToken): void {
    this.brackets.pop();
  }

  private nameOrTemplate(index: number, role: Role): Ast.Name | Ast.Template {
    return nameOf(this.source, this.consume(index, T.NAME, { ERR_MSG: role.what }), role);
  }

  protected readonly names = this.RULE("names", (role: Role = ANY): (Ast.Name | Ast.Template)[] => {
    const names = [this.nameOrTemplate(0, role)];
    this.MANY(() => {
      this.CONSUME(T.COMMA);
      names.push(this.nameOrTemplate(1, role));
    });
    return names;
  });

  private readonly termTokens = [
    { ALT: (): IToken => this.CONSUME(T.NAME) },
    { ALT: (): IToken => this.CONSUME(T.VARIABLE) },
  ];

  protected readonly term = this.RULE("term", (role: Role = ANY): Ast.Term => {
    const token = this.LA(1);
    this.OR({ DEF: this.termTokens, ERR_MSG: role.what });
    return termOf(this.source, token, role);
  });

  protected readonly terms = this.RULE("terms", (role: Role = ANY): Ast.List<Ast.Term> => {
    const options = { ARGS: [role] as [Role] };
    return this.list(role, (index) => this.subrule(index, this.term, options));
  });

  /** The role must allow no template. */
  protected readonly nameList = this.RULE(
    "name-list",
    (role: Role = ANY): Ast.List<Ast.Name> => this.list(role, (index) => this.name(index, role)),
  );

  private list<Item>(role: Role, item: (index: number) => Item): Ast.List<Item> {
    const start = this.start();
    const bracketed = this.sees(1, T.OPEN_LIST);
    const several = (): Item[] => {
      this.open(this.CONSUME(T.OPEN_LIST));
      const items = [item(1)];
      this.MANY(() => {
        this.CONSUME(T.COMMA);
        items.push(item(2));
      });
      this.close(this.CONSUME(T.CLOSE_LIST, { ERR_MSG: "`,` or `]`" }));
      return items;
    };
    const items = this.OR({ DEF: [{ ALT: () => [item(0)] }, { ALT: several }], ERR_MSG: role.what });
    return { kind: "list", source: this.source, start, end: this.end(), items, bracketed };
  }

  /** The result is a template only where the role allows one. */
  private readonly value = this.RULE("value", (role: Role = ANY): Ast.Literal | Ast.Template => {
    const token = this.LA(1);
    const text = (): Ast.Literal | Ast.Template => {
      const name = this.nameOrTemplate(0, role);
      return name.kind === "name" ? literalOf(this.source, token, name) : name;
    };
    return this.OR({
      DEF: [{ ALT: text }, { ALT: () => literalOf(this.source, this.CONSUME(T.NUMBER)) }],
      ERR_MSG: role.what,
    });
  });

  protected readonly operand = this.RULE(
    "operand",
    (): Ast.Operand =>
      this.OR({
        DEF: [{ ALT: () => this.SUBRULE(this.value, { ARGS: [OPERAND] }) }, { ALT: () => this.variable(0) }],
        ERR_MSG: "a value",
      }),
  );

  private readonly attribute = this.RULE("attribute", (role: Role): Ast.Attribute => {
    const name = this.name(0, ATTRIBUTE);
    this.CONSUME(T.EQUALS);
    const value = this.SUBRULE(this.value, { ARGS: [role] }) as Ast.Literal;
    return { source: this.source, start: name.start, end: value.end, name, value };
  });

  /** The role, that of the values, must allow no template. */
  protected readonly attributes = this.RULE("attributes", (role: Role): Ast.Attribute[] => {
    this.CONSUME(T.K.with);
    const attributes = [this.SUBRULE(this.attribute, { ARGS: [role] })];
    this.MANY(() => {
      this.CONSUME(T.COMMA);
      attributes.push(this.SUBRULE1(this.attribute, { ARGS: [role] }));
    });
    return attributes;
  });

  private readonly argument = this.RULE("argument", (): Ast.Name | Ast.Variable | Ast.Wildcard =>
    this.OR({
      DEF: [{ ALT: () => this.variable(0) }, { ALT: () => this.wildcard() }, { ALT: () => this.name(0, ARGUMENT) }],
      ERR_MSG: "a variable, `_` or a name",
    }),
  );

  protected readonly scheme = this.RULE("scheme", (): Ast.SchemeReference => {
    const name = this.name(0, SCHEME);
    const found = this.inRoundBrackets((index) => this.subrule(index, this.argument));
    return { source: this.source, start: name.start, end: this.end(), name, arguments: found };
  });

  /** `(a, b)`, or nothing at all. */
  protected inRoundBrackets<Item>(item: (index: number) => Item): Item[] {
    const items: Item[] = [];
    this.OPTION9(() => {
      this.open(this.CONSUME(T.OPEN_ROUND));
      items.push(item(0));
      this.MANY9(() => {
        this.CONSUME9(T.COMMA);
        items.push(item(1));
      });
      this.close(this.CONSUME(T.CLOSE_ROUND, { ERR_MSG: "`,` or `)`" }));
    });
    return items;
  }
}
