import fc from "fast-check";
import { expect, test } from "vitest";
import { PortGraph } from "../../src/portgraph/port-graph.js";
import { RangeIndex } from "../../src/portgraph/range-index.js";

const moves = fc.array(
  fc.tuple(
    fc.constantFrom("add", "add", "set", "close", "remove", "undone", "churn", "ask", "ask"),
    fc.nat(40),
    fc.nat(40),
  ),
  { maxLength: 80, size: "max" },
);

test("it holds exactly the nodes that have reached a bound which moves on", () => {
  fc.assert(
    fc.property(moves, fc.constantFrom(1, -1), fc.boolean(), (script, sign, strict) => {
      const graph = new PortGraph();
      const index = graph.index("D").keep(new RangeIndex("at", sign, strict, [["open", true]]));
      let bound = 0;
      for (const [move, which, value] of script) {
        const node = graph.nodes.toArray()[which % graph.nodes.size];
        if (move === "add" || !node) graph.addNode("D", new Map().set("at", sign * value).set("open", true));
        else if (move === "set") graph.set(node, "at", which % 5 === 0 ? "never" : String(sign * value));
        else if (move === "close") graph.set(node, "open", !node.get("open"));
        else if (move === "remove") graph.remove(node);
        else if (move === "churn") for (let i = 0; i < 300; i++) graph.set(node, "at", sign * (value + (i % 2)));
        else if (move === "undone") {
          const mark = graph.mark();
          graph.remove(node);
          graph.rollback(mark);
        } else {
          bound += value % 4;
          const isReached = (rank) => (strict ? rank < bound : rank <= bound);
          const expected = graph.nodes.toArray().filter((each) => each.get("open") && isReached(sign * each.get("at")));
          expect(
            index
              .candidates(sign * bound)
              .toArray()
              .map(({ id }) => id),
          ).toEqual(expected.map(({ id }) => id));
          expect(index.candidates(sign * (bound - 1))).toBeUndefined();
        }
      }
    }),
  );
});
