// The statement `names kubernetes`: actions and resources are made of parts, as `syntax/kubernetes-names.ts` spells them.

import type { Span } from "../source/source.js";
import { nearest } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import { ACTIONS, RESOURCES } from "../syntax/kubernetes-names.js";
import type { GroupDeclaration, NamesStatement } from "../syntax/policy/ast.js";
import { spellName } from "../syntax/policy/spelling.js";
import { type NameTable, NONE } from "./name-table.js";
import { PartIndex } from "./part-index.js";
import type { Policy } from "./policy.js";
import type { Resolver } from "./resolver.js";

const SPELLINGS = { action: ACTIONS, resource: RESOURCES } as const;
const WIDER_NAMES = {
  action: '`get` is that verb in every namespace, and `"@prod"` is every verb in that one',
  resource: '`secrets` is every secret, and `"\\*.apps"` is every resource of that group',
} as const;

/**
 * Call this after all declarations, and before any use.
 * The policy's own groups, and the names under its own patterns, such as `ticket/7`, stay names without parts.
 */
export function useKubernetesNames(
  statements: readonly NamesStatement[],
  declarations: readonly GroupDeclaration[],
  resolver: Resolver,
): void {
  for (const { system } of statements.filter((each) => each.system.text !== "kubernetes")) {
    resolver.report("syntax", system, `there are no names of ${quoted(system.text)}`, "write `names kubernetes`");
  }
  if (statements.length === 0) return;
  const imports = new Set(statements.map(({ source }) => source));
  for (const kind of ["action", "resource"] as const) {
    const own = declarations.filter((each) => each.kind === kind);
    const namesIn = (some: GroupDeclaration[]): GroupDeclaration["names"] => some.flatMap(({ names }) => names);
    const imported = namesIn(own.filter(({ source }) => imports.has(source))).filter(({ pattern }) => !pattern);
    const cluster = new Set(imported.map(({ text }) => text).filter((text) => SPELLINGS[kind].read(text)));
    const groups = own.flatMap(({ parents }) => parents).filter(({ pattern }) => !pattern);
    for (const group of groups.filter(({ text }) => cluster.has(text))) {
      const hint = "make a group of another name, and declare it in a file that includes the import";
      resolver.report("syntax", group, `${quoted(group.text)} is the cluster's ${kind}, and cannot be a group`, hint);
    }
    const prefixes: string[] = [];
    for (const name of namesIn(own).filter(({ pattern, text }) => pattern && text !== "")) {
      const start = SPELLINGS[kind].readStart(name.text);
      const isInside = start !== undefined && cluster.has(SPELLINGS[kind].write(start));
      if (isInside || [...cluster].some((text) => text.startsWith(name.text))) refusePattern(kind, name, resolver);
      else prefixes.push(name.text);
    }
    const groupNames = new Set(groups.map(({ text }) => text));
    const isPlain = (text: string): boolean =>
      (groupNames.size > 0 && groupNames.has(text)) || prefixes.some((prefix) => text.startsWith(prefix));
    resolver.names[kind].useParts(new PartIndex(SPELLINGS[kind], isPlain));
  }
}

/** Call this after all uses. A pattern would miss names with parts that start like it, and so pass for an all-clear. */
export function refuseStrayPatterns(resolver: Resolver): void {
  for (const { kind, term } of resolver.wideUses) {
    const { parts } = resolver.names[kind];
    const start = term.kind === "name" ? term.text : (term.literals[0] as string);
    if (parts && term.pattern && start !== "" && !parts.isPlain(start))
      refusePattern(kind as keyof typeof SPELLINGS, term, resolver);
  }
}

function refusePattern(kind: keyof typeof SPELLINGS, pattern: Span, resolver: Resolver): void {
  resolver.report("syntax", pattern, `a pattern cannot stand for a cluster's ${kind}s`, WIDER_NAMES[kind]);
}

/** Whether an action is the cluster's own word, and so is rightly spelt, however near `patch` is to `watch`. */
export function isImported({ names: { action }, files }: Policy, text: string): boolean {
  const isOfImport = (name: string): boolean => {
    const id = action.find(name);
    const file = id === NONE ? undefined : files.find(({ source }) => source === action.get(id).span.source);
    return file?.statements.some(({ kind }) => kind === "names") === true;
  };
  return action.parts?.declaredBy(text)?.every(isOfImport) === true;
}

/** For a name with parts that is not declared: which part is unknown, and what was probably meant. */
export function unknownPart(table: NameTable, text: string): { part: string; meant: string | undefined } | undefined {
  const isDeclared = (id: number): boolean => id !== NONE && table.get(id).declared;
  const part = table.parts?.declaredBy(text)?.find((name) => !isDeclared(table.find(name)));
  if (part === undefined) return undefined;
  const known = table.ids().flatMap((id) => (isDeclared(id) && table.parts?.partsOf(id) ? table.get(id).text : []));
  // kubectl finds a resource's group by asking the cluster, so people leave it out.
  const withGroup = known.find((name) => name.replace(/\.[^/]*/, "") === part && !name.includes("*"));
  const whole = known.find((name) => part.startsWith(`${name}/`));
  return { part, meant: withGroup ?? nearest(part, known) ?? whole };
}

export function hintForUnknown(kind: string, { part, meant }: { part: string; meant: string | undefined }): string {
  const declare = quoted(`${kind} ${spellName(part)}`);
  return meant
    ? `did you mean ${quoted(meant)}? If not, declare it: ${declare}`
    : `no role mentions it; if it is right, declare it: ${declare}`;
}
