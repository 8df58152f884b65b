import type * as ast from "../syntax/policy/ast.js";
import type { Form } from "./form.js";
import { grantForms } from "./lower-grants.js";
import type { Schemes } from "./lower-schemes.js";
import type { Effect, EntityKind, Reaction } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope } from "./scope.js";

/** Lowers `on` statements. */
export class Reactions {
  readonly reactions: Reaction[] = [];

  constructor(
    private readonly resolver: Resolver,
    private readonly schemes: Schemes,
  ) {}

  lower(statement: ast.ReactionStatement): void {
    const scope = new Scope(this.resolver, "the event after `on` binds variables, as in `on admitted($doc, $p)`");
    const trigger = this.schemes.reference(statement.trigger, (term) => scope.binding(term));
    const effects = statement.effects.flatMap((effect) => this.effects(effect, scope));
    if (!trigger) return;
    this.reactions.push({ index: this.reactions.length, statement, granted: statement.granted, trigger, effects });
  }

  /** A grant with lists is one effect for each combination. */
  private effects(span: ast.Effect, scope: Scope): Effect[] {
    const form = (kind: EntityKind, term: ast.Term): Form => {
      this.resolver.useTerm(kind, term);
      return scope.reading(term);
    };
    switch (span.kind) {
      case "assign":
        return [{ kind: "assign", span, who: form("principal", span.who), category: form("category", span.category) }];
      case "unassign": {
        const who = form("principal", span.who);
        const category = span.category.kind === "wildcard" ? undefined : form("category", span.category);
        return [{ kind: "unassign", span, who, category }];
      }
      case "set": {
        const who = form("principal", span.who);
        return [{ kind: "set", span, who, attribute: span.attribute.text, value: scope.operand(span.value) }];
      }
      case "run":
        return [{ kind: "run", span, name: span.name.text }];
      default: {
        for (const term of span.categories.items) this.resolver.useTerm("category", term);
        for (const term of span.actions.items) this.resolver.useTerm("action", term);
        for (const term of span.resources.items) this.resolver.useTerm("resource", term);
        const kind = span.revoked ? "revoke" : "grant";
        return grantForms(span, span.categories.items, scope).map((grant) => ({ kind, span, grant }));
      }
    }
  }
}
