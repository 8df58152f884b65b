// Decides what of a saved store still means something after the policy has been edited.
//
// The store names things, so new principals, grants and rules fit it as it is. Three parts depend on how a rule was
// written: an obligation's open duties, a look-back's past, and what `run` effects have left in the policy's graph.
import { createHash } from "node:crypto";
import type { LookBack, Obligation, Policy, Scheme } from "../compile/policy.js";
import { noTotals, type Totals } from "../simulate/duty-states.js";
import { signatureOf } from "../simulate/look-backs/look-backs.js";
import type { PastRow } from "../simulate/look-backs/past-group.js";
import type { DutyBlock } from "../simulate/store/saved-duties.js";
import type { Dump } from "../simulate/store/store.js";
import { CbacoError } from "../source/error.js";
import { listsBy } from "../source/multimap.js";
import { type Span, textOf } from "../source/source.js";
import { counted, listed, quoted } from "../source/wording.js";
import { Scanner } from "../syntax/policy/lexer.js";
import { BLOCK_COMMENT, LINE_COMMENT, LINE_END } from "../syntax/policy/tokens.js";

const DIGEST_LENGTH = 22;

/** Digests of how the rules were written when the store was saved. */
export interface SavedRules {
  /** Of the policy's text, byte for byte. */
  readonly text: string;
  /** By name. Each covers the schemes that the obligation names. */
  readonly obligations: readonly (readonly [name: string, digest: string])[];
  /** By signature: the schemes whose events a look-back sees, each with its digest. */
  readonly lookBacks: readonly (readonly [signature: string, schemes: SchemeDigests])[];
  /** If the store has a graph: the whole policy, and a `run` effect if the graph holds more than the policy's state. */
  readonly graph?: { readonly policy: string; readonly effect?: string };
}

type SchemeDigests = readonly (readonly [name: string, digest: string])[];

/** A part of the store that an edit has made meaningless. */
interface StalePart {
  readonly rule: string;
  readonly span?: Span;
  readonly cause: string;
  /** What is lost with it. */
  readonly what: string;
  /** The tables that it is in, as they are without it. */
  drop(tables: Dump["tables"]): Dump["tables"];
}

/** @param graph Whether the store has a graph, and whether that holds more than can be built again. */
export function rulesOf(policy: Policy, graph: "none" | "plain" | "marked"): SavedRules {
  const effects = [...policy.reactions, ...policy.sanctions].flatMap((reaction) => reaction.effects);
  const effect = graph === "marked" ? effects.find((each) => each.kind === "run")?.name : undefined;
  return {
    text: textDigest(policy),
    obligations: policy.obligations.map((obligation) => [obligation.name, obligationDigest(policy, obligation)]),
    lookBacks: policy.lookBacks.map((lookBack) => [signatureOf(lookBack), schemesSeenBy(policy, lookBack)]),
    graph: graph === "none" ? undefined : { policy: policyDigest(policy), effect },
  };
}

export interface Fitted {
  readonly store: Dump;
  /** What was dropped, for the user. */
  readonly notes: readonly string[];
}

/**
 * The store for the policy as it is now. Throws if a part has lost its meaning, unless `drop` names its rule.
 * @param wording What messages call the state, and how the caller asks to drop the parts of some rules.
 */
export function fitToPolicy(
  policy: Policy,
  { rules, store }: { readonly rules: SavedRules; readonly store: Dump },
  drop: readonly string[],
  wording: { readonly name: string; drop(rules: readonly string[]): string },
): Fitted {
  const lookBacks = editedLookBacks(policy, rules, store);
  const graphIsOld = rules.graph !== undefined && rules.graph.policy !== policyDigest(policy);
  const stale = [...staleDuties(policy, rules, store), ...lookBacks.stale, ...(graphIsOld ? staleGraph(rules) : [])];
  const refused = stale.filter(({ rule }) => !drop.includes(rule));
  const [first] = refused;
  if (first) {
    const all = [...new Set(stale.map(({ rule }) => rule))];
    const others = [...new Set(refused.map(({ rule }) => rule))].slice(1).map(quoted);
    const more = others.length > 0 ? `; the edit also affects ${listed(others)}` : "";
    throw new CbacoError(`${quoted(first.rule)} ${first.cause}, and ${wording.name} holds ${first.what}${more}`, {
      span: first.span,
      hint: `undo the edit, or run the whole history again with a new state, or forget just that with ${wording.drop(all)}`,
    });
  }
  const tables = { ...store.tables };
  for (const part of stale) Object.assign(tables, part.drop(tables));
  if (graphIsOld) tables.graph = [];
  // A look-back with no start counts as new, and so as a doubt until its window has filled.
  tables.lookBackStarts = tables.lookBackStarts?.filter(([key]) => !lookBacks.edited.has(ownerOf(key))) ?? [];
  const unused = drop.filter((rule) => !stale.some((part) => part.rule === rule));
  const notes = [
    ...stale.map(({ rule, what }) => `${quoted(rule)}: dropped ${what}`),
    ...unused.map((rule) => `nothing was dropped for ${quoted(rule)}, since no edit calls for it`),
  ];
  return { store: { ...store, tables, isOfSamePolicy: rules.text === textDigest(policy) }, notes };
}

function staleDuties(policy: Policy, rules: SavedRules, { tables }: Dump): StalePart[] {
  const current = new Map(policy.obligations.map((obligation) => [obligation.name, obligation]));
  return rules.obligations.flatMap(([rule, digest]): StalePart | [] => {
    const now = current.get(rule);
    if (now && obligationDigest(policy, now) === digest) return [];
    const isIssued = (key: string | number): boolean => (JSON.parse(key as string) as string[])[0] === rule;
    const blocks = tables.duties?.filter(([name]) => name === rule) ?? [];
    const open = blocks.reduce((sum, [, block]) => sum + (block as DutyBlock).count, 0);
    const totals = (tables.totals?.find(([name]) => name === rule)?.[1] as Totals | undefined) ?? noTotals();
    const issued = tables.issued?.some(([key]) => isIssued(key));
    if (now ? open === 0 && !issued : totals.duties === 0) return [];
    // The duties that were settled stay in the totals of a rule that is still there.
    const settled = now ? [[rule, { ...totals, duties: totals.duties - totals.pending, pending: 0 }] as const] : [];
    return {
      rule,
      span: now?.statement.name,
      cause: now ? "or a scheme that it names has been edited" : "is no longer in the policy",
      what:
        open > 0
          ? `its ${counted(open, "pending or overdue duty", "pending or overdue duties")}`
          : now
            ? "the list of those who have had its duty"
            : `the totals of its ${counted(totals.duties, "duty", "duties")}`,
      drop: ({ duties = [], issued = [], totals = [] }) => ({
        duties: duties.filter(([name]) => name !== rule),
        issued: issued.filter(([key]) => !isIssued(key)),
        totals: [...totals.filter(([name]) => name !== rule), ...settled],
      }),
    };
  });
}

/** `edited` has the signatures of the look-backs whose schemes were changed, or have gained one that is `in` them. */
function editedLookBacks(policy: Policy, rules: SavedRules, store: Dump): { edited: Set<string>; stale: StalePart[] } {
  const saved = new Map(rules.lookBacks);
  const edited = new Set<string>();
  const stale = policy.lookBacks.flatMap((lookBack): StalePart | [] => {
    const signature = signatureOf(lookBack);
    const [before, now] = [saved.get(signature) ?? [], new Map(schemesSeenBy(policy, lookBack))];
    const [changed] = before.find(([name, digest]) => now.get(name) !== digest) ?? [];
    if (changed !== undefined || (saved.has(signature) && now.size > before.length)) edited.add(signature);
    const isPast = (row: unknown): boolean => ownerOf((row as PastRow).lookBack) === signature;
    if (changed === undefined || !store.tables.past?.some(([, row]) => isPast(row))) return [];
    return {
      rule: ruleOf(policy, lookBack),
      span: lookBack.span,
      cause: `looks back on ${quoted(changed)}, which has been edited`,
      what: `the past of ${quoted(lookBack.text)}`,
      drop: ({ past = [] }) => ({ past: past.filter(([, row]) => !isPast(row)) }),
    };
  });
  return { edited, stale };
}

function staleGraph({ graph }: SavedRules): StalePart[] {
  if (graph?.effect === undefined) return [];
  const what = "a graph of the old policy with edges or attributes that only rules can read";
  return [
    {
      rule: graph.effect,
      cause: "has rewritten the graph of a policy that was then edited",
      what,
      drop: () => ({ graph: [] }),
    },
  ];
}

/** The signature of the look-back that keeps rows under this name, for its `since` or as one of several alike. */
function ownerOf(name: string | number): string {
  return String(name).replace(/^since |'+$/g, "");
}

function ruleOf({ nevers, obligations, schemes }: Policy, { span }: LookBack): string {
  const holds = (outer: Span | undefined): boolean =>
    outer?.source === span.source && outer.start <= span.start && span.end <= outer.end;
  const rule = [...nevers, ...obligations].find(({ statement }) => holds(statement));
  return (rule ?? (schemes.find(({ pattern }) => holds(pattern?.statement)) as Scheme)).name;
}

function obligationDigest({ schemes }: Policy, { statement, after, before, unless, paused }: Obligation): string {
  const named = [after, before, unless, paused?.from, paused?.until].flatMap(
    (each) => schemes[each?.scheme ?? -1] ?? [],
  );
  return digestOf([textOf(statement), ...named.map(schemeDigest)]);
}

/** The schemes that it names, and all that are `in` those. */
function schemesSeenBy({ schemes }: Policy, { scheme, since }: LookBack): SchemeDigests {
  const edges = schemes.flatMap(({ index, parents }) => parents.map((parent) => ({ index, parent: parent.scheme })));
  const children = listsBy(edges, ({ parent }) => parent);
  const seen = new Set(since ? [scheme.scheme, since.scheme] : [scheme.scheme]);
  for (const each of seen) for (const { index } of children.get(each) ?? []) seen.add(index);
  return [...seen].map((index) => schemes[index] as Scheme).map((each) => [each.name, schemeDigest(each)]);
}

function schemeDigest({ parameters, pattern, parents }: Scheme): string {
  const statements = new Set([...(pattern ? [pattern.statement] : []), ...parents.map(({ statement }) => statement)]);
  return digestOf([String(parameters.length), ...[...statements].map(textOf)]);
}

function textDigest({ files }: Policy): string {
  const hash = createHash("sha256");
  for (const { source } of files) hash.update(source.text).update("\0");
  return hash.digest("base64url").slice(0, DIGEST_LENGTH);
}

function policyDigest({ files }: Policy): string {
  return digestOf(files.map(({ source }) => source.text));
}

/** The same for texts that differ only in their layout, their comments, needless quotes and the names of variables. */
function digestOf(texts: readonly string[]): string {
  const hash = createHash("sha256");
  for (const text of texts) {
    const variables = ["self"];
    const numbered = (_: string, braced: string | undefined, bare: string): string => {
      const name = braced ?? bare;
      return `$${variables.includes(name) ? variables.indexOf(name) : variables.push(name) - 1};`;
    };
    for (const scanner = new Scanner(text); !scanner.done; ) {
      for (const { tokenType, image } of scanner.next()) {
        if (tokenType === LINE_COMMENT || tokenType === BLOCK_COMMENT || tokenType === LINE_END) continue;
        const word = image.normalize().replace(/^"([a-z][\w-]*)"$/i, "$1");
        hash.update(`${word.replace(/(?<!\\)\$\{([^}]*)\}|^\$(.+)/g, numbered)}\n`);
      }
    }
    hash.update("\n");
  }
  return hash.digest("base64url").slice(0, DIGEST_LENGTH);
}
