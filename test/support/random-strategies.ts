import fc from "fast-check";

/** `up` counts a node up to 2, `drop` deletes one at 1, and `mark` bans one and takes it out of the position. */
export const COUNTER_RULES = `
  rule up { match x: X { n < 2 } set x.n = x.n + 1 }
  rule drop { match x: X { n > 0, n < 2 } delete x }
  rule mark { match x: X focus none ban x }
`;

export const COUNTERS = { nodes: [0, 1, 2].map((id) => ({ id, type: "X", n: id % 2 })) };

const form = (name, ...parts) => fc.tuple(fc.constant(name), ...parts);
const rule = fc.constantFrom("up", "drop", "mark");

/** Trees of `[form, ...parts]`. Every loop has a bound. */
export const { strategy: strategies } = fc.letrec((tie) => ({
  set: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(["crtGraph"], ["crtPos"], ["crtBan"], ["[emptySet]"], ["zeros"]),
    form("first", tie("set")),
    fc.tuple(fc.constantFrom("[cup]", "[cap]", "\\"), tie("set"), tie("set")),
  ),
  strategy: fc.oneof(
    { maxDepth: 3, withCrossShrink: true },
    fc.oneof(fc.constantFrom(["id"], ["fail"]), fc.tuple(fc.constantFrom("one", "all", "all", "match"), rule)),
    fc.tuple(fc.constantFrom("setPos", "setBan", "isEmpty"), tie("set")),
    fc.tuple(fc.constantFrom("=", "!=", "[subSet]"), tie("set"), tie("set")),
    fc.tuple(fc.constantFrom("try", "not", "repeat"), tie("strategy")),
    {
      weight: 4,
      arbitrary: fc.tuple(fc.constantFrom(";", ";", ";", "orelse", "while"), tie("strategy"), tie("strategy")),
    },
    form("if", tie("strategy"), tie("strategy"), tie("strategy")),
  ),
}));

export function strategyText(tree) {
  if (typeof tree === "string") return tree;
  const [name, ...rest] = tree;
  const [a, b, c] = rest.map(strategyText);
  if (name === "zeros") return "property(crtGraph, node, n == 0)";
  if (name === "first") return `one(${a})`;
  if (name === "if") return `if(${a})then(${b})else(${c})`;
  if (name === "while") return `while(${a})do(${b})(2)`;
  if (name === "repeat") return `repeat(${a})(2)`;
  return b ? `(${a}) ${name} (${b})` : a ? `${name}(${a})` : name;
}
