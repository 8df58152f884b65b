// From a policy's text to its compiled form: parses it and what it includes, and lowers each kind of statement in turn.
import type { Diagnostic } from "../source/diagnostic.js";
import { CbacoError } from "../source/error.js";
import type { Source } from "../source/source.js";
import { counted } from "../source/wording.js";
import type { Statement } from "../syntax/policy/ast.js";
import { describeLog } from "../syntax/policy/log-description.js";
import { namesInClaim } from "./claim-names.js";
import { eventAttributes } from "./event-attributes.js";
import { gather, type SourceFiles } from "./includes.js";
import { refuseStrayPatterns, useKubernetesNames } from "./kubernetes.js";
import { Calendars } from "./lower-calendars.js";
import { Declarations } from "./lower-declarations.js";
import { Grants } from "./lower-grants.js";
import { lowerNevers } from "./lower-nevers.js";
import { Obligations } from "./lower-obligations.js";
import { Reactions } from "./lower-reactions.js";
import { Schemes } from "./lower-schemes.js";
import type { Policy } from "./policy.js";
import { type MentionListener, Resolver } from "./resolver.js";
import { unknownTestNames } from "./tests/unknown-names.js";

export interface Compiled {
  /** With any diagnostic, it lacks what was wrong, and must answer no question about access. */
  readonly policy: Policy;
  /** `syntax`, `undeclared`, `unbound-variable`, `arity` and `circular-scheme`, in source order. */
  readonly diagnostics: readonly Diagnostic[];
}

export function compile(root: Source, from: SourceFiles, onMention?: MentionListener): Compiled {
  const { files, statements, diagnostics: syntaxErrors } = gather(root, from);
  const resolver = new Resolver(onMention, brokenDeclarations(syntaxErrors));
  const declarations = new Declarations(resolver);
  const grants = new Grants(resolver);
  const calendars = new Calendars(resolver, syntaxErrors.length > 0);
  const schemes = new Schemes(resolver, calendars);
  const obligations = new Obligations(resolver, schemes, calendars);
  const reactions = new Reactions(resolver, schemes, calendars);
  const ofKind = <Kind extends Statement["kind"]>(...kinds: Kind[]): (Statement & { kind: Kind })[] =>
    statements.filter((statement): statement is Statement & { kind: Kind } => kinds.includes(statement.kind as Kind));

  const entities = ofKind("action", "resource", "category", "principal");
  const events = ofKind("event");
  const assertions = ofKind("assert");
  for (const statement of entities) declarations.declare(statement);
  useKubernetesNames(ofKind("names"), ofKind("action", "resource"), resolver);
  for (const statement of events) schemes.declare(statement);
  for (const statement of entities) declarations.lower(statement);
  for (const statement of ofKind("permit", "ban", "forbid")) grants.lower(statement);
  for (const statement of ofKind("calendar")) calendars.lower(statement);
  for (const statement of events) schemes.lower(statement);
  schemes.order();
  for (const statement of ofKind("obligation")) obligations.lower(statement);
  for (const statement of ofKind("on")) reactions.lower(statement);
  const nevers = lowerNevers(ofKind("never"), resolver, schemes);
  for (const statement of ofKind("on-violated")) reactions.lowerSanction(statement, obligations.byName, nevers);
  for (const { claim } of assertions) for (const [kind, name] of namesInClaim(claim)) resolver.use(kind, name);
  refuseStrayPatterns(resolver);

  const { lookBacks, attributes } = schemes.conditions;
  const rules = { schemes: schemes.schemes, obligations: obligations.obligations, nevers, lookBacks };
  const policy: Policy = {
    files,
    names: resolver.names,
    assignments: declarations.assignments,
    inclusions: declarations.inclusions,
    groups: declarations.groups,
    attributes: declarations.attributes,
    whens: declarations.whens,
    families: declarations.families,
    grants: grants.grants,
    familyGrants: grants.familyGrants,
    ...rules,
    eventAttributes: eventAttributes([...attributes.keys()], rules),
    calendars: calendars.calendars,
    reactions: reactions.reactions,
    sanctions: reactions.sanctions,
    assertions,
    tests: ofKind("test"),
    logs: ofKind("log").map((statement) => describeLog(statement, resolver.diagnostics)),
    uses: ofKind("use"),
    wideUses: resolver.wideUses,
  };
  // A declaration that did not parse may be the one that a test relies on.
  const inTests = syntaxErrors.length === 0 ? unknownTestNames(policy) : [];
  return { policy, diagnostics: inSourceOrder(syntaxErrors.concat(resolver.diagnostics, inTests), policy) };
}

/** For every command but `check`: a policy that does not compile answers nothing. */
export function compileOrRefuse(root: Source, from: SourceFiles): Policy {
  const { policy, diagnostics } = compile(root, from);
  refuse(root.path, diagnostics);
  return policy;
}

export function refuse(path: string, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  throw new CbacoError(`${path} does not compile: ${counted(diagnostics.length, "error")}`, { diagnostics });
}

/** Sorts by file and place, and drops repeats. */
function inSourceOrder(diagnostics: readonly Diagnostic[], policy: Policy): Diagnostic[] {
  const ranks = new Map(policy.files.map((file, rank) => [file.source, rank]));
  const rank = ({ span }: Diagnostic): number => ranks.get(span.source) ?? ranks.size;
  const seen = new Set<string>();
  return diagnostics
    .toSorted((a, b) => rank(a) - rank(b) || a.span.start - b.span.start)
    .filter(({ span, message }) => seen.size < seen.add(`${span.source.path} ${span.start} ${message}`).size);
}

/** A name in a declaration that did not parse is not reported again wherever it is used. */
function brokenDeclarations(syntaxErrors: readonly Diagnostic[]): (name: string) => boolean {
  const lines = new Set(syntaxErrors.map(({ span }) => span.source.line(span.source.locate(span.start).line)));
  const words = new Set<string>();
  for (const line of lines) {
    const heading = /^\s*(?:(?:action|resource|category|principal|event)\b([^=]*)|obligation\b([^:]*))/.exec(line);
    const declared = heading?.[1] ?? heading?.[2] ?? "";
    for (const [word, inQuotes] of declared.matchAll(/"([^"]*)"|[\p{L}\p{M}\p{N}_-]+/gu)) words.add(inQuotes ?? word);
  }
  return (name) => words.has(name);
}
