import { expect, test } from "vitest";
import { seesHistory } from "../../../src/simulate/rewriting/sees-history.js";
import { scriptOf } from "../../support/rewriting.js";

test.each([
  ["match p: P, c: C, link: p -- c delete link", false],
  ["match c: C { Arity == 0 } delete c", false],
  ["match p: P delete p blackhole p", false],
  ["match p: P, q: P delete p bridge p.Main -> q.Main", false],
  ["match p: P delete p", true],
  ["match p: P { Arity > 1 } set p.busy = true", true],
  ["match p: P unless d: D, d -- p set p.idle = true", true],
  ["match n: _ set n.seen = true", true],
  ["match p: P set p.serial = id(p)", true],
  ["match p: P { id(p) % 2 == 0 } set p.even = true", true],
  ["match p: P, q: P where id(p) < id(q) set p.older = true", false],
  ["match p: P { random() < 0.5 } set p.picked = true", true],
  ["add e: E", true],
])("`%s` sees the history: %s", (rule, sees) => {
  const script = `rule r { ${rule} }\nstrategy again { if(r)then(r; #again#) }\nrepeat(try(#again#))`;
  expect(seesHistory(scriptOf(script).main)).toBe(sees);
});

test("so does a strategy that looks at the whole graph", () => {
  expect(seesHistory(scriptOf("setPos(one(crtGraph))").main)).toBe(true);
});
