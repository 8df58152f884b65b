// Warnings about what is carried over as node-casbin reads it, but that an application may read otherwise.

import { listed, quoted } from "../../source/wording.js";
import type { Warning } from "../imported.js";
import type { Findings } from "./findings.js";
import type { Match } from "./matches.js";
import type { Model } from "./model.js";
import type { Line } from "./policy-lines.js";
import type { Roles } from "./roles.js";

/** For each function, a parameter that does not start its segment, as in `/jobs/7:cancel`. */
const INNER_PARAMETERS: ReadonlyMap<string, RegExp> = new Map([
  ["keyMatch2", /(?:^|[^/]):[^/]/],
  ...["keyMatch3", "keyMatch4", "keyMatch5"].map((name): [string, RegExp] => [name, /(?:^|[^/])\{[^/]+\}/]),
]);

export function warnOfInnerParameters(lines: readonly Line[], model: Model, findings: Findings): void {
  for (const { name, items } of model.matcher.calls) {
    const parameter = INNER_PARAMETERS.get(name);
    const pattern = items[1];
    if (!parameter) continue;
    const warn = (place: string): void =>
      findings.warn(
        place,
        `a \`${name === "keyMatch2" ? ":" : "{"}\` inside a segment of a \`${name}\` path is plain text, as in node-casbin`,
        "Go's Casbin reads it as a parameter, which matches any text there",
      );
    if (pattern?.kind === "string" && parameter.test(pattern.value)) warn(model.matcherPlace);
    if (pattern?.kind !== "policy") continue;
    for (const { kind, values, place } of lines) {
      if (kind === "p" && parameter.test(values[pattern.field] ?? "")) warn(place);
    }
  }
}

export function warnOfPatternsInLinks(
  lines: readonly Line[],
  model: Model,
  domainPatterns: boolean,
  findings: Findings,
): void {
  const isPattern = (value: string): boolean => /\*|\/[:{]/.test(value);
  const matchesDomains = model.matcher.calls.some(({ text }) =>
    /^keyMatch\(\s*r[._]dom\s*,\s*p[._]dom\s*\)$/.test(text),
  );
  for (const { kind, values, place } of lines) {
    if (kind === "p") continue;
    const [name = "", role = "", domain = ""] = values;
    if (domain.includes("*") && !domainPatterns) {
      const otherwise = matchesDomains
        ? "under `keyMatch(r.dom, p.dom)`, Go's Casbin reads it as a pattern"
        : "an application may register a function that reads it as a pattern";
      findings.warn(
        place,
        `a \`*\` in the domain of a \`${kind}\` line is read as plain text, as in node-casbin`,
        `${otherwise}; --domain-patterns does so too`,
      );
    }
    if (isPattern(name) || isPattern(role) || isPattern(domain.replaceAll("*", ""))) {
      findings.warn(
        place,
        `a pattern in a \`${kind}\` line is read as plain text`,
        "so it is in Casbin, unless a matching function is registered for roles or domains",
      );
    }
  }
}

/** Casbin does not tell people from roles. These names get something there, and are no principals in the import. */
export function possiblePeople(matches: readonly Match[], model: Model, roles: Roles): Warning[] {
  const links = matches
    .filter(({ effect }) => effect === "permit")
    .flatMap(({ cases }) => cases.flatMap(({ links }) => links))
    .filter(({ field }) => field === model.shape.subject);
  const names = [...roles.ofSubject].flatMap((kind) => {
    const granted = links.filter((link) => link.kind === kind).map(({ role }) => role);
    // The narrowest first: one that has a role itself is the likeliest to be a person.
    return roles.graph(kind).withAllHolders(granted).reverse();
  });
  const unlisted = [...new Set(names)].filter((name) => !roles.isPrincipal(name));
  if (unlisted.length === 0) return [];
  const taken = unlisted.length === 1 ? "is taken for a role" : "are taken for roles";
  const message = `${listed(unlisted.map(quoted))} ${taken}, but Casbin would also grant a person of such a name`;
  return [{ message, hint: "--roles-as-principals makes each a principal too" }];
}
