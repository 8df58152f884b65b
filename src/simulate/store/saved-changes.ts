// Converts the store's changes to the policy to plain data and back. The plain form has the text of the statement that
// made each change, so it still fits after the policy is edited.
import type { Policy } from "../../compile/policy.js";
import { entry, listsBy } from "../../source/multimap.js";
import { placeOf, Source, type Span, textOf } from "../../source/source.js";
import type { PolicyChange } from "./policy-changes.js";
import type { Codec } from "./table.js";

/** A statement or a rule, by its place and its text. */
interface SavedSpan {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export type SavedPolicyChange = Omit<PolicyChange, "span"> & { readonly span?: SavedSpan };

export function policyChangeCodec(policy: Policy): Codec<string, PolicyChange> {
  const current = [
    ...[...policy.reactions, ...policy.sanctions].flatMap(({ effects }) => effects.map(({ span }) => span)),
    ...policy.whens.map(({ origin }) => origin.span),
  ];
  const byText = listsBy(current, textOf);
  const saved = new Map<Span, SavedSpan>();
  const loaded = new Map<string, Span>();

  const saveSpan = (span: Span): SavedSpan => {
    const { file, line } = placeOf(span);
    return { file, line, text: textOf(span) };
  };
  /** The same statement if the policy still has it, and otherwise a copy of it as it was. */
  const loadSpan = ({ file, line, text }: SavedSpan): Span => {
    const alike = byText.get(text) ?? [];
    const found = alike.find((span) => placeOf(span).line === line) ?? alike[0];
    const start = line - 1;
    return found ?? { source: new Source(file, "\n".repeat(start) + text), start, end: start + text.length };
  };
  return {
    save: (table) =>
      Array.from(table.entries(), ([key, { span, ...change }]): [string, SavedPolicyChange] => [
        key,
        { ...change, span: span && entry(saved, span, () => saveSpan(span)) },
      ]),
    load(rows, table): void {
      for (const [key, row] of rows) {
        const { span, ...change } = row as SavedPolicyChange;
        table.set(key as string, {
          ...change,
          span: span && entry(loaded, JSON.stringify(span), () => loadSpan(span)),
        });
      }
    },
  };
}
