import { alike, entry, setAt } from "../source/multimap.js";
import { comment, declaration, oneOrList, statement } from "./layout.js";

export type Kind = "action" | "resource" | "category" | "principal";
export type Effect = "permit" | "forbid";

type Names = readonly string[];
/** For each category, the resources of each action. */
type Rules = Map<string, Map<string, Set<string>>>;
type Section = Record<Effect, Rules>;

/** A policy being put together. Names come spelled as in a file, and whatever is said twice is written once. */
export class Outline {
  private readonly parents: Record<Kind, Map<string, Set<string>>> = {
    action: new Map(),
    resource: new Map(),
    category: new Map(),
    principal: new Map(),
  };
  /** Rules by the comment above them. Most have none. */
  private readonly sections = new Map<string, Section>([["", newSection()]]);
  private readonly assertions: string[][] = [];

  declare(kind: Kind, name: string, parent?: string): void {
    if (parent !== undefined) setAt(this.parents[kind === "principal" ? "category" : kind], parent);
    const parents = setAt(this.parents[kind], name);
    if (parent !== undefined && (parent !== name || kind === "principal")) parents.add(parent);
  }

  /** Declares the names and writes the remarks of a rule, but not the rule. */
  mention(actions: Names, resources: Names, remarks: readonly string[]): void {
    for (const action of actions) this.declare("action", action);
    for (const resource of resources) this.declare("resource", resource);
    this.section(remarks);
  }

  /** Rules with remarks are written apart, below them. */
  rule(effect: Effect, category: string, actions: Names, resources: Names, remarks: readonly string[] = []): void {
    this.declare("category", category);
    this.mention(actions, resources, remarks);
    const rules = entry(this.section(remarks)[effect], category, () => new Map());
    for (const action of actions) for (const resource of resources) setAt(rules, action).add(resource);
  }

  assert(remark: string, claims: readonly string[]): void {
    this.assertions.push([comment(remark), ...claims.map((claim) => `assert ${claim}`)]);
  }

  hasPrincipals(): boolean {
    return this.parents.principal.size > 0;
  }

  text(heading: readonly string[]): string {
    const paragraphs = [heading.map(comment)];
    for (const kind of ["action", "resource", "category", "principal"] as const) {
      paragraphs.push(alike(this.parents[kind]).map(({ keys, items }) => declaration(kind, keys, items)));
    }
    for (const [remarks, { permit, forbid }] of this.sections) {
      if (remarks === "") paragraphs.push(ruleLines("permit", permit), ruleLines("forbid", forbid));
      else paragraphs.push([remarks, ...ruleLines("permit", permit), ...ruleLines("forbid", forbid)]);
    }
    const written = paragraphs.concat(this.assertions).filter((lines) => lines.length > 0);
    return `${written.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }

  private section(remarks: readonly string[]): Section {
    return entry(this.sections, remarks.map(comment).join("\n"), newSection);
  }
}

function newSection(): Section {
  return { permit: new Map(), forbid: new Map() };
}

function ruleLines(effect: Effect, rules: Rules): string[] {
  return [...rules].flatMap(([category, actions]) =>
    alike(actions).map(({ keys, items }) =>
      statement([effect, category, "to", ...oneOrList(keys), ...oneOrList(items)]),
    ),
  );
}
