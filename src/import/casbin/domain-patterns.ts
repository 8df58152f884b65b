// `--domain-patterns`: a `*` in the domain of a `g` line is read as `keyMatch` reads it.
// A domain is known by its text, with a final `*` if it is a pattern.

import type { Match } from "./matches.js";
import type { Line } from "./policy-lines.js";
import { exactly, startingWith, type Term } from "./terms.js";

export function domainTerm(domain: string): Term {
  const star = domain.indexOf("*");
  return star < 0 ? exactly(domain) : startingWith(domain.slice(0, star));
}

export function domainText({ text, prefix }: Term): string {
  return prefix ? `${text}*` : text;
}

/** Repeats each `g` line with a pattern for every domain under it that a line or a rule names. */
export function spreadOverDomains(lines: readonly Line[], matches: readonly Match[]): Line[] {
  const domainOf = ({ kind, values }: Line): Term | undefined =>
    kind === "p" || values[2] === undefined ? undefined : domainTerm(values[2]);
  const domains = new Set(lines.flatMap((line) => domainOf(line) ?? []).map(domainText));
  for (const { terms, links } of matches.flatMap(({ cases }) => cases)) {
    for (const { domain } of links) {
      const named = typeof domain === "string" ? [domain] : (terms.get(domain) ?? []).map(domainText);
      for (const each of named) if (each !== "") domains.add(each);
    }
  }
  return lines.flatMap((line) => {
    const pattern = domainOf(line);
    if (!pattern?.prefix) return line;
    const under = [...domains].filter((domain) => domain.startsWith(pattern.text));
    return under.map((domain) => ({ ...line, values: line.values.with(2, domain) }));
  });
}
