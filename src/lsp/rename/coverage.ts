// Refuses a new name that the policy's patterns, templates or comparisons would treat differently.
import { fill, matchForm } from "../../compile/form.js";
import { SELF } from "../../compile/policy.js";
import { type Source, type Span, textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { nodesIn } from "../../syntax/nodes.js";
import type { Condition, SchemeReference, TestStatement } from "../../syntax/policy/ast.js";
import type { Expression } from "../../syntax/strategy/ast.js";
import { covers } from "../names/lookup.js";
import type { Mention } from "../names/mention.js";
import type { PolicyIndex } from "../names/policy-index.js";
import { isStrategy, itemsOf, statementsOf } from "../workspace/parsed.js";
import { refusal } from "./refusal.js";

/** Stands for a value that no name has. */
const ANY_VALUE = "\uffff";

interface Text {
  readonly value: unknown;
  readonly span: Span;
}

/** A policy also reaches an entity by how it is spelled. Throws if it would treat the new spelling differently. */
export function keepCoverage({ mentions, compiled, sources }: PolicyIndex, old: Mention, name: string): void {
  const { policy } = compiled;
  const changes = (span: Span): Error => refusal(`it would change what ${quoted(textOf(span))} covers`, span);
  for (const { kind, wide } of mentions) {
    if (kind !== old.kind || !wide) continue;
    const [before, after] = [covers(wide, old.text), covers(wide, name)];
    // A template that fits both would still give its variables other values.
    if (wide.kind === "template" ? before || after : before !== after) throw changes(wide);
  }
  if (old.kind === "category") {
    const grant = policy.familyGrants.find(
      ({ category }) => category.slots.length > 0 && matchForm(category, old.text, []),
    );
    if (grant) throw changes(grant.category.span);
  }
  if (old.kind === "principal") {
    for (const { resource, variables } of policy.obligations) {
      if (!resource.slots.includes(SELF)) continue;
      const table = policy.names.resource;
      const reached = (holder: string): string => {
        const named = table.ids().filter((id) => matchForm(resource, table.get(id).text, [holder]));
        const values = variables.map((_, slot) => (slot === SELF ? holder : ANY_VALUE));
        return String([table.locate(fill(resource, values)), named]);
      };
      if (reached(old.text) !== reached(name)) throw changes(resource.span);
    }
  }
  const isData = old.kind === "principal" || old.kind === "resource";
  const texts = sources.flatMap(comparedTexts).concat(isData ? policy.tests.flatMap(attributeValues) : []);
  const given = sources.flatMap(logConstants).find(({ value }) => value === old.text);
  if (given)
    throw refusal(`a \`log\` also gives ${quoted(old.text)} as plain text`, given.span, "change it there first");
  for (const { value, span } of texts) {
    if (value !== old.text) continue;
    throw refusal(`${quoted(value)} is also compared as plain text`, span, "change it there first");
  }
}

/** Texts that a variable or a rule is held against. Nothing says which kind of name, if any, they stand for. */
function comparedTexts(source: Source): Text[] {
  if (isStrategy(source)) {
    const nodes = itemsOf(source).flatMap(nodesIn) as Expression[];
    return nodes.flatMap((span) => (span.kind === "literal" ? [{ value: span.value, span }] : []));
  }
  const statements = statementsOf(source).filter(({ kind }) => ["event", "obligation", "never", "on"].includes(kind));
  return (statements.flatMap(nodesIn) as (Condition | SchemeReference)[]).flatMap((node) => {
    if ("arguments" in node) {
      return node.arguments.flatMap((span): Text[] => (span.kind === "name" ? [{ value: span.text, span }] : []));
    }
    if (node.kind === "matches" && node.left.kind === "variable" && node.right.kind === "list") {
      return node.right.items.flatMap((span): Text[] => (span.kind === "name" ? [{ value: span.text, span }] : []));
    }
    if (node.kind !== "comparison" || node.left.kind === "name" || node.right.kind !== "literal") return [];
    return [{ value: node.right.value, span: node.right }];
  });
}

/** What `"…" as text` puts in every event of a log. */
function logConstants(source: Source): Text[] {
  const statements = isStrategy(source) ? [] : statementsOf(source);
  return statements
    .flatMap((statement) => (statement.kind === "log" ? statement.lines : []))
    .flatMap((line) => ("values" in line ? line.values : []))
    .flatMap(({ as, value }) => (as === "text" && value.kind === "name" ? [{ value: value.text, span: value }] : []));
}

/** A test's event may carry a principal or a resource in an attribute, for a scheme to bind. */
function attributeValues({ lines }: TestStatement): Text[] {
  const attributes = lines.flatMap((line) => (line.kind === "at" ? (line.event?.attributes ?? []) : []));
  return attributes.map(({ value }) => ({ value: value.value, span: value }));
}
