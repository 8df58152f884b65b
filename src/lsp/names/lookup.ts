// Finds the name at the cursor, its definitions and its other mentions.
import { type Form, matchForm } from "../../compile/form.js";
import type { Source, Span } from "../../source/source.js";
import type { Name, Statement, Template } from "../../syntax/policy/ast.js";
import { importsOf, isStrategy, spanAt, statementsOf } from "../workspace/parsed.js";
import type { Snapshot } from "../workspace/snapshot.js";
import { type Mention, placedOnce, saySame } from "./mention.js";
import { type PolicyIndex, policiesAround } from "./policy-index.js";
import { ruleNamed, rulesIn } from "./rules.js";
import { variablesAround } from "./variables.js";

export interface Cursor {
  readonly snapshot: Snapshot;
  readonly source: Source;
  readonly offset: number;
}

export function mentionAt({ snapshot, source, offset }: Cursor): Mention | undefined {
  const variables = variablesAround(source, offset);
  const onDollar = source.text[offset] === "$" ? spanAt(variables, source, offset + 1) : undefined;
  const local = onDollar ?? spanAt(variables, source, offset) ?? spanAt(rulesIn(source), source, offset);
  if (local || isStrategy(source)) return local;
  const [policy] = policiesAround(snapshot, [source]);
  return policy && spanAt(policy.mentions, source, offset);
}

/** Where a name is declared, or else the patterns and families that it falls under. For a path, the file. */
export function definitionsAt(cursor: Cursor): Span[] {
  const { snapshot, source, offset } = cursor;
  const path = spanAt(importsOf(source), source, offset);
  if (path) {
    const target = snapshot.target(path);
    return snapshot.unreadable.has(target) ? [] : [{ source: target, start: 0, end: 0 }];
  }
  const mention = mentionAt(cursor);
  if (!mention) return [];
  if (mention.kind === "variable") return referencesTo(snapshot, mention).filter(({ declares }) => declares);
  if (mention.kind === "rule") return [ruleNamed(snapshot, source, mention.text) ?? []].flat();
  const declared = policiesAround(snapshot, [source])
    .flatMap(({ mentions }) => mentions)
    .filter(({ kind, declares }) => declares && kind === mention.kind);
  const own = declared.filter((each) => saySame(each, mention));
  const { wide } = mention;
  const text = wide ? (formOf(wide).literals[0] as string) : mention.text;
  return placedOnce(own.length > 0 ? own : declared.filter((each) => each.wide && covers(each.wide, text)));
}

export function referencesTo(snapshot: Snapshot, mention: Mention): Mention[] {
  const same = (each: Mention): boolean => saySame(each, mention);
  const { kind, source, text } = mention;
  if (kind === "variable") return variablesSharing(snapshot, mention).filter(same);
  if (kind !== "rule")
    return placedOnce(policiesSharing(snapshot, mention).flatMap(({ mentions }) => mentions.filter(same)));
  const definition = ruleNamed(snapshot, source, text);
  if (!definition) return [];
  const files = snapshot.project(source).filter((file) => ruleNamed(snapshot, file, text) === definition);
  return placedOnce([definition].concat(files.flatMap(rulesIn).filter(same)));
}

/** The variables of a statement. An obligation shares its own with its other statements, and with `on violated`. */
export function variablesSharing(snapshot: Snapshot, { source, start }: Span): Mention[] {
  const name = isStrategy(source) ? undefined : dutyOf(spanAt(statementsOf(source), source, start));
  if (name === undefined) return variablesAround(source, start);
  const files = new Set(
    policiesAround(snapshot, [source]).flatMap(({ sources }) => sources.filter((each) => !isStrategy(each))),
  );
  const statements = [...files].flatMap(statementsOf).filter((statement) => dutyOf(statement) === name);
  return statements.flatMap((statement) => variablesAround(statement.source, statement.start));
}

function dutyOf(statement: Statement | undefined): string | undefined {
  if (statement?.kind === "on-violated") return statement.obligation.text;
  return statement?.kind === "obligation" ? statement.name.text : undefined;
}

/** The policies in which a name is one and the same thing, because a file that they share mentions it. */
export function policiesSharing(snapshot: Snapshot, mention: Mention): PolicyIndex[] {
  const files = new Set([mention.source]);
  const policies = new Set<PolicyIndex>();
  for (const file of files) {
    for (const policy of policiesAround(snapshot, [file])) {
      if (policies.has(policy)) continue;
      policies.add(policy);
      for (const each of policy.mentions) if (saySame(each, mention)) files.add(each.source);
    }
  }
  return [...policies];
}

export function covers(term: Name | Template, text: string): boolean {
  return matchForm(formOf(term), text, []);
}

function formOf(term: Name | Template): Form {
  const names = term.kind === "name" ? [] : term.holes.map(({ name }) => name);
  const literals = term.kind === "name" ? [term.text] : term.literals;
  return { literals, slots: names.map((name) => names.indexOf(name)), pattern: term.pattern, span: term };
}
