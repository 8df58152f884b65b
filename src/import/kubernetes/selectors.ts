// Label selectors, by which an aggregated ClusterRole picks the roles whose rules it has.

import { quoted } from "../../source/wording.js";
import type { Field } from "./documents.js";

interface Requirement {
  readonly key: string;
  readonly operator: "In" | "NotIn" | "Exists" | "DoesNotExist";
  readonly values: readonly string[];
}

/** All of it must hold, so the empty one selects everything. */
export type Selector = readonly Requirement[];

export function readSelector(selector: Field): Selector {
  selector.keys(["matchLabels", "matchExpressions"]);
  const labels = selector.get("matchLabels");
  return [
    ...labels.keys().map((key): Requirement => ({ key, operator: "In", values: [labels.get(key).text()] })),
    ...selector.get("matchExpressions").items().map(readRequirement),
  ];
}

function readRequirement(expression: Field): Requirement {
  expression.keys(["key", "operator", "values"]);
  const operator = expression.get("operator").oneOf(["In", "NotIn", "Exists", "DoesNotExist"]);
  const values = expression.get("values").texts();
  const needsValues = operator.endsWith("In");
  if (needsValues !== values.length > 0) {
    expression.refuse(`${quoted(operator)} ${needsValues ? "needs" : "takes no"} \`values\``);
  }
  return { key: expression.get("key").required(), operator, values };
}

export function selects(selector: Selector, labels: ReadonlyMap<string, string>): boolean {
  return selector.every(({ key, operator, values }) => {
    const value = labels.get(key);
    const isMet = value !== undefined && (values.length === 0 || values.includes(value));
    return isMet === (operator === "In" || operator === "Exists");
  });
}
