// Lowers `never` statements.
import type { NeverStatement } from "../syntax/policy/ast.js";
import { canonical } from "./canonical.js";
import type { Schemes } from "./lower-schemes.js";
import type { Never } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope } from "./scope.js";

const HINT = "pass it to the event after `:`, or bind it to an attribute, as in `where size == $s`";

export function lowerNevers(statements: readonly NeverStatement[], resolver: Resolver, schemes: Schemes): Never[] {
  const nevers: Never[] = [];
  const byName = new Map<string, NeverStatement>();
  for (const statement of statements) {
    const { name } = statement;
    resolver.mention?.("never", name, true);
    const earlier = byName.get(name.text);
    if (earlier) {
      if (canonical(earlier) !== canonical(statement)) resolver.nameTaken("`never` rule", name, earlier.name);
      continue;
    }
    byName.set(name.text, statement);
    const scope = new Scope(resolver, HINT);
    const trigger = schemes.reference(statement.trigger, (term) => scope.binding(term));
    const variables = [...scope.names];
    const where = statement.where && schemes.conditions.lower(statement.where, scope);
    const unless = statement.unless && schemes.conditions.lower(statement.unless, scope);
    if (trigger) nevers.push({ index: nevers.length, name: name.text, statement, trigger, where, unless, variables });
  }
  return nevers;
}
