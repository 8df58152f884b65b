// `matches-nothing`: a pattern, a scheme or a `revoke` that can never apply, so that its rule is silently off.
import { canonical } from "../../compile/canonical.js";
import type { Form } from "../../compile/form.js";
import { judgesAccess } from "../../compile/judges-access.js";
import type { EntityKind, GrantForm } from "../../compile/policy.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import { entry, listsBy } from "../../source/multimap.js";
import { type Span, textOf } from "../../source/source.js";
import { nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import type { BasicContext } from "./support/context.js";
import { fitting, formOf, formOfTerm, isVariable, mayGive, overlap, shapeOf } from "./support/forms.js";
import { referencesIn, schemeOrder } from "./support/scheme-edges.js";

/** A suggestion costs a pass over all names. */
const MOST_SUGGESTIONS = 100;
const SUGGESTION = "did you mean it to start with";
const PLACES = ["category", "action", "resource"] as const;

export function matchesNothing(context: BasicContext): Diagnostic[] {
  return [emptyPatterns, emptySchemes, emptyRevokes, overriddenClauses].flatMap((kind) => kind(context));
}

/** Two clauses with the same event, of which one always wins. */
function overriddenClauses({ policy }: BasicContext): Diagnostic[] {
  const findings: Diagnostic[] = [];
  const check = (span: Span | undefined, winner: Span | undefined, message: string): void => {
    if (!span || !winner || canonical(span) !== canonical(winner)) return;
    findings.push({ code: "matches-nothing", message, span, hint: "name two different events" });
  };
  for (const { statement } of policy.obligations) {
    const { before, unless, paused } = statement;
    check(before, unless, "this event cancels the duty first, so it never violates it");
    check(paused?.until, paused?.from, "this event pauses the duty again, so its clock never restarts");
  }
  for (const { span } of policy.lookBacks) {
    check(span.scheme, span.since, "`since` leaves out its own event, so this never finds one");
  }
  return findings;
}

/** A scheme with no `=` only gathers others, so without any the rule that names it sees no event. */
function emptySchemes({ policy }: BasicContext): Diagnostic[] {
  const { schemes } = policy;
  const filled = new Set(
    schemeOrder(schemes).allAbove(schemes.flatMap(({ index, pattern }) => (pattern ? index : []))),
  );
  return referencesIn(policy).flatMap(({ scheme, span }): Diagnostic[] => {
    if (filled.has(scheme)) return [];
    const name = quoted(schemes[scheme]?.name ?? "");
    const hint = `give it a pattern after \`=\`, or declare another event \`in\` ${name}`;
    return [{ code: "matches-nothing", message: `no event can be a ${name}`, span, hint }];
  });
}

/** `revoke` takes away only a grant with those very names. */
function emptyRevokes({ state, possible }: BasicContext): Diagnostic[] {
  const findsGrant = (wanted: GrantForm): boolean =>
    possible
      .future(wanted.kind)
      .some((other) =>
        PLACES.every((at) => wanted[at].pattern === other[at].pattern && overlap(wanted[at], other[at])),
      ) ||
    state.grants[wanted.kind]
      .on(fitting(state.categories, wanted.category))
      .some((grant) => PLACES.every((at) => mayGive(wanted[at], state.names(at).get(grant[at]))));
  const bySpan = listsBy(possible.unbounded ? [] : possible.of("revoke"), ({ span }) => span);
  return [...bySpan].flatMap(([span, effects]): Diagnostic[] => {
    if (effects.some(({ grant }) => findsGrant(grant))) return [];
    const hint = "`revoke` removes only a grant stated with those very names; to take away a part of one, `forbid` it";
    return [{ code: "matches-nothing", message: "there is never such a grant to revoke", span, hint }];
  });
}

/** Those of them that are nearly something declared. */
export function misspeltPatterns(context: BasicContext): Diagnostic[] {
  return emptyPatterns(context).filter(({ hint }) => hint?.startsWith(SUGGESTION));
}

function emptyPatterns(context: BasicContext): Diagnostic[] {
  const { policy, possible } = context;
  // A policy that judges no access need not declare its principals and resources.
  const isFree = (kind: EntityKind): boolean =>
    !judgesAccess(policy) && !policy.names[kind].ids().some((id) => policy.names[kind].get(id).declared);
  const free = new Set((["principal", "resource"] as const).filter(isFree) as EntityKind[]);
  // These effects make the principals that they name.
  const makers = [...possible.of("assign"), ...possible.of("set")].map(({ who }) => who);
  const making = new Set<Span>(makers.map(({ span }) => span));
  const made = makers.filter((who) => !isVariable(who));
  const hints = new Map<string, string | null>();
  const declaredUnder = new Map<string, number[]>();
  let suggestions = 0;
  return policy.wideUses.flatMap(({ kind, term }): Diagnostic[] => {
    if (making.has(term) || free.has(kind)) return [];
    const form = formOfTerm(term);
    const hint = entry(hints, kind + shapeOf(form), () => {
      if (
        matches(context, kind, form, declaredUnder) ||
        (kind === "principal" && made.some((who) => overlap(who, form)))
      )
        return null;
      return hintFor(context, kind, form, suggestions++ < MOST_SUGGESTIONS);
    });
    const what = kind === "category" ? "category or family" : kind;
    const message = `${quoted(textOf(term))} matches no declared ${what}`;
    return hint === null ? [] : [{ code: "matches-nothing", message, span: term, hint }];
  });
}

/** @param declaredUnder Remembers what is declared under each start, which thousands of templates may share. */
function matches(
  { policy, state }: BasicContext,
  kind: EntityKind,
  form: Form,
  declaredUnder: Map<string, number[]>,
): boolean {
  if (kind === "category") {
    return policy.families.some((family) => overlap(family.form, form)) || fitting(state.categories, form).length > 0;
  }
  const { names, order } = state.entities(kind);
  const start = form.literals[0] as string;
  const above: number[] = [];
  names.closestPattern(start, above);
  // A pattern that has something declared `in` it is a group, and so is declared too.
  const isDeclared = (id: number): boolean =>
    names.get(id).declared || order.childrenOf(id).some((child) => order.linksOf(child).some(({ to }) => to === id));
  if (above.some((id) => names.get(id).declared)) return true;
  const declared = entry(declaredUnder, `${kind} ${start}`, () => names.under(start).filter(isDeclared));
  return declared.some((id) => overlap(formOf(names.get(id)), form));
}

function hintFor({ policy }: BasicContext, kind: EntityKind, form: Form, suggest: boolean): string {
  const start = form.literals[0] as string;
  const names = policy.names[kind];
  const starts = function* (): Iterable<string> {
    if (kind === "category") for (const family of policy.families) yield family.form.literals[0] as string;
    for (const id of names.ids()) {
      const { text, pattern, declared } = names.get(id);
      if (declared) yield pattern ? text : text.slice(0, start.length);
    }
  };
  const meant = suggest && start.length > 2 ? nearest(start, starts()) : undefined;
  if (meant !== undefined) return `${SUGGESTION} ${quoted(meant)}?`;
  if (kind === "category")
    return `check the spelling, or declare the family: ${quoted(`category ${textOf(form.span)}`)}`;
  return `check the spelling, or declare ${form.slots.length > 0 ? "a pattern for" : "it, or"} what it should match`;
}
