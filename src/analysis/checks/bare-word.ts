// `bare-word`: a word right of a comparison is text, where its author probably meant an attribute or a variable.
import type { Diagnostic } from "../../source/diagnostic.js";
import { textOf } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Comparison } from "../../syntax/policy/ast.js";
import { comparisonsIn, conditionsOf } from "./support/conditions.js";
import type { CheckContext } from "./support/context.js";

export function bareWord({ policy }: CheckContext): Diagnostic[] {
  const conditions = conditionsOf(policy);
  if (conditions.length === 0) return [];
  const ofEvents = new Set(policy.eventAttributes.map(({ name }) => name));
  const ofPrincipals = new Set(policy.attributes.map(({ name }) => name));
  return conditions.flatMap(({ condition, statement }) =>
    comparisonsIn(condition).flatMap((comparison): Diagnostic[] => {
      const { left, comparator, right } = comparison;
      if (right.kind !== "literal" || typeof right.value !== "string") return [];
      const word = textOf(right);
      if (!/^[\p{L}_]/u.test(word)) return [];
      const isOrder = comparator !== "==" && comparator !== "!=";
      const isAttribute = (statement.kind === "category" ? ofPrincipals : ofEvents).has(word) && word !== textOf(left);
      // `kind == payment` is fair beside `$payment`. `$approver != payer` is not.
      const isVariable =
        (isOrder || left.kind !== "name" || comparator === "!=") && variablesIn(textOf(statement)).has(word);
      if (!isOrder && !isAttribute && !isVariable) return [];
      const meant = isVariable
        ? `did you mean ${quoted(`$${word}`)}?`
        : `for the attribute, write ${quoted(bound(comparison))}.`;
      const hint = `${statement.kind === "log" ? "" : `${meant} `}For the text, write ${quoted(`"${word}"`)}`;
      return [{ code: "bare-word", message: `this compares with the text ${quoted(word)}`, span: right, hint }];
    }),
  );
}

function variablesIn(text: string): Set<string> {
  return new Set(text.match(/(?<=\$\{?)[\p{L}\p{N}_-]+/gu));
}

/** `paid < amount` as `amount == $a and paid < $a`. */
function bound({ left, comparator, right }: Comparison): string {
  const word = textOf(right);
  const variable = `$${[...word][0]}`;
  return `${word} == ${variable} and ${textOf(left)} ${comparator} ${variable}`;
}
