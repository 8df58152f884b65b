// Turns `event` statements into schemes, and checks each use of one.
import { counted, quoted } from "../source/wording.js";
import type * as ast from "../syntax/policy/ast.js";
import { canonical } from "./canonical.js";
import type { Form } from "./form.js";
import type { Calendars } from "./lower-calendars.js";
import { EventConditionLowering } from "./lower-look-backs.js";
import { NONE } from "./name-table.js";
import type { EntityKind, Place, Reference, Scheme, SchemePattern } from "./policy.js";
import type { Resolver } from "./resolver.js";
import { schemeStages } from "./scheme-stages.js";
import { Scope } from "./scope.js";

interface Draft extends Scheme {
  pattern: SchemePattern | undefined;
  stage: number;
  readonly parents: Scheme["parents"][number][];
}

const HINT = "use it in the subject, the action or the resource, or bind it in `where`, as in `case == $c`";

export class Schemes {
  readonly schemes: Draft[] = [];
  readonly conditions: EventConditionLowering;
  private readonly byName = new Map<string, Draft>();
  private readonly withChildren = new Set<string>();

  constructor(
    private readonly resolver: Resolver,
    calendars: Calendars,
  ) {
    this.conditions = new EventConditionLowering(resolver, calendars, this);
  }

  declare(statement: ast.SchemeDeclaration): void {
    const { name } = statement;
    this.resolver.mention?.("event", name, true);
    for (const parent of statement.parents) this.withChildren.add(parent.name.text);
    if (this.byName.has(name.text)) return;
    const parameters = statement.parameters.map((parameter) => parameter.name);
    const index = this.schemes.length;
    const draft = { index, name: name.text, span: name, parameters, pattern: undefined, stage: 0, parents: [] };
    this.schemes.push(draft);
    this.byName.set(name.text, draft);
  }

  lower(statement: ast.SchemeDeclaration): void {
    const scheme = this.byName.get(statement.name.text) as Draft;
    const scope = new Scope(this.resolver, HINT);
    if (!this.fits(scheme, statement.parameters.length, statement.name)) return;
    for (const [position, parameter] of statement.parameters.entries()) {
      if (scope.slot(parameter.name) === position) continue;
      const message = `${quoted(`$${parameter.name}`)} is a parameter twice`;
      this.resolver.report("syntax", parameter, message, "give each parameter its own name");
      return;
    }
    if (statement.pattern) {
      this.setPattern(scheme, this.pattern(statement, statement.pattern, scope));
      for (const parameter of statement.parameters) scope.read(parameter);
    }
    // An event that comes through a narrower scheme has values for the parameters alone.
    const passed = this.withChildren.has(scheme.name) || !statement.pattern;
    const known = passed ? new Scope(this.resolver, `make it a parameter of ${quoted(scheme.name)}`) : scope;
    for (const parameter of statement.parameters) known.bind(parameter.name);
    for (const parent of statement.parents) {
      const reference = this.reference(parent, (term) => known.reading(term));
      for (const argument of parent.arguments.filter(({ kind }) => kind === "wildcard")) {
        const message = `\`_\` leaves a parameter of ${quoted(parent.name.text)} without a value`;
        this.resolver.report("unbound-variable", argument, message, "pass a variable or a name");
      }
      if (reference) scheme.parents.push({ ...reference, statement });
    }
  }

  /** Called once all are lowered. */
  order(): void {
    const stages = schemeStages(this.schemes, this.conditions.lookBacks, this.resolver);
    for (const [index, stage] of stages) (this.schemes[index] as Draft).stage = stage;
  }

  /** None after a report. The arguments are lowered all the same, so that one mistake is reported once. */
  reference(reference: ast.SchemeReference, lower: (term: ast.Term) => Form): Reference | undefined {
    const { name } = reference;
    this.resolver.mention?.("event", name, false);
    const forms = reference.arguments.map((argument) => (argument.kind === "wildcard" ? undefined : lower(argument)));
    const scheme = this.byName.get(name.text);
    if (!scheme) {
      const otherwise = `declare it: ${quoted(`event ${name.text} = SUBJECT ACTION RESOURCE`)}`;
      this.resolver.unknown("event", name, () => this.byName.keys(), otherwise);
    }
    if (!scheme || !this.fits(scheme, forms.length, reference)) return undefined;
    return { scheme: scheme.index, arguments: forms, span: reference };
  }

  private fits(scheme: Scheme, given: number, span: ast.Name | ast.SchemeReference): boolean {
    const { name, parameters } = scheme;
    if (given === parameters.length) return true;
    const message = `event ${quoted(name)} has ${counted(parameters.length, "parameter")}, but is given ${given}`;
    const whole = parameters.length === 0 ? name : `${name}(${parameters.map((each) => `$${each}`).join(", ")})`;
    const hint = `write ${quoted(whole)}${parameters.length > given ? "; `_` stands for any value" : ""}`;
    this.resolver.report("arity", span, message, hint, [{ span: scheme.span, message: "declared here" }]);
    return false;
  }

  private setPattern(scheme: Draft, pattern: SchemePattern): void {
    const earlier = scheme.pattern?.statement;
    const { statement } = pattern;
    const meaning = (each: ast.SchemeDeclaration): string => canonical([each.parameters, each.pattern]);
    scheme.pattern ??= pattern;
    if (!earlier || meaning(earlier) === meaning(statement)) return;
    const hint = `for either of two patterns, give each its own name and declare both ${quoted(`in ${scheme.name}`)}`;
    this.resolver.report("syntax", statement.name, `event ${quoted(scheme.name)} already has a pattern`, hint, [
      { span: earlier.pattern ?? earlier, message: "the first one" },
    ]);
  }

  private pattern(statement: ast.SchemeDeclaration, pattern: ast.EventPattern, scope: Scope): SchemePattern {
    return {
      subject: this.place("principal", pattern.subject, scope),
      action: this.place("action", pattern.action, scope),
      resource: this.place("resource", pattern.resource, scope),
      where: pattern.where && this.conditions.lower(pattern.where, scope),
      statement,
    };
  }

  private place(kind: EntityKind, place: ast.EventPlace, scope: Scope): Place {
    if (place.kind === "wildcard") return undefined;
    if (place.kind === "list") {
      return { entities: place.items.map((name) => this.resolver.use(kind, name)).filter((id) => id !== NONE) };
    }
    this.resolver.useTerm(kind, place);
    return { form: scope.binding(place) };
  }
}
