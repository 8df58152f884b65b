import { entry } from "../../source/multimap.js";
import { type Case, type Link, narrowed } from "./cases.js";
import { domainTerm, domainText } from "./domain-patterns.js";
import type { Findings } from "./findings.js";
import { MOST_LINKS } from "./role-graph.js";
import type { Roles } from "./roles.js";
import { ANYTHING, exactly, intersection, type Term } from "./terms.js";

export interface Role {
  readonly kind: string;
  readonly role: string;
  readonly domain: string;
}

/** Those whom a rule binds: the holders of a role, or some principals, whose category is named after `label`. */
export type Audience = Role | { readonly label: string; readonly principals: readonly Term[] };

/** A case with its links resolved, so that only the audience is left to depend on roles. */
export interface Scope {
  readonly audience: Audience;
  readonly terms: Case["terms"];
}

export class Scopes {
  /** Listing a role's holders is costly, and many lines ask for the same. */
  private readonly listed = new Map<string, Audience[]>();

  constructor(
    private readonly subject: number,
    private readonly roles: Roles,
    private readonly findings: Findings,
  ) {}

  of(match: Case, place: string): Scope[] {
    const { subject, roles } = this;
    return byDomain(match, subject, roles).flatMap((each) => {
      const own: Role[] = [];
      let rest = each;
      for (const { field, kind, role, domain } of each.links) {
        const link = { kind, role, domain: String(domain) };
        if (roles.graph(kind).isCutShort(role, link.domain)) {
          const message = `Casbin follows ${MOST_LINKS} links at most, so what lies deeper is left out`;
          this.findings.warn(place, message, "that is its default, which an application can change");
        }
        if (field === subject) own.push(link);
        else rest = narrowed(rest, field, roles.groups.has(field) ? [exactly(role)] : this.holders(link));
      }
      const { terms } = rest;
      if ([...terms.values()].some(({ length }) => length === 0)) return [];
      return this.audiences(own, terms.get(subject)).map((audience) => ({ audience, terms }));
    });
  }

  private audiences(links: readonly Role[], named: readonly Term[] | undefined): Audience[] {
    const [first, second] = links;
    if (!first) return (named ?? [ANYTHING]).map(alone);
    if (!second && !named) {
      if (!this.roles.isRole(first.role)) return [alone(exactly(first.role))];
      if (!this.roles.graph(first.kind).isCutShort(first.role, first.domain)) return [first];
    }
    return entry(this.listed, JSON.stringify([links, named]), () => {
      const all = links.reduce((terms, link) => intersection(terms, this.holders(link)), named ?? [ANYTHING]);
      const principals = all.filter(({ text }) => this.roles.isPrincipal(text));
      return principals.length === 0 ? [] : [{ label: `${first.role}-holders`, principals }];
    });
  }

  private holders({ kind, role, domain }: Role): Term[] {
    return this.roles.graph(kind).holders(role, domain).names.map(exactly);
  }
}

function alone(term: Term): Audience {
  return { label: term.prefix ? `everyone${term.text && `-in-${term.text}`}` : term.text, principals: [term] };
}

/** Splits a case until each of its links names its domain. */
function byDomain(match: Case, subject: number, roles: Roles): Case[] {
  let cases = [match];
  for (const link of match.links) {
    const { kind, role, domain: field } = link;
    if (typeof field === "string") continue;
    cases = cases.flatMap((each) => {
      const others = each.links.filter((other) => other !== link);
      const terms = each.terms.get(field) ?? [ANYTHING];
      const prefixes = terms.filter(({ prefix }) => prefix);
      const termOf = roles.options.domainPatterns ? domainTerm : exactly;
      const known = prefixes.length > 0 ? [...(roles.graph(kind).domains.get(role) ?? [])].map(termOf) : [];
      const domains = [...terms.filter(({ prefix }) => !prefix), ...intersection(known, prefixes)];
      const split = domains.map((domain) => {
        const links: Link[] = [...others, { ...link, domain: domainText(domain) }];
        return narrowed({ ...each, links }, field, [domain]);
      });
      // A name has itself as a role in every domain, even one that no line mentions.
      if (prefixes.length === 0 || (link.field === subject && !roles.isPrincipal(role))) return split;
      return [...split, narrowed(narrowed({ ...each, links: others }, field, prefixes), link.field, [exactly(role)])];
    });
  }
  return cases;
}
