import { expect, test } from "vitest";
import { SeededRandom } from "../../src/rewrite/random.js";
import { Session } from "../../src/rewrite/session.js";
import { graphOf, scriptOf } from "../support/rewriting.js";

/** 300 people in 5 teams, with the edges in a shuffled order. `spares` nodes of a third type crowd the people. */
function people(spares: number) {
  const { next } = new SeededRandom(7);
  const nodes = [
    ...Array.from({ length: 5 }, (_, i) => ({ id: `t${i}`, type: "Team" })),
    ...Array.from({ length: 300 }, (_, i) => ({ id: `p${i}`, type: "Person", n: i })),
    ...Array.from({ length: spares }, (_, i) => ({ id: `s${i}`, type: "Spare" })),
  ];
  const edges = Array.from({ length: 300 }, (_, i) => ({
    from: `p${(i * 7) % 300}`,
    to: `t${Math.floor(next() * 5)}`,
  }));
  const crowd = Array.from({ length: spares }, (_, i) => ({ from: `s${i}`, to: `t${i % 2}` }));
  return { nodes, edges: [...edges, ...crowd], teamOf: new Map(edges.map(({ from, to }) => [from, to])) };
}

function marked(script: string, spares: number) {
  const { nodes, edges } = people(spares);
  const graph = graphOf({ nodes, edges });
  expect(new Session(graph).run(scriptOf(script).main, "oldest")).toBe(true);
  return graph.find("Person", "marked", true).map(({ key }) => key);
}

const { teamOf } = people(0);
const membersOf = (team) => Array.from({ length: 300 }, (_, i) => `p${i}`).filter((id) => teamOf.get(id) === team);
const BY_PERSON = "rule r { match p: Person { n >= 10, !has(marked) }, t: Team, p -- t set p.marked = true }";
const BY_TEAM = "rule r { match t: Team, p: Person { !has(marked) }, p -- t set p.marked = true }";
const ALONE = "rule r { match p: Person { n >= 10 } set p.marked = true }";
const PAIRS = `rule r {
  match p: Person { !has(marked) }, q: Person { !has(marked), n > p.n + 99 }
  set p.marked = true, q.marked = true
}`;

test.each([
  [`${BY_PERSON} one(r)`, ["p10"]],
  [`${BY_PERSON} repeat(one(r))(3)`, ["p10", "p11", "p12"]],
  [`${BY_PERSON} all(r)`, ["p10"]],
  [`${BY_TEAM} repeat(one(r))(3)`, membersOf("t0").slice(0, 3)],
  [`${ALONE} one(r || r)`, ["p10", "p11"]],
  [`${PAIRS} repeat(one(r))(2)`, ["p0", "p1", "p100", "p101"]],
])("of hundreds of matches, the oldest are taken whatever else the graph holds: %s", (script, expected) => {
  for (const spares of [0, 900]) expect(marked(script, spares)).toEqual(expected);
});

test("a loop wraps round to a match that is older than its last", () => {
  const countDown = `rule r {
    match p: Person { !has(marked) }
    unless q: Person { !has(marked), n > p.n, p.n < 5 }
    set p.marked = true
  }`;
  expect(marked(`${countDown} repeat(one(r))`, 0)).toHaveLength(300);
});
