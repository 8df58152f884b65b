import { quoted } from "../source/wording.js";
import type { ObligationStatement } from "../syntax/policy/ast.js";
import { canonical } from "./canonical.js";
import type { Form } from "./form.js";
import type { Schemes } from "./lower-schemes.js";
import { NONE } from "./name-table.js";
import type { Link, Obligation } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope, variablesOf } from "./scope.js";

interface Draft extends Obligation {
  readonly categories: Link[];
  readonly families: Form[];
}

const HINT = "`after` binds an obligation's variables, as in `after opened($self, $p)`";

/** Lowers `obligation` statements. One may be stated again, word for word, for more categories. */
export class Obligations {
  readonly obligations: Draft[] = [];
  private readonly byName = new Map<string, Draft>();

  constructor(
    private readonly resolver: Resolver,
    private readonly schemes: Schemes,
  ) {}

  lower(statement: ObligationStatement): void {
    const { resolver } = this;
    const { name, after, before, by, except } = statement;
    resolver.mention?.("obligation", name, true);
    this.checkClauses(statement);
    const scope = new Scope(resolver, HINT);
    scope.slot("self");
    const opening = after && this.schemes.reference(after, (term) => scope.binding(term));
    const holders = statement.any ? "any" : scope.isBound("self") ? "self" : "each";
    const earlier = this.byName.get(name.text);
    const index = earlier?.index ?? this.obligations.length;
    const { categories, families } = this.categories(statement, index, scope);
    const deadline = by && scope.read(by);
    // From here on, `$self` is the holder even if `after` does not bind it.
    scope.bind("self");
    resolver.useTerm("resource", statement.resource);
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
      before: before && this.schemes.reference(before, (term) => scope.reading(term)),
      within: statement.within?.microseconds,
      by: deadline,
      except: except && scope.read(except),
      variables: scope.names,
    };
    if (earlier) this.merge(earlier, obligation);
    else {
      this.obligations.push(obligation);
      this.byName.set(name.text, obligation);
    }
  }

  private categories(
    statement: ObligationStatement,
    from: number,
    scope: Scope,
  ): Pick<Draft, "categories" | "families"> {
    const categories: Link[] = [];
    const families: Form[] = [];
    for (const term of statement.categories.items) {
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
    const message = `there is already another obligation named ${quoted(again.name)}`;
    this.resolver.report(
      "syntax",
      again.statement.name,
      message,
      "reports tell duties apart by this name: rename one",
      [{ span: earlier.statement.name, message: "the first one" }],
    );
  }

  private checkClauses(statement: ObligationStatement): void {
    const { resolver } = this;
    const { any, after, before, within, by, except, resource } = statement;
    const deadline = within ?? by;
    if (deadline && !after) {
      const hint = "a deadline counts from the event that opens the duty: add `after EVENT`";
      resolver.report("syntax", deadline, `\`${within ? "within" : "by"}\` needs \`after\``, hint);
    }
    if (except && !any) {
      resolver.report("syntax", except, "`except` needs `any`", "write `any CATEGORY except $who must …`");
    }
    if (!any) return;
    const terms = [resource, except, by, ...(after?.arguments ?? []), ...(before?.arguments ?? [])];
    const variables = terms.flatMap((term) => (term && term.kind !== "wildcard" ? variablesOf(term) : []));
    const self = variables.find(({ name }) => name === "self");
    if (self) {
      const hint = "such a duty has no single holder: rename the variable, or drop `any`";
      resolver.report("unbound-variable", self, "an obligation on `any` member has no `$self`", hint);
    }
  }
}
