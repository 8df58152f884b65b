// `unknown-attribute`: a `when` and the principals' attributes do not meet, so the category silently lacks members.
import { canCompare } from "../../source/comparison.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Value } from "../../source/event.js";
import { entry, listsBy } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { isSlip, nearest } from "../../source/suggest.js";
import { quoted } from "../../source/wording.js";
import type { Comparison, Match, Name } from "../../syntax/policy/ast.js";
import { conditionsOf, partsOf } from "./support/conditions.js";
import type { BasicContext } from "./support/context.js";

/** A suggestion costs a pass over all names or values. */
const MOST_SUGGESTIONS = 100;

/** A value that a statement or an effect gives to an attribute. None if it comes from an event. */
interface Given {
  readonly name: Name;
  readonly value: Value | undefined;
  readonly span: Span;
}

export function unknownAttribute({ policy, possible }: BasicContext): Diagnostic[] {
  if (policy.whens.length === 0 || possible.unbounded) return [];
  const given = new Map<string, Given[]>();
  for (const statement of policy.files.flatMap(({ statements }) => statements)) {
    const attributes = statement.kind === "principal" ? statement.attributes : [];
    const effects = "effects" in statement ? statement.effects.filter((effect) => effect.kind === "set") : [];
    for (const span of [...attributes, ...effects]) {
      const name = "attribute" in span ? span.attribute : span.name;
      entry(given, name.text, () => []).push({
        name,
        value: "value" in span.value ? span.value.value : undefined,
        span,
      });
    }
  }
  const tests = conditionsOf(policy)
    .filter(({ statement }) => statement.kind === "category")
    .flatMap(({ condition }) => partsOf(condition))
    .filter((part): part is (Comparison | Match) & { left: Name } => "left" in part && part.left.kind === "name");
  const tested = listsBy(tests, ({ left }) => left.text);
  let suggestions = 0;
  const suggest = (word: string, words: Iterable<string>): string | undefined =>
    suggestions++ < MOST_SUGGESTIONS ? nearest(word, words) : undefined;

  const findings: Diagnostic[] = [];
  const report = (span: Span, message: string, hint: string, other?: Given): void => {
    const related = other && [{ span: other.span, message: "given here" }];
    findings.push({ code: "unknown-attribute", span, message, hint, related });
  };
  for (const [name, own] of tested) {
    const all = given.get(name);
    if (!all) {
      const meant = suggest(name, given.keys());
      const hint = meant ? `did you mean ${quoted(meant)}?` : `give it to a principal, as in \`with ${name} = …\``;
      for (const { left } of own) report(left, `no principal has ${quoted(name)}, and no effect sets it`, hint);
      continue;
    }
    const text = all.find(({ value }) => value !== undefined && !canCompare(value, "<", 0));
    const values = new Set(all.map(({ value }) => (value === undefined ? undefined : String(value))));
    for (const test of own) {
      if (test.kind !== "comparison" || test.right.kind !== "literal") continue;
      const { value } = test.right;
      if (typeof value === "number" && text) {
        const message = `${quoted(name)} is compared with a number, but is given ${quoted(String(text.value))}`;
        report(
          test,
          message,
          "text is neither less nor greater than a number: give a number, or compare with text",
          text,
        );
      } else if (typeof value === "string" && /[=!]=/.test(test.comparator) && !values.has(value)) {
        const meant = values.has(undefined) ? undefined : suggest(value, values as Set<string>);
        if (isSlip(value, meant)) {
          report(test.right, `no principal's ${quoted(name)} is ${quoted(value)}`, `did you mean ${quoted(meant)}?`);
        }
      }
    }
  }
  // The slip may be on the principal's side, where it exempts just that one.
  const met = [...tested.keys()].filter((name) => given.has(name));
  for (const [name, all] of given) {
    const meant = tested.has(name) ? undefined : suggest(name, met);
    if (!isSlip(name, meant) || all.length > (given.get(meant) as Given[]).length) continue;
    for (const each of all) report(each.name, `no \`when\` tests ${quoted(name)}`, `did you mean ${quoted(meant)}?`);
  }
  return findings;
}
