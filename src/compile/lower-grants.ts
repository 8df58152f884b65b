// Multiplies the lists of `permit`, `ban` and `forbid` statements out into single grants.
import { checkMemory } from "../source/memory.js";
import type { GrantStatement, List, Term } from "../syntax/policy/ast.js";
import { plainTexts } from "../syntax/policy/plain-names.js";
import { GrantList } from "./grant-list.js";
import { NONE } from "./name-table.js";
import type { EntityKind, Grant, GrantForm } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope } from "./scope.js";
import { checkEdgeCount } from "./size-limit.js";

const HINT = 'only a family binds variables here, as in `permit "doctor-of/${p}" to read "record/${p}"`';

export class Grants {
  readonly grants = new GrantList();
  readonly familyGrants: GrantForm[] = [];

  constructor(private readonly resolver: Resolver) {}

  lower(statement: GrantStatement): void {
    const { kind } = statement;
    const origin = { span: statement };
    const categories = this.resolve("category", statement.categories);
    const actions = this.resolve("action", statement.actions);
    const resources = this.resolve("resource", statement.resources);
    const each = actions.length * resources.length;
    checkEdgeCount(this.grants.length + this.familyGrants.length + categories.length * each, statement);
    const variable = (term: Term): boolean => term.kind !== "name";
    const hasVariables = [statement.actions, statement.resources].some(
      (list) => !list.plain && list.items.some(variable),
    );
    statement.categories.items.forEach((term, position) => {
      if (hasVariables || variable(term)) {
        const scope = new Scope(this.resolver, HINT);
        scope.binding(term);
        for (const form of grantForms(statement, [term], scope)) this.familyGrants.push(form);
        return;
      }
      const category = categories[position] as number;
      checkMemory("the policy's grants", actions.length);
      actions.forEach((action, row) => {
        const item = position * each + row * resources.length;
        if (category !== NONE && action !== NONE) this.grants.add({ kind, category, action, resources, origin, item });
      });
    });
  }

  private resolve(kind: EntityKind, terms: List<Term>): number[] {
    if (terms.plain && !this.resolver.mention) {
      const table = this.resolver.names[kind];
      const known = plainTexts(terms).map((text) => table.find(text));
      if (!known.includes(NONE)) return known;
    }
    return terms.items.map((term) => {
      if (term.kind === "name") return this.resolver.use(kind, term);
      this.resolver.useTerm(kind, term);
      return NONE;
    });
  }
}

/** Every combination of these categories with the statement's actions and resources. */
export function grantForms(statement: GrantStatement, categories: readonly Term[], scope: Scope): GrantForm[] {
  const origin = { span: statement };
  const actions = statement.actions.items.map((term) => scope.reading(term));
  const resources = statement.resources.items.map((term) => scope.reading(term));
  checkEdgeCount(categories.length * actions.length * resources.length, statement);
  return categories
    .map((term) => scope.reading(term))
    .flatMap((category) =>
      actions.flatMap((action) =>
        resources.map((resource) => ({ kind: statement.kind, category, action, resource, origin })),
      ),
    );
}

/** The three names that state a grant. None if a family or an event made it. */
export function termsOf(grant: Grant): { category: Term; action: Term; resource: Term } | undefined {
  if (grant.item < 0) return undefined;
  const { categories, actions, resources } = grant.origin.span as GrantStatement;
  const row = Math.floor(grant.item / resources.items.length);
  return {
    category: categories.items[Math.floor(row / actions.items.length)] as Term,
    action: actions.items[row % actions.items.length] as Term,
    resource: resources.items[grant.item % resources.items.length] as Term,
  };
}
