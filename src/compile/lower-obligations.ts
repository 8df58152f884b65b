// Turns `obligation` statements into obligations, and checks that their clauses fit together.
import { type Span, textOf } from "../source/source.js";
import { nodesIn } from "../syntax/nodes.js";
import type { ObligationStatement, SchemeReference, Term, Variable } from "../syntax/policy/ast.js";
import { canonical } from "./canonical.js";
import type { Form } from "./form.js";
import type { Calendars } from "./lower-calendars.js";
import type { Schemes } from "./lower-schemes.js";
import { NONE } from "./name-table.js";
import type { Link, Obligation, Reference } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope } from "./scope.js";

interface Draft extends Obligation {
  readonly categories: Link[];
  readonly families: Form[];
}

const HINT = "`after` binds an obligation's variables, as in `after opened($self, $p)`";

/** Lowers `obligation` statements. One may be stated again, word for word, for more categories. */
export class Obligations {
  readonly obligations: Draft[] = [];
  readonly byName = new Map<string, Draft>();

  constructor(
    private readonly resolver: Resolver,
    private readonly schemes: Schemes,
    private readonly calendars: Calendars,
  ) {}

  lower(statement: ObligationStatement): void {
    const { resolver } = this;
    const { name, after, by, except, paused } = statement;
    resolver.mention?.("obligation", name, true);
    const shared = statement.any ? "any" : this.isOnAnyone(statement) ? "anyone" : undefined;
    this.checkClauses(statement, shared !== undefined);
    const scope = new Scope(resolver, HINT);
    scope.slot("self");
    const opening = after && this.schemes.reference(after, (term) => scope.binding(term));
    const holders = shared ?? (scope.isBound("self") ? "self" : "each");
    const earlier = this.byName.get(name.text);
    const index = earlier?.index ?? this.obligations.length;
    const { categories, families } = this.categories(
      statement,
      holders === "anyone" ? [] : statement.categories.items,
      index,
      scope,
    );
    const deadline = by && scope.read(by);
    // From here on, `$self` is the holder even if `after` does not bind it.
    scope.bind("self");
    resolver.useTerm("resource", statement.resource);
    const later = (reference: SchemeReference | undefined): Reference | undefined =>
      reference && this.schemes.reference(reference, (term) => scope.reading(term));
    const [from, until] = [later(paused?.from), later(paused?.until)];
    const obligation: Draft = {
      index,
      name: name.text,
      statement,
      holders,
      categories,
      families,
      action: resolver.use("action", statement.action),
      resource: scope.reading(statement.resource),
      after: opening,
      before: later(statement.before),
      unless: later(statement.unless),
      paused: from && until && { from, until },
      within: statement.within && this.calendars.period(statement.within),
      by: deadline,
      except: except && scope.read(except),
      variables: [...scope.names],
      where: statement.where && this.schemes.conditions.lower(statement.where, scope),
    };
    refuseSelf(statement, obligation, resolver);
    if (earlier) {
      // The first statement has given the look-backs already.
      this.schemes.conditions.lookBacks.length -= obligation.where?.lookBacks.length ?? 0;
      this.merge(earlier, obligation);
    } else {
      this.obligations.push(obligation);
      this.byName.set(name.text, obligation);
    }
  }

  private categories(
    statement: ObligationStatement,
    terms: readonly Term[],
    from: number,
    scope: Scope,
  ): Pick<Draft, "categories" | "families"> {
    const categories: Link[] = [];
    const families: Form[] = [];
    for (const term of terms) {
      if (term.kind === "name") {
        const to = this.resolver.use("category", term);
        if (to !== NONE) categories.push({ from, to, origin: { span: statement }, ends: [statement.name, term] });
      } else {
        this.resolver.useTerm("category", term);
        families.push(scope.reading(term));
      }
    }
    return { categories, families };
  }

  private merge(earlier: Draft, again: Draft): void {
    const meaning = ({ statement }: Draft): string => canonical({ ...statement, categories: undefined });
    if (meaning(earlier) === meaning(again)) {
      for (const link of again.categories) earlier.categories.push(link);
      for (const form of again.families) earlier.families.push(form);
      return;
    }
    const hint = "reports tell duties apart by this name: rename one";
    this.resolver.nameTaken("obligation", again.statement.name, earlier.statement.name, hint);
  }

  /** `anyone` is a category if it is declared, quoted or in a list. */
  private isOnAnyone({ any, categories }: ObligationStatement): boolean {
    return !any && textOf(categories) === "anyone" && !this.resolver.hasCategory("anyone");
  }

  private checkClauses(statement: ObligationStatement, isShared: boolean): void {
    const { resolver } = this;
    const { after, within, by, except, paused } = statement;
    const deadline = within ?? by;
    if (deadline && !after) {
      const hint = "a deadline counts from the event that opens the duty: add `after EVENT`";
      resolver.report("syntax", deadline, `\`${within ? "within" : "by"}\` needs \`after\``, hint);
    }
    if (paused && !deadline) {
      resolver.report("syntax", paused, "`paused` needs a deadline to move", "add `within PERIOD`, or drop `paused`");
    }
    if (except && !isShared) {
      const hint = "write `any CATEGORY except $who must …`, or `anyone except $who must …`";
      resolver.report("syntax", except, "`except` needs `any`", hint);
    }
  }
}

/** Reports the first `$self` in a statement about duties that have no holder. */
export function refuseSelf(statement: Span, { holders }: Obligation, resolver: Resolver): void {
  if (holders !== "any" && holders !== "anyone") return;
  const self = nodesIn(statement).find(
    (node) => (node as Variable).kind === "variable" && (node as Variable).name === "self",
  );
  if (!self) return;
  const message = `an obligation on ${holders === "any" ? "`any` member" : "`anyone`"} has no \`$self\``;
  const hint = `such a duty has no single holder: rename the variable, or ${holders === "any" ? "drop `any`" : "name a category"}`;
  resolver.report("unbound-variable", self, message, hint);
}
