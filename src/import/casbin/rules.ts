import { quoted } from "../../source/wording.js";
import type { Effect } from "../outline.js";
import type { Findings } from "./findings.js";
import type { Match } from "./matches.js";
import { ResourceNames } from "./resource-names.js";
import type { Roles } from "./roles.js";
import { type Audience, Scopes } from "./scopes.js";
import type { Shape } from "./shape.js";
import { ANYTHING, type Doubt, type Term } from "./terms.js";

export interface Rule {
  /** Of the line that it comes from. */
  readonly place: string;
  /** None if the rule is left out, and only its names are declared. */
  readonly effect: Effect | undefined;
  readonly audience: Audience;
  readonly actions: readonly Term[];
  readonly resources: readonly Term[];
  readonly remarks: readonly string[];
}

/** The rules for all lines, in their order, and what joins the fields of their resources. */
export function rulesOf(
  matches: readonly Match[],
  shape: Shape,
  roles: Roles,
  findings: Findings,
): { rules: Rule[]; separator: string } {
  const scopes = new Scopes(shape.subject ?? -1, roles, findings);
  const scoped = matches.flatMap(({ place, effect, cases }) =>
    cases.flatMap((match) => {
      // A condition that cannot be stated errs towards access, so that `who-can` misses nobody.
      const dropped = match.unknown !== undefined && effect === "forbid";
      const doubts = dropped ? [] : [...match.doubts];
      if (match.unknown !== undefined) {
        const reason = `${quoted(match.unknown)} cannot be stated, and is taken to be ${!dropped}`;
        doubts.push({ matches: dropped ? "fewer" : "more", reason });
      }
      const remarks = marks(doubts, place, effect, findings);
      return scopes.of(match, place).map((scope) => ({ place, effect: dropped ? undefined : effect, scope, remarks }));
    }),
  );
  const names = new ResourceNames(
    shape.resource,
    scoped.map(({ scope }) => scope),
    (field) => valuesOf(field, matches, roles),
  );
  const rules = scoped.map(({ place, effect, scope, remarks }) => {
    const { terms, doubts } = names.of(scope, place);
    return {
      place,
      effect,
      audience: scope.audience,
      actions: scope.terms.get(shape.action ?? -1) ?? [ANYTHING],
      resources: terms,
      remarks: [...new Set([...remarks, ...marks(doubts, place, effect, findings)])],
    };
  });
  return { rules, separator: names.separator };
}

/** The values that lines give a field of the request, with the domains of `g` lines if it is the domain. */
function valuesOf(field: number, matches: readonly Match[], roles: Roles): Set<string> {
  const values = new Set<string>();
  const kinds = new Set<string>();
  for (const { terms, links } of matches.flatMap(({ cases }) => cases)) {
    const own = (terms.get(field) ?? []).map(({ text }) => text);
    for (const text of own) values.add(text);
    for (const { kind, domain } of links) if (domain === field || own.includes(String(domain))) kinds.add(kind);
  }
  for (const kind of kinds) for (const domain of roles.graph(kind).members.keys()) values.add(domain);
  return values;
}

function marks(doubts: readonly Doubt[], place: string, effect: Effect | undefined, findings: Findings): string[] {
  if (effect === undefined) return [];
  return doubts.map(({ matches, reason }) =>
    findings.inexact({
      place,
      drift: (matches === "more") === (effect === "permit") ? "wider" : "narrower",
      reason: effect === "permit" ? reason : `${reason}, so ${matches === "more" ? "more" : "less"} is denied`,
    }),
  );
}
