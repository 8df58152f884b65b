import { expect, test } from "vitest";
import { order } from "../../src/rewrite/formula.js";
import { compare } from "../../src/source/comparison.js";
import { readNumber } from "../../src/source/number.js";

test.each(["+5", "5.", "05", ".5e1", "5.0000000000000000000"])("%s is five to a condition and to a rule", (text) => {
  expect([readNumber(text), compare(text, "==", 5), order(text, 5)]).toEqual([5, true, 0]);
});

test.each(["0x5", " 5", "", "Infinity", "1e999", "5,0"])("%j is no number to either", (text) => {
  expect([readNumber(text), compare(text, ">=", 0), order(text, 0)]).toEqual([text, false, Number.NaN]);
});

test("long whole numbers keep their order", () => {
  expect(order("9007199254740993", "9007199254740992")).toBe(1);
});
