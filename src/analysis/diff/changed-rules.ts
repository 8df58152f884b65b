// Tells which rules were added, removed, edited or reordered, by comparing their clauses.
import type { EntityKind } from "../../compile/policy.js";
import { append } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { byText } from "../listing.js";
import { type Clause, RULE_KINDS, type RuleKind } from "./clauses.js";

export interface ChangedRule {
  readonly kind: RuleKind | EntityKind;
  readonly name: string;
  readonly change: "added" | "removed" | "edited" | "reordered";
  /** In the old version if the rule was removed, and otherwise in the new one. */
  readonly span: Span;
  /** For an entity, what changed about it and why that can matter. */
  readonly details: readonly string[];
}

const KINDS: readonly string[] = RULE_KINDS;
/** Stated twice, they run twice. */
const REPEATABLE: readonly RuleKind[] = ["reaction", "sanction", "assertion"];
const ORDERED: readonly RuleKind[] = ["reaction", "sanction", "log"];

/** A clause that only one version has is no change if the rest of that version implies it. */
export function changedRules(
  before: readonly Clause[],
  after: readonly Clause[],
  isImplied: (clause: Clause) => boolean,
): ChangedRule[] {
  const [old, now] = [numbered(before), numbered(after)];
  const changed = new Map<string, ChangedRule>();
  const note = (clause: Clause, change: ChangedRule["change"], { span }: Clause = clause): void => {
    if (!changed.has(ruleOf(clause)))
      changed.set(ruleOf(clause), { kind: clause.kind, name: clause.name, change, span, details: [] });
  };
  const known = new Set(before.map(ruleOf));
  const kept = new Map(after.toReversed().map((clause) => [ruleOf(clause), clause]));
  for (const [id, clause] of now) {
    if (!old.has(id) && !isImplied(clause)) note(clause, known.has(ruleOf(clause)) ? "edited" : "added");
  }
  for (const [id, clause] of old) {
    const rest = kept.get(ruleOf(clause));
    if (!now.has(id) && !isImplied(clause)) note(clause, rest ? "edited" : "removed", rest);
  }
  const globs = after.filter(({ kind }) => kind === "log");
  const isOrdered = ({ kind, name }: Clause): boolean =>
    kind !== "log" || globs.filter((other) => mayShareFiles(other.name, name)).length > 1;
  for (const kind of ORDERED) {
    const common = (ours: typeof old, theirs: typeof old): [string, Clause][] =>
      [...ours].filter(([id, clause]) => clause.kind === kind && theirs.has(id) && isOrdered(clause));
    const order = common(old, now);
    common(now, old).forEach(([id, clause], at) => {
      if (order[at]?.[0] !== id) note(clause, "reordered");
    });
  }
  return [...changed.values()].sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || byText(a.name, b.name));
}

/** False only if the plain starts or the plain ends of two globs rule it out. One with a `/` may see more of a path. */
function mayShareFiles(one: string, other: string): boolean {
  const [a = [], b = []] = [one, other].map((glob) => glob.toLowerCase().split(/[*?[\]{}()!@+\\]/));
  const [startA = "", startB = "", endA = "", endB = ""] = [a[0], b[0], a.at(-1), b.at(-1)];
  const fits = (startA.startsWith(startB) || startB.startsWith(startA)) && (endA.endsWith(endB) || endB.endsWith(endA));
  return fits || `${one}${other}`.includes("/");
}

function ruleOf({ kind, key }: Clause): string {
  return JSON.stringify([kind, key]);
}

/** Saying something twice adds nothing, unless it is something that runs. */
function numbered(clauses: readonly Clause[]): Map<string, Clause> {
  const repeats = new Map<string, Clause[]>();
  const byId = new Map<string, Clause>();
  for (const clause of clauses) {
    const said = ruleOf(clause) + clause.text;
    const id = REPEATABLE.includes(clause.kind) ? `${append(repeats, said, clause)} ${said}` : said;
    if (!byId.has(id)) byId.set(id, clause);
  }
  return byId;
}
