// YAML wants the further lines of a bracketed list or a quoted text to be indented past their key. Helm and kubectl do
// not, and charts rely on that. Spaces at the start of such lines mean nothing, so they can be put in.

import { CST, type Document, isCollection, isScalar, Lexer, visit } from "yaml";

const DEEPEST_INDENT = 100;

/**
 * The text with the value indented that a document's first error is about, and where that value now ends.
 * Undefined if the error has another cause.
 */
export function withIndents(text: string, tree: Document.Parsed): { text: string; end: number } | undefined {
  const [error] = tree.errors;
  if (error?.code !== "BAD_INDENT" && error?.code !== "MISSING_CHAR") return undefined;
  let start: number | undefined;
  visit(tree, {
    Node(_, node) {
      const [from = 0] = node.range ?? [];
      if (from >= error.pos[0]) return visit.BREAK;
      if (isCollection(node) ? !node.flow : !(isScalar(node) && node.type?.startsWith("QUOTE"))) return undefined;
      start = from;
      return visit.SKIP;
    },
  });
  if (start === undefined) return undefined;
  const value = valueAtStart(text.slice(start));
  if (value === undefined || start + value.length <= error.pos[0]) return undefined;
  const column = start - text.lastIndexOf("\n", start);
  const indented = value.replace(/\n */g, `\n${" ".repeat(Math.min(column, DEEPEST_INDENT))}`);
  if (indented === value) return undefined;
  return { text: text.slice(0, start) + indented + text.slice(start + value.length), end: start + indented.length };
}

/** With nothing around it, a value needs no indentation. Undefined if it is not closed within its document. */
function valueAtStart(text: string): string | undefined {
  let [length, depth] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === CST.FLOW_END) return undefined;
    if (token === CST.DOCUMENT || token === CST.SCALAR) continue;
    length += token.length;
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (depth > 0) continue;
    return /^(?:[\]}]|(["']).*\1)$/s.test(token) ? text.slice(0, length) : undefined;
  }
  return undefined;
}
