import { expect, test } from "vitest";
import { captionOf } from "../../../src/report/picture/captions.js";
import { policyGraphOf } from "../../support/pictures.js";

test.each([
  ["crew must log $trip after sailed(_, $trip, _) within 2 weeks", ["within 2 weeks"]],
  ["crew must log $trip after sailed(_, $trip, _) within 1h", ["within 1h"]],
  ["anyone must log $trip after sailed(_, $trip, $due) by $due", ["on anyone", "by $due"]],
  ["any crew except $who must log $trip after sailed($who, $trip, _)", ["on any one member", "except $who"]],
])("an obligation's caption says what its edges do not: %s", (rule, lines) => {
  const { graph } = policyGraphOf(`action sail, log
    category crew
    event sailed($who, $trip, $due) = $who sail $trip where due == $due
    obligation o: ${rule}`);
  expect(captionOf(graph.index("O").nodes.toArray()[0]).detail).toEqual(lines);
});
