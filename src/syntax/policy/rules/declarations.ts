// The grammar of imports, declarations and grants.
import type * as Ast from "../ast.js";
import { type Role, role } from "../leaves.js";
import * as T from "../tokens.js";
import { ConditionRules } from "./conditions.js";
import { ACTION, CATEGORY, PLAIN_ACTION, PLAIN_CATEGORY, PLAIN_PRINCIPAL, PLAIN_RESOURCE, RESOURCE } from "./terms.js";

const POLICY_PATH = role("a file's path", "policy file");
const STRATEGY_PATH = role("a file's path", "strategy file");
const SYSTEM = role("a system, such as `kubernetes`");
const NONE: readonly never[] = [];
const VALUE = role("a value", "value");

export abstract class DeclarationRules extends ConditionRules {
  protected readonly import = this.RULE("import", (): Ast.Import => {
    const imported = (index: number, kind: Ast.Import["kind"], role: Role): Ast.Import => {
      const start = this.CONSUME(T.K[kind]).startOffset;
      const path = this.name(index, role);
      return { kind, source: this.source, start, end: path.end, path };
    };
    return this.OR([
      { ALT: () => imported(0, "include", POLICY_PATH) },
      { ALT: () => imported(1, "use", STRATEGY_PATH) },
    ]);
  });

  protected readonly naming = this.RULE("naming", (): Ast.NamesStatement => {
    const start = this.CONSUME(T.K.names).startOffset;
    const system = this.name(0, SYSTEM);
    return { kind: "names", source: this.source, start, end: system.end, system };
  });

  private readonly groups = [
    { ALT: () => this.groupOf(0, "action", PLAIN_ACTION) },
    { ALT: () => this.groupOf(2, "resource", PLAIN_RESOURCE) },
  ];

  protected readonly group = this.RULE("group", (): Ast.GroupDeclaration => this.OR(this.groups));

  private groupOf(index: number, kind: Ast.GroupDeclaration["kind"], role: Role): Ast.GroupDeclaration {
    const start = this.CONSUME(T.K[kind]).startOffset;
    const names = this.subrule(index, this.names, role) as Ast.Name[];
    const parents = this.parents(index, role);
    return { kind, source: this.source, start, end: this.end(), names, parents };
  }

  private parents(index: number, role: Role): readonly Ast.Name[] {
    const parents = this.option(index, () => {
      this.consume(index, T.K.in);
      return this.subrule(index + 1, this.names, role) as Ast.Name[];
    });
    return parents ?? NONE;
  }

  protected readonly category = this.RULE("category", (): Ast.CategoryDeclaration => {
    const start = this.CONSUME(T.K.category).startOffset;
    const names = this.SUBRULE(this.names, CATEGORY);
    let parents: Ast.CategoryDeclaration["parents"] = NONE;
    let only: Ast.CategoryDeclaration["only"];
    this.OPTION(() => {
      this.CONSUME(T.K.in);
      parents = this.SUBRULE1(this.names, CATEGORY);
      this.OPTION1(() => {
        this.CONSUME(T.K.for);
        const DEF = this.keywords("permissions", "obligations");
        only = this.OR({ DEF, ERR_MSG: "`permissions` or `obligations`" }).image as typeof only;
      });
    });
    const when = this.OPTION2(() => {
      this.CONSUME(T.K.when);
      return this.SUBRULE(this.condition);
    });
    return { kind: "category", source: this.source, start, end: this.end(), names, parents, only, when };
  });

  private readonly withAttributes = (): Ast.Attribute[] => this.SUBRULE(this.attributes, VALUE);

  protected readonly principal = this.RULE("principal", (): Ast.PrincipalDeclaration => {
    const start = this.CONSUME(T.K.principal).startOffset;
    const names = this.SUBRULE(this.names, PLAIN_PRINCIPAL) as Ast.Name[];
    const parents = this.parents(0, PLAIN_CATEGORY);
    const attributes = this.OPTION1(this.withAttributes) ?? NONE;
    return { kind: "principal", source: this.source, start, end: this.end(), names, parents, attributes };
  });

  private readonly grantKeywords = {
    DEF: this.keywords("permit", "ban", "forbid"),
    ERR_MSG: "`permit`, `ban` or `forbid`",
  };

  protected readonly grant = this.RULE("grant", (): Ast.GrantStatement => {
    const { tokenType, startOffset: start } = this.LA(1);
    this.OR(this.grantKeywords);
    const categories = this.SUBRULE(this.terms, CATEGORY);
    this.CONSUME(T.K.to);
    const actions = this.SUBRULE1(this.terms, ACTION);
    const resources = this.SUBRULE2(this.terms, RESOURCE);
    const kind = tokenType.LABEL as Ast.GrantKind;
    return { kind, source: this.source, start, end: resources.end, revoked: false, categories, actions, resources };
  });
}
