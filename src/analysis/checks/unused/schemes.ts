import type { Diagnostic } from "../../../source/diagnostic.js";
import { quoted } from "../../../source/wording.js";
import { schemeOrder } from "../support/scheme-edges.js";
import type { Subject } from "../support/subject.js";

/** One that is in a scheme that is used has a use, and one that another is declared `in` is referred to. */
export function unusedSchemes({ policy }: Subject): Diagnostic[] {
  const { schemes, obligations, reactions } = policy;
  const order = schemeOrder(schemes);
  const references = [
    ...obligations.flatMap(({ after, before }) => [after, before]),
    ...reactions.map((on) => on.trigger),
  ];
  const used = new Set(order.allBelow(references.flatMap((reference) => (reference ? [reference.scheme] : []))));
  return schemes
    .filter(({ index }) => !used.has(index) && order.childrenOf(index).length === 0)
    .map(({ name, span }) => ({
      code: "unused",
      message: `nothing refers to event ${quoted(name)}`,
      span,
      hint: "name it in `after`, `before` or `on`, or remove it",
    }));
}
