// Turns `on` and `on violated` statements into lists of effects.
import { quoted } from "../source/wording.js";
import type * as ast from "../syntax/policy/ast.js";
import type { Form } from "./form.js";
import type { Calendars } from "./lower-calendars.js";
import { grantForms } from "./lower-grants.js";
import { refuseSelf } from "./lower-obligations.js";
import type { Schemes } from "./lower-schemes.js";
import type { Effect, EntityKind, Never, Obligation, Reaction, Sanction } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope } from "./scope.js";

export class Reactions {
  readonly reactions: Reaction[] = [];
  readonly sanctions: Sanction[] = [];

  constructor(
    private readonly resolver: Resolver,
    private readonly schemes: Schemes,
    private readonly calendars: Calendars,
  ) {}

  lower(statement: ast.ReactionStatement): void {
    const scope = new Scope(this.resolver, "the event after `on` binds variables, as in `on admitted($doc, $p)`");
    const trigger = this.schemes.reference(statement.trigger, (term) => scope.binding(term));
    const effects = statement.effects.flatMap((effect) => this.effects(effect, scope));
    if (!trigger) return;
    this.reactions.push({ index: this.reactions.length, statement, granted: statement.granted, trigger, effects });
  }

  lowerSanction(
    statement: ast.SanctionStatement,
    obligations: ReadonlyMap<string, Obligation>,
    nevers: readonly Never[],
  ): void {
    const { resolver } = this;
    const { obligation: name } = statement;
    resolver.mention?.("obligation", name, false);
    const obligation = obligations.get(name.text);
    if (!obligation && nevers.some((rule) => rule.name === name.text)) {
      const message = `${quoted(name.text)} is a \`never\` rule, and \`on violated\` takes an obligation`;
      resolver.report(
        "undeclared",
        name,
        message,
        "give the rule's condition to an `event`, and react to that with `on`",
      );
      return;
    }
    if (!obligation) {
      resolver.unknown("obligation", name, () => obligations.keys(), "`on violated` takes the name of an obligation");
      return;
    }
    refuseSelf(statement, obligation, resolver);
    const scope = new Scope(resolver, "`on violated` has `$self` and the variables of its obligation's `after`");
    for (const variable of obligation.variables) scope.bind(variable);
    const effects = statement.effects.flatMap((effect) => this.effects(effect, scope));
    this.sanctions.push({ index: this.sanctions.length, statement, obligation: obligation.index, effects });
  }

  /** A grant with lists is one effect for each combination. */
  private effects(span: ast.Effect, scope: Scope): Effect[] {
    const form = (kind: EntityKind, term: ast.Term): Form => {
      this.resolver.useTerm(kind, term);
      return scope.reading(term);
    };
    switch (span.kind) {
      case "assign": {
        const [who, category] = [form("principal", span.who), form("category", span.category)];
        return [{ kind: "assign", span, who, category, period: span.period && this.calendars.period(span.period) }];
      }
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
