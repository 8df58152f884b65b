// Merges the findings of several policies, which may share files.
import type { Compiled } from "../../compile/compile.js";
import type { Code, Diagnostic } from "../../source/diagnostic.js";
import { entry } from "../../source/multimap.js";
import type { Source } from "../../source/source.js";
import { checkPolicy } from "./check.js";
import { isSpareEdge } from "./support/spans.js";

/** These say that something can go or is missing, which is true of a shared file only if it is true in every policy. */
const ADVICE: ReadonlySet<Code> = new Set<Code>([
  "redundant",
  "duplicate",
  "matches-nothing",
  "shadowed",
  "unknown-attribute",
  "unused",
  "unused-ignore",
]);

/** The findings of policies that may share files, each once. A shared file must be the same `Source` in all. */
export function checkTogether(policies: readonly Compiled[]): Diagnostic[] {
  if (policies.length < 2) return policies.flatMap(checkPolicy);
  const holders = new Map<Source, number>();
  const found = new Map<string, { findings: Diagnostic[]; votes: number }>();
  for (const compiled of policies) {
    if (compiled.diagnostics.length === 0) {
      for (const { source } of compiled.policy.files) holders.set(source, (holders.get(source) ?? 0) + 1);
    }
    const own = new Map<string, Diagnostic[]>();
    for (const finding of checkPolicy(compiled)) entry(own, keyOf(finding), () => []).push(finding);
    for (const [key, findings] of own) entry(found, key, () => ({ findings, votes: 0 })).votes++;
  }
  return [...found.values()].flatMap(({ findings, votes }) =>
    findings.filter(({ code, span }) => !ADVICE.has(code) || votes === holders.get(span.source)),
  );
}

/** Not the message, which may name another example in another policy. */
function keyOf(finding: Diagnostic): string {
  const { code, span } = finding;
  const permit = code === "conflict" ? (finding.related ?? []).slice(-1).map((last) => last.span) : [];
  const spans = isSpareEdge(finding) ? finding.removal.terms : [span, ...permit];
  return JSON.stringify([code, spans.map(({ source, start }) => [source.path, start])]);
}
