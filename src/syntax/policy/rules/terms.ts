// The grammar of names, lists and values.
import type { IToken, TokenType } from "chevrotain";
import type * as Ast from "../ast.js";
import {
  durationOf,
  GIVEN,
  literalOf,
  nameOf,
  type Role,
  refusal,
  role,
  termOf,
  variableOf,
  wildcardOf,
} from "../leaves.js";
import { addPlainNames, endOfPlainNames, plainList } from "../plain-names.js";
import * as T from "../tokens.js";
import { RecoveringParser } from "./recovery.js";

export const CATEGORY = role("a category", "category", "templates");
export const PRINCIPAL = role("a principal", "principal", "patterns", "templates");
export const ACTION = role("an action", "action", "patterns", "templates");
export const RESOURCE = role("a resource", "resource", "patterns", "templates");
export const PLAIN_CATEGORY = role("a category", "category");
export const PLAIN_PRINCIPAL = role("a principal", "principal", "patterns");
export const PLAIN_ACTION = role("an action", "action", "patterns");
export const PLAIN_RESOURCE = role("a resource", "resource", "patterns");
export const ATTRIBUTE = role("an attribute", "attribute");
const SCHEME = role("an event scheme", "event");
const PATH_STEP = role("the next part of the path");
const ARGUMENT = role("an argument");
const OPERAND = role("a value", "value", "templates");

/** Names, lists and values. The other groups of rules extend this one, each the one before it. */
export abstract class TermRules extends RecoveringParser {
  /** `index` tells apart the uses within one rule. The role must allow no template. */
  protected name(index: number, role: Role): Ast.Name {
    return this.nameOrTemplate(index, role) as Ast.Name;
  }

  /** One alternative for each of these keywords. */
  protected keywords(...words: T.Keyword[]): { ALT: () => IToken }[] {
    return words.map((word) => ({ ALT: () => this.CONSUME(T.K[word]) }));
  }

  /** A keyword and what it introduces, or nothing. */
  protected clause<Value>(index: number, keyword: T.Keyword, value: () => Value): Value | undefined {
    return this.option(index, () => {
      this.CONSUME(T.K[keyword]);
      return value();
    });
  }

  protected variable(index: number): Ast.Variable {
    return variableOf(this.source, this.consume(index, T.VARIABLE));
  }

  protected wildcard(): Ast.Wildcard {
    return wildcardOf(this.source, this.CONSUME(T.WILDCARD));
  }

  protected duration(index: number = 0): Ast.Duration {
    const token = this.consume(index, T.DURATION);
    return this.ACTION(() => durationOf(this.source, token));
  }

  protected open(bracket: TokenType, index: number = 0): void {
    this.brackets.push(this.consume(index, bracket));
  }

  protected close(bracket: TokenType, expected: string): void {
    this.CONSUME(bracket, { ERR_MSG: expected });
    this.brackets.pop();
  }

  private nameOrTemplate(index: number, role: Role): Ast.Name | Ast.Template {
    return nameOf(this.source, this.consume(index, T.NAME, role), role);
  }

  protected readonly names = this.RULE("names", (role: Role = GIVEN): (Ast.Name | Ast.Template)[] => {
    const names = [this.nameOrTemplate(0, role)];
    // Most lists have one item, and are read faster with no loop.
    if (!this.RECORDING_PHASE && !this.sees(1, T.COMMA)) return names;
    this.MANY(() => {
      this.CONSUME(T.COMMA);
      names.push(this.nameOrTemplate(1, role));
      this.takePlainNames(names);
    });
    return names;
  });

  /** Reads a long run of `, name` at once, if one comes next. It adds nothing to the grammar. */
  private takePlainNames(into: Ast.Term[]): void {
    if (this.RECORDING_PHASE || !this.sees(1, T.COMMA)) return;
    const start = this.start();
    const end = endOfPlainNames(this.source.text, start);
    if (end === undefined) return;
    addPlainNames(this.source, start, end, into);
    // The last is read as a token after all, since the message for a mistake may speak of the token before it.
    into.pop();
    this.skipText((into.at(-1) as Ast.Term).end);
  }

  /** A name, or the bare words of a path such as `user.address.city`, joined into one name. */
  protected readonly path = this.RULE("path", (role: Role = GIVEN): Ast.Name | Ast.Template => {
    let path = this.nameOrTemplate(0, role);
    this.MANY(() => {
      this.CONSUME(T.DOT);
      const step = this.name(1, PATH_STEP);
      if (path.kind === "name") path = { ...path, end: step.end, text: `${path.text}.${step.text}` };
      else throw refusal(path, "a path cannot start with a template");
    });
    return path;
  });

  protected term(index: number, role: Role): Ast.Term {
    return this.item(index, T.TERM, role);
  }

  protected readonly terms = this.RULE("terms", (role: Role = GIVEN): Ast.List<Ast.Term> => this.list(T.TERM, role));

  /** The role must allow no template. */
  protected readonly nameList = this.RULE(
    "name-list",
    (role: Role = GIVEN): Ast.List<Ast.Name> => this.list(T.NAME, role) as Ast.List<Ast.Name>,
  );

  private list(type: TokenType, role: Role): Ast.List<Ast.Term> {
    const { source } = this;
    const first = this.LA(1);
    const bracketed = first.tokenType === T.OPEN_LIST;
    const plainEnd = bracketed ? endOfPlainNames(source.text, first.startOffset) : undefined;
    if (plainEnd !== undefined && source.text[plainEnd] === "]") {
      this.skipText(plainEnd);
      this.consumeToken();
      return plainList(source, first.startOffset, plainEnd + 1);
    }
    const items = bracketed || this.RECORDING_PHASE ? this.items(type, role) : [this.item(0, type, role)];
    return { kind: "list", source, start: first.startOffset, end: this.end(), items, bracketed };
  }

  private items(type: TokenType, role: Role): Ast.Term[] {
    const several = (): Ast.Term[] => {
      this.open(T.OPEN_LIST);
      const items = [this.item(1, type, role)];
      this.MANY(() => {
        this.CONSUME(T.COMMA);
        items.push(this.item(2, type, role));
        this.takePlainNames(items);
      });
      this.close(T.CLOSE_LIST, "`,` or `]`");
      return items;
    };
    return this.OR([{ ALT: () => [this.item(0, type, role)] }, { ALT: several }]);
  }

  private item(index: number, type: TokenType, role: Role): Ast.Term {
    return termOf(this.source, this.consume(index, type, role), role);
  }

  /** The result is a template only where the role allows one. */
  private readonly value = this.RULE("value", (role: Role = GIVEN): Ast.Literal | Ast.Template => {
    const token = this.LA(1);
    const text = (): Ast.Literal | Ast.Template => {
      const name = this.nameOrTemplate(0, role);
      return name.kind === "name" ? literalOf(this.source, token, name) : name;
    };
    return this.OR({
      DEF: [{ ALT: text }, { ALT: () => literalOf(this.source, this.CONSUME(T.NUMBER)) }],
      ERR_MSG: role.ERR_MSG,
    });
  });

  protected readonly operand = this.RULE(
    "operand",
    (): Ast.Operand =>
      this.OR({
        DEF: [{ ALT: () => this.SUBRULE(this.value, OPERAND) }, { ALT: () => this.variable(0) }],
        ERR_MSG: "a value",
      }),
  );

  private readonly attribute = this.RULE("attribute", (role: Role = GIVEN): Ast.Attribute => {
    const name = this.name(0, ATTRIBUTE);
    this.CONSUME(T.EQUALS);
    const value = this.SUBRULE(this.value, role) as Ast.Literal;
    return { source: this.source, start: name.start, end: value.end, name, value };
  });

  /** The role, that of the values, must allow no template. */
  protected readonly attributes = this.RULE("attributes", (role: Role): Ast.Attribute[] => {
    this.CONSUME(T.K.with);
    const attributes = [this.SUBRULE(this.attribute, role)];
    this.MANY(() => {
      this.CONSUME(T.COMMA);
      attributes.push(this.SUBRULE1(this.attribute, role));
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
      this.open(T.OPEN_ROUND);
      items.push(item(0));
      this.MANY9(() => {
        this.CONSUME9(T.COMMA);
        items.push(item(1));
      });
      this.close(T.CLOSE_ROUND, "`,` or `)`");
    });
    return items;
  }
}
