import { entry } from "../../source/multimap.js";
import type { Match } from "./matches.js";
import type { Model } from "./model.js";
import type { Line } from "./policy-lines.js";
import { RoleGraph } from "./role-graph.js";
import { ANYTHING, isAnything } from "./terms.js";

export interface RoleOptions {
  readonly rolesAsPrincipals?: boolean;
  readonly domainPatterns?: boolean;
}

/** What the `g` lines of each definition stand for: people's roles, or groups of actions or resources. */
export class Roles {
  /** The definitions that the matcher asks about the subject, and `g` if there are constraints on it. */
  readonly ofSubject: ReadonlySet<string>;
  /** For a field whose groups can be declared with `in`, their definition. Other groups are written out in each rule. */
  readonly groups = new Map<number, string>();
  private readonly graphs = new Map<string, RoleGraph>();
  /** Names that the matcher compares the subject with, which are principals even if they are roles too. */
  private readonly named = new Set<string>();
  /** A role under one of these gets the pattern's permits, so it must be a principal to get its own denials too. */
  private readonly permittedPrefixes = new Set<string>();

  constructor(
    lines: readonly Line[],
    matches: readonly Match[],
    model: Model,
    readonly options: RoleOptions,
  ) {
    for (const line of lines) if (line.kind !== "p") this.graph(line.kind).add(line);
    const { subject, action, resource } = model.shape;
    const calls = model.matcher.calls.filter(({ name }) => model.links.has(name));
    this.ofSubject = new Set(
      calls
        .filter(({ items: [first] }) => first?.kind === "request" && first.field === subject)
        .map(({ name }) => name)
        .concat(model.constraints.length > 0 ? "g" : []),
    );
    for (const { terms } of matches.flatMap(({ cases }) => cases)) {
      for (const { text, prefix } of terms.get(subject ?? -1) ?? []) if (!prefix) this.named.add(text);
    }
    const denies = matches.some(({ effect }) => effect === "forbid");
    for (const { terms, links } of matches.flatMap(({ effect, cases }) =>
      denies && effect === "permit" ? cases : [],
    )) {
      if (links.some(({ field }) => field === subject)) continue;
      for (const { text, prefix } of terms.get(subject ?? -1) ?? [ANYTHING])
        if (prefix) this.permittedPrefixes.add(text);
    }
    // Lines are compared name by name to settle their priority.
    if (model.combining === "first-line" || model.combining === "nearest-subject") return;
    for (const field of [action, resource.length === 1 ? resource[0] : undefined]) {
      if (field !== undefined) this.findGroups(field, matches);
    }
  }

  graph(kind: string): RoleGraph {
    return entry(this.graphs, kind, () => new RoleGraph());
  }

  isRole(name: string): boolean {
    return [...this.ofSubject].some((kind) => this.graph(kind).domains.has(name));
  }

  isPrincipal(name: string): boolean {
    if (this.options.rolesAsPrincipals || this.named.has(name) || !this.isRole(name)) return true;
    return [...this.permittedPrefixes].some((prefix) => name.startsWith(prefix));
  }

  /** A declared group passes on every rule, at any depth, so each line must ask about the field in just that way. */
  private findGroups(field: number, matches: readonly Match[]): void {
    let kind: string | undefined;
    for (const { terms, links } of matches.flatMap(({ cases }) => cases)) {
      const [link, second] = links.filter((each) => each.field === field);
      if (second || terms.get(field)?.some(isAnything) === false) return;
      if (links.some(({ domain }) => domain === field)) return;
      if (!link) continue;
      kind ??= link.kind;
      if (link.kind !== kind || link.domain !== "" || this.graph(kind).isCutShort(link.role, "")) return;
    }
    if (kind !== undefined) this.groups.set(field, kind);
  }
}
