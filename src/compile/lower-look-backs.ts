// Lowers the conditions that are about events, with their look-backs.
import { textOf } from "../source/source.js";
import { quoted } from "../source/wording.js";
import type * as ast from "../syntax/policy/ast.js";
import type { Calendars } from "./lower-calendars.js";
import { leavesIn, lowerCondition, numbering, slotsOf } from "./lower-condition.js";
import type { Schemes } from "./lower-schemes.js";
import type { Window } from "./period.js";
import type { Condition, LookBack, Reference } from "./policy.js";
import type { Resolver } from "./resolver.js";
import type { Scope } from "./scope.js";

const LOCAL_HINT = "pass it to the event inside the brackets, or bind it outside them";
const SINCE_HINT = "the variables of `since` are bound outside the brackets; `_` stands for any value";
const MOVE_HINT = "put this test in the `where` of the event that is looked for";

export class EventConditionLowering {
  readonly lookBacks: LookBack[] = [];
  /** The events' attributes that conditions read, numbered. */
  readonly attributes = new Map<string, number>();

  constructor(
    private readonly resolver: Resolver,
    private readonly calendars: Calendars,
    private readonly schemes: Pick<Schemes, "reference">,
  ) {}

  lower(condition: ast.Condition, scope: Scope): Condition {
    return lowerCondition(condition, {
      resolver: this.resolver,
      scope,
      attribute: numbering(this.attributes),
      lookBack: (lookBack) => this.lookBack(lookBack, scope),
    });
  }

  private lookBack(span: ast.LookBack, outside: Scope): LookBack | undefined {
    const firstLocal = outside.names.length;
    const scope = outside.inner(LOCAL_HINT);
    const scheme = this.schemes.reference(span.scheme, (term) => scope.binding(term));
    const since = span.since && this.schemes.reference(span.since, (term) => outside.inner(SINCE_HINT).reading(term));
    const where = span.where && this.innerCondition(span.where, scope);
    const window = span.window && this.window(span.window);
    if (!scheme) return undefined;
    const matched = [...slotsIn(scheme), ...(where?.binders.flatMap(slotsOf) ?? [])];
    const value = span.value && scope.slot(span.value.name);
    if (span.value && !matched.includes(value as number)) {
      const message = `${quoted(`$${span.value.name}`)} takes no value from ${quoted(span.scheme.name.text)}`;
      this.resolver.report("unbound-variable", span.value, message, "pass it to the event, in the place of that value");
    }
    const read = [
      ...(where?.binders.map(({ left }) => left) ?? []),
      ...(where?.tests.flatMap(({ reads }) => reads) ?? []),
    ];
    const used = new Set([...matched, ...slotsIn(since), ...read.map(({ index }) => index)]);
    const lookBack: LookBack = {
      index: this.lookBacks.length,
      kind: span.function,
      scheme,
      window,
      since,
      where,
      value,
      outer: [...used].filter((slot) => slot < firstLocal),
      locals: [...used].filter((slot) => slot >= firstLocal && scope.isBoundAt(slot)),
      variables: scope.names,
      span,
      text: textOf(span).replace(/\s*[\r\n]\s*/g, " "),
    };
    this.lookBacks.push(lookBack);
    return lookBack;
  }

  private innerCondition(condition: ast.Condition, scope: Scope): Condition {
    const { resolver } = this;
    const attribute = (name: ast.Name): number => {
      const message = `the \`where\` of a look-back compares only variables, and ${quoted(name.text)} is an attribute`;
      resolver.report("syntax", name, message, `${MOVE_HINT}, or make it a parameter of that event`);
      return 0;
    };
    const lookBack = (inner: ast.LookBack): undefined =>
      void resolver.report("syntax", inner, "a look-back cannot stand inside another", MOVE_HINT);
    const lowered = lowerCondition(condition, { resolver, scope, attribute, lookBack });
    if (leavesIn(lowered).some(({ kind }) => kind === "member")) {
      resolver.report("syntax", condition, "the `where` of a look-back cannot test membership", MOVE_HINT);
    }
    return lowered;
  }

  private window(window: ast.Period | ast.AgeRange): Window {
    if (window.kind === "period") return this.calendars.period(window);
    return { kind: "range", from: window.from.microseconds, to: window.to.microseconds };
  }
}

function slotsIn(reference: Reference | undefined): number[] {
  return (reference?.arguments ?? []).flatMap((argument) => argument?.slots ?? []);
}
