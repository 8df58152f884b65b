// What an event or a principal must have to meet a condition, as facts that an index can look up.
// For example, `dept == "sales" and level >= 3` gives a text of `dept` and a range of `level`.
import { type Form, isFixed, matchForm, type Values } from "../../compile/form.js";
import type { Condition, Match, Reading, Test } from "../../compile/policy.js";
import { isDate } from "../../source/comparison.js";
import type { Value } from "../../source/event.js";
import type { Hierarchy } from "../state/hierarchy.js";

/** One value of the input, such as an attribute. Fields with the same name must read the same value. */
export interface Field<Input> {
  readonly name: string;
  read(input: Input): Value | undefined;
  /** Whether this input has a list here. Any clue may then matter: `matches` tests its items, and `==` is unreadable. */
  isList?(input: Input): boolean;
  /** For a field whose value is the number of an entity. */
  readonly order?: Hierarchy;
}

export type Clue<Input> = {
  readonly field: Field<Input>;
  /** An input that lacks the value must be found too, since it is then counted as incomplete or unreadable. */
  readonly orMissing: boolean;
} & (
  | { readonly kind: "equals" | "starts-with" | "contains"; readonly text: string }
  | { readonly kind: "under"; readonly entity: number }
  /** Both ends are included. A value that is no number is found too, since it is unreadable. */
  | { readonly kind: "between"; readonly low: number; readonly high: number }
);

/** The input has at least one clue of each list. */
export type Needs<Input> = Clue<Input>[][];

/** A form that a field must fit, and that gives values to its variables. */
export interface Binding<Input> {
  readonly field: Field<Input>;
  readonly form: Form;
  readonly orMissing: boolean;
}

type Source<Input> = Pick<Clue<Input>, "field" | "orMissing">;

/**
 * @param attribute The field of each attribute, as the condition numbers them.
 * @param earlier What binds variables before the condition does.
 */
export function needsOf<Input>(
  condition: Condition | undefined,
  attribute: (index: number) => Field<Input>,
  earlier: readonly Binding<Input>[] = [],
): Needs<Input> {
  const { binders = [], tests = [] } = condition ?? {};
  const bound = new Set(binders.flatMap(({ left }) => (left.of === "attribute" ? left.index : [])));
  const bindings = earlier.concat(
    binders.flatMap((binder) =>
      binder.kind === "equals" && binder.left.of === "attribute"
        ? { field: attribute(binder.left.index), form: binder.right, orMissing: true }
        : [],
    ),
  );
  const forms = earlier
    .map(({ form }) => form)
    .concat(binders.flatMap((binder) => (binder.kind === "equals" ? binder.right : (binder.forms ?? []))));
  const sourceOf = ({ of, index }: Reading): Source<Input> | undefined => {
    if (of === "attribute") return { field: attribute(index), orMissing: bound.has(index) };
    return of === "variable" ? variable(index, bindings, forms) : undefined;
  };
  // A test that reads a missing bound value is not made at all, whatever else it reads.
  const mayBeSkipped = (reads: readonly Reading[]): boolean => reads.some((each) => sourceOf(each)?.orMissing ?? true);
  const ofTests = tests.flatMap(({ test, reads }) =>
    reads.length > 1 && mayBeSkipped(reads) ? [] : needsOfTest(test, sourceOf),
  );
  return [
    ...bindings.flatMap((binding) => needsOfForm(binding.form, binding)),
    ...binders.flatMap((binder) => (binder.kind === "matches" ? needsOfMatch(binder, sourceOf(binder.left)) : [])),
    ...withRangesJoined(ofTests),
  ];
}

/** The value of a variable, where one alone of all the `forms` that bind variables decides it. */
function variable<Input>(
  slot: number,
  bindings: readonly Binding<Input>[],
  forms: readonly Form[],
): Source<Input> | undefined {
  const at = bindings.findIndex(({ form }) => form.slots.includes(slot));
  if (at < 0) return undefined;
  const { field, form, orMissing } = bindings[at] as Binding<Input>;
  if (forms.some((other) => other !== form && other.slots.some((each) => form.slots.includes(each)))) return undefined;
  const read = (input: Input): string | undefined => {
    const text = field.read(input);
    const values: Values = [];
    return text !== undefined && matchForm(form, String(text), values) ? values[slot] : undefined;
  };
  const name = JSON.stringify([field.name, form.literals, form.slots, form.pattern, slot]);
  return { field: { name, read }, orMissing };
}

function needsOfForm<Input>({ literals }: Form, { field, orMissing }: Source<Input>): Needs<Input> {
  return literals.flatMap((text, at): Needs<Input> => {
    return text === "" ? [] : [[{ field, orMissing, kind: at === 0 ? "starts-with" : "contains", text }]];
  });
}

function needsOfMatch<Input>({ forms }: Match, source: Source<Input> | undefined): Needs<Input> {
  if (!source || !forms) return [];
  const ofForms = forms.map((form) => needsOfForm(form, { field: source.field, orMissing: true }));
  return ofForms.length === 1 ? ofForms.flat() : oneOf(ofForms);
}

/** What is needed if any one of these will do. */
function oneOf<Input>(alternatives: readonly Needs<Input>[]): Needs<Input> {
  return alternatives.some(({ length }) => length === 0) ? [] : [alternatives.flatMap((needs) => needs.at(-1) ?? [])];
}

function needsOfTest<Input>(test: Test, sourceOf: (reading: Reading) => Source<Input> | undefined): Needs<Input> {
  if (test.kind === "and") return withRangesJoined(test.operands.flatMap((each) => needsOfTest(each, sourceOf)));
  if (test.kind === "or") return oneOf(test.operands.map((operand) => needsOfTest(operand, sourceOf)));
  if (test.kind === "matches") return needsOfMatch(test, sourceOf(test.left));
  if (test.kind !== "compare" || test.comparator === "!=") return [];
  const { left, comparator, right } = test;
  const source = sourceOf(left);
  if (!source || typeof right === "boolean") return [];
  if (typeof right === "number") {
    const orMissing = source.orMissing || (comparator !== "==" && left.of === "attribute");
    const low = comparator.startsWith("<") ? Number.NEGATIVE_INFINITY : right;
    const high = comparator.startsWith(">") ? Number.POSITIVE_INFINITY : right;
    return [[{ field: source.field, orMissing, kind: "between", low, high }]];
  }
  if (comparator !== "==" || "of" in right) return [];
  if (right.pattern) return needsOfForm(right, source);
  const [text = ""] = right.literals;
  return isFixed(right) && !isDate(text) ? [[{ ...source, kind: "equals", text }]] : [];
}

/** `n >= 10 and n < 20` becomes one range, which is far rarer than either. */
function withRangesJoined<Input>(needs: Needs<Input>): Needs<Input> {
  const ranges = new Map<string, Clue<Input> & { kind: "between" }>();
  const others = needs.filter(([clue, another]) => {
    if (clue?.kind !== "between" || another) return true;
    const { low, high, orMissing } = ranges.get(clue.field.name) ?? clue;
    ranges.set(clue.field.name, {
      ...clue,
      orMissing: orMissing || clue.orMissing,
      low: Math.max(low, clue.low),
      high: Math.min(high, clue.high),
    });
    return false;
  });
  return others.concat([...ranges.values()].map((range) => [range]));
}
