// A place where something is named, and when two such places mean the same.
import type { EntityKind } from "../../compile/policy.js";
import type { NameKind } from "../../compile/resolver.js";
import type { Span } from "../../source/source.js";
import type { Name, Template } from "../../syntax/policy/ast.js";

/** A place where something is named. */
export interface Mention extends Span {
  /** Rules and strategies share their names, and both are a `rule` here. */
  readonly kind: NameKind | "variable" | "rule";
  /** Equal for two mentions of the same kind that say the same. For a plain name, it is the name. */
  readonly text: string;
  readonly declares: boolean;
  /** Only a pattern or a template has one. */
  readonly wide?: Name | Template;
}

/** Parts the pieces of a pattern or a template, so that its text is not that of a name. */
const GAP = "\uffff";

export function mentionOf(kind: Mention["kind"], term: Name | Template, declares: boolean): Mention {
  const { source, start, end, pattern } = term;
  if (term.kind === "name" && !pattern) return { kind, source, start, end, declares, text: term.text };
  const text = `${term.kind === "name" ? term.text : term.literals.join(GAP)}${GAP}${pattern ? "*" : ""}`;
  return { kind, source, start, end, declares, text, wide: term };
}

export function isEntityKind(kind: Mention["kind"]): kind is EntityKind {
  return kind === "principal" || kind === "category" || kind === "action" || kind === "resource";
}

export function saySame(a: Mention, b: Mention): boolean {
  return a.kind === b.kind && a.text === b.text;
}

export function placedOnce<Found extends Span>(spans: readonly Found[]): Found[] {
  return [...new Map(spans.map((span) => [`${span.start} ${span.source.path}`, span])).values()];
}
