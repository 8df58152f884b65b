import { expect, test } from "vitest";
import { JsonField } from "../../src/portgraph/json-field.js";
import { Source } from "../../src/source/source.js";

const FILLER = '"a": 1, "b": 2, "c": 3, "d": 4, "e": 5';

test.each([
  ["at the start", `{"x": NaN, ${FILLER}}`],
  ["in the middle", `{${FILLER},\n"x": NaN,\n${FILLER}}`],
  ["at the end", `{${FILLER}, "x": NaN}`],
])("points at a stray word %s", (_, text) => {
  expect(() => JsonField.parse(new Source("g.json", text))).toThrow(
    expect.objectContaining({
      message: "g.json is not valid JSON: unexpected `N`",
      span: expect.objectContaining({ start: text.indexOf("NaN") }),
    }),
  );
});
