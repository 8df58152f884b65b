// Warns of an attribute whose value is another spelling of one that a condition tests for: `Admin` for `admin`, or
// `yes` for `true`. The test fails without a doubt, so its rule would be off unnoticed.
import { isFixed } from "../compile/form.js";
import { eventConditionsOf, type Leaf, leavesIn } from "../compile/lower-condition.js";
import type { Policy } from "../compile/policy.js";
import type { HistoryEvent } from "../source/event.js";
import { entry } from "../source/multimap.js";
import type { Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { spellAttribute, spellName } from "../syntax/policy/spelling.js";
import type { Warnings } from "./records/warnings.js";

const TRUTH_WORDS = { true: ["yes", "y", "t", "1"], false: ["no", "n", "f", "0"] };
/** Room for spaces around a value. */
const PADDING = 4;

interface Literal {
  readonly value: string | boolean;
  readonly span?: Span;
}

/** What one attribute is tested for. */
interface Sought {
  readonly at: number;
  readonly texts: Set<string>;
  /** By each other spelling, in lower case. */
  readonly near: Map<string, Literal>;
  longest: number;
}

export class NearValues {
  private readonly sought: readonly Sought[];

  constructor(
    private readonly policy: Policy,
    private readonly warnings: Warnings,
  ) {
    const byAttribute = new Map<number, Sought>();
    for (const leaf of eventConditionsOf(policy).flatMap(leavesIn)) {
      if (!("left" in leaf) || leaf.left.of !== "attribute") continue;
      const at = leaf.left.index;
      for (const literal of literalsIn(leaf)) {
        const { value } = literal;
        const sought = entry(byAttribute, at, () => ({ at, texts: new Set<string>(), near: new Map(), longest: 0 }));
        sought.texts.add(String(value));
        sought.longest = Math.max(sought.longest, String(value).length);
        const spellings = typeof value === "boolean" ? TRUTH_WORDS[`${value}`] : [value.trim().toLowerCase()];
        for (const spelling of spellings) sought.near.set(spelling, literal);
      }
    }
    this.sought = [...byAttribute.values()];
  }

  note({ values, number }: HistoryEvent): void {
    for (const { at, texts, near, longest } of this.sought) {
      if (values[at] === undefined) continue;
      const text = String(values[at]);
      const meant =
        text.length > longest + PADDING || texts.has(text) ? undefined : near.get(text.trim().toLowerCase());
      if (!meant) continue;
      const name = this.policy.eventAttributes[at]?.name as string;
      this.warnings.add(meant.span, `near value of ${name}`, number, () => ({
        message: `${quoted(name)} is ${quoted(text)} in the log, which is not equal to ${quoted(String(meant.value))}`,
        hint: `to take that spelling too, test for it, as in ${quoted(`${spellAttribute(name)} == ${spellName(text)}`)}`,
      }));
    }
  }
}

/** The texts and truth values that a test looks for as they are. */
function literalsIn(leaf: Leaf): Literal[] {
  const isEquality = leaf.kind === "compare" && (leaf.comparator === "==" || leaf.comparator === "!=");
  const sides = leaf.kind === "matches" ? (leaf.forms ?? []) : isEquality ? [leaf.right] : [];
  return sides.flatMap((side): Literal[] => {
    if (typeof side === "boolean") return [{ value: side }];
    const isText = typeof side === "object" && "literals" in side && isFixed(side) && !side.pattern;
    return isText ? [{ value: side.literals[0] as string, span: side.span }] : [];
  });
}
