import { expect, test } from "vitest";
import { messagesOf } from "../../support/findings.js";

test.each([
  ["1m", ["`1m` is 1 minute"]],
  ["12m", ["`12m` is 12 minutes"]],
  ["13m", []],
  ["1h5m", []],
  ["120s", []],
])("within %s", (period, expected) => {
  const text = `action file\nevent due($r) = _ _ $r where count(due2 within 5m) > 1\nevent due2 = _ _ _
obligation o: anyone must file $r after due($r) within ${period}`;
  expect(messagesOf("ambiguous-period", text)).toEqual(expected);
});
