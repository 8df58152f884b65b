import { Source } from "../../src/source/source.js";
import { parsePolicy } from "../../src/syntax/policy/parse.js";

export const parseText = (text: string) => parsePolicy(new Source("policy.cbaco", text));

/** A syntax tree as plain data, without its places. */
export function withoutPlaces(tree: unknown) {
  return JSON.parse(JSON.stringify(tree, (key, value) => (/^(?:source|start|end)$/.test(key) ? undefined : value)));
}

/** The statements of a policy that must have no mistake. */
export function statementsOf(text: string) {
  const { file, diagnostics } = parseText(text);
  if (diagnostics[0]) throw new Error(`${diagnostics[0].message}, at ${diagnostics[0].span.start}`);
  return withoutPlaces(file.statements);
}
