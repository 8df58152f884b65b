import { entry } from "../../source/multimap.js";
import type { Findings } from "./findings.js";
import type { Match } from "./matches.js";
import type { Model } from "./model.js";
import type { Line } from "./policy-lines.js";
import { RoleGraph } from "./role-graph.js";
import { isAnything } from "./terms.js";

/** What the `g` lines of each definition stand for: people's roles, or groups of actions or resources. */
export class Roles {
  /** The definitions that the matcher asks about the subject. */
  readonly ofSubject: ReadonlySet<string>;
  /** For a field whose groups can be declared with `in`, their definition. Other groups are written out in each rule. */
  readonly groups = new Map<number, string>();
  private readonly graphs = new Map<string, RoleGraph>();
  /** Names that the matcher compares the subject with, which are principals even if they are roles too. */
  private readonly named = new Set<string>();

  constructor(
    lines: readonly Line[],
    matches: readonly Match[],
    model: Model,
    private readonly rolesAsPrincipals: boolean,
    findings: Findings,
  ) {
    for (const line of lines) {
      if (line.kind === "p") continue;
      this.graph(line.kind).add(line);
      if (line.values.some((value) => /\*|\/[:{]/.test(value))) {
        findings.warn(
          line.place,
          `a pattern in a \`${line.kind}\` line is read as plain text`,
          "so it is in Casbin, unless a matching function is registered for roles or domains",
        );
      }
    }
    const { subject, action, resource } = model.shape;
    const calls = model.matcher.calls.filter(({ name }) => model.links.has(name));
    this.ofSubject = new Set(
      calls
        .filter(({ items: [first] }) => first?.kind === "request" && first.field === subject)
        .map(({ name }) => name),
    );
    for (const { terms } of matches.flatMap(({ cases }) => cases)) {
      for (const { text, prefix } of terms.get(subject ?? -1) ?? []) if (!prefix) this.named.add(text);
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
    return this.rolesAsPrincipals || this.named.has(name) || !this.isRole(name);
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
