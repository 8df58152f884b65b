// Turns declarations into entities, and into the edges of their hierarchies.
import { checkMemory } from "../source/memory.js";
import { textOf } from "../source/source.js";
import { quoted } from "../source/wording.js";
import type * as ast from "../syntax/policy/ast.js";
import { leavesIn, lowerCondition, numbering } from "./lower-condition.js";
import { NONE } from "./name-table.js";
import type { EntityKind, Family, Inclusion, Link, PrincipalAttribute, When } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { Scope } from "./scope.js";
import { checkEdgeCount } from "./size-limit.js";

type Declaration = ast.GroupDeclaration | ast.CategoryDeclaration | ast.PrincipalDeclaration;

export class Declarations {
  readonly assignments: Link[] = [];
  readonly inclusions: Inclusion[] = [];
  readonly groups: Record<"action" | "resource", Link[]> = { action: [], resource: [] };
  readonly attributes: PrincipalAttribute[] = [];
  readonly whens: When[] = [];
  readonly families: Family[] = [];
  private readonly stated = new Map<string, ast.Attribute>();

  constructor(private readonly resolver: Resolver) {}

  declare(statement: Declaration): void {
    for (const name of statement.names) {
      if (name.kind === "name") this.resolver.declare(statement.kind, name);
      else {
        this.resolver.mention?.("category", name, true);
        this.resolver.familyForms.push(new Scope(this.resolver, "").binding(name));
      }
    }
  }

  lower(statement: Declaration): void {
    if (statement.kind === "category") this.category(statement);
    else if (statement.kind === "principal") {
      this.link(statement, "category", this.assignments.length, (link) => this.assignments.push(link));
      for (const name of statement.names) {
        for (const attribute of statement.attributes) this.attribute(name, attribute);
      }
    } else {
      const links = this.groups[statement.kind];
      this.link(statement, statement.kind, links.length, (link) => links.push(link));
    }
  }

  private link(statement: Declaration, parentKind: EntityKind, soFar: number, add: (link: Link) => void): void {
    checkEdgeCount(soFar + statement.names.length * statement.parents.length, statement);
    const origin = { span: statement };
    const table = this.resolver.names[statement.kind];
    for (const parent of statement.parents) {
      const to = parent.kind === "name" ? this.resolver.use(parentKind, parent) : NONE;
      if (to === NONE) continue;
      for (const name of statement.names) {
        checkMemory("the policy's memberships");
        if (name.kind === "name") add({ from: table.find(name.text, name.pattern), to, origin, ends: [name, parent] });
      }
    }
  }

  private category(statement: ast.CategoryDeclaration): void {
    const orders = { auth: statement.only !== "obligations", obl: statement.only !== "permissions" };
    this.link(statement, "category", this.inclusions.length, (link) => this.inclusions.push({ ...link, ...orders }));
    const templates = statement.parents.filter((parent) => parent.kind === "template");
    for (const parent of templates) this.resolver.useTerm("category", parent);
    for (const name of statement.names) {
      const scope = new Scope(this.resolver, "a parent may use only the variables in the family's own name");
      const form = scope.binding(name);
      const parents = (name.kind === "name" ? templates : statement.parents).map((parent) => scope.reading(parent));
      if (name.kind === "template") this.families.push({ form, parents, ...orders, origin: { span: statement } });
      if (statement.when) this.when(name, statement.when, statement);
    }
  }

  private when(name: ast.Term, when: ast.Condition, statement: ast.CategoryDeclaration): void {
    const { resolver } = this;
    const scope = new Scope(resolver, "bind it to an attribute of the principal, as in `when ward == $w`");
    const attributes = new Map<string, number>();
    const lookBack = (span: ast.LookBack): undefined => {
      const hint = "look back in an `event`, and let a reaction to it `assign` the principal";
      resolver.report("syntax", span, "`when` tests a principal's attributes, and cannot look back at events", hint);
    };
    const condition = lowerCondition(when, { resolver, scope, attribute: numbering(attributes), lookBack });
    if (leavesIn(condition).some((leaf) => leaf.kind === "member")) {
      const hint = "to put one category's members in another, write `category narrower in broader`";
      resolver.report("syntax", when, "`when` tests a principal's attributes, and cannot test membership", hint);
    }
    const category = scope.reading(name);
    this.whens.push({ category, condition, attributes: [...attributes.keys()], origin: { span: statement } });
  }

  private attribute(name: ast.Name, attribute: ast.Attribute): void {
    const principal = this.resolver.names.principal.find(name.text, name.pattern);
    const key = `${principal} ${attribute.name.text}`;
    const earlier = this.stated.get(key);
    if (!earlier) {
      checkMemory("the principals' attributes");
      this.stated.set(key, attribute);
      this.attributes.push({ principal, name: attribute.name.text, value: attribute.value.value });
    } else if (String(earlier.value.value) !== String(attribute.value.value)) {
      const message = `${quoted(name.text)} is given two values for ${quoted(attribute.name.text)}`;
      const related = [{ span: earlier, message: `here it is ${quoted(textOf(earlier.value))}` }];
      this.resolver.report("syntax", attribute, message, "statements have no order, so keep one of them", related);
    }
  }
}
