const LAYOUT = new Set(["source", "start", "end", "bracketed"]);

/** The same text for two pieces of AST exactly when they differ only in layout and comments. */
export function canonical(node: unknown): string {
  return JSON.stringify(node, (key, value: unknown) => (LAYOUT.has(key) ? undefined : value));
}
