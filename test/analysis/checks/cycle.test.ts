import { expect, test } from "vitest";
import { messagesOf } from "../../support/findings.js";

test.each([
  ["category a in b\ncategory b in c\ncategory c in a", ["a cycle of categories: `a` in `b` in `c` in `a`"]],
  ["category a in b\ncategory b in a for obligations", ["a cycle of categories, for obligations: `a` in `b` in `a`"]],
  ["category a in b for permissions\ncategory b in a for obligations", []],
  ["category a in b, c\ncategory b, c in a", ["a cycle of categories: `a` in `b` in `a`, tied to `c`"]],
  ["action a in a", ["a cycle of actions: `a` in `a`"]],
  ['resource "r/*" in "r/1"', ["a cycle of resources: `r/*` in `r/1` in `r/*`"]],
  ["event a in b\nevent b in a", ["a cycle of events: `a` in `b` in `a`"]],
  ['category "f/${p}" in a\ncategory a in "f/1"', ["a cycle of categories: `a` in `f/1` in `a`"]],
  [
    'category "f/${p}" in "g/${p}"\ncategory "g/${p}" in "f/${p}"',
    ["a cycle of categories: `f/x1` in `g/x1` in `f/x1`"],
  ],
  ['category "f/${p}" in "f/${p}"\nprincipal ann in "f/7"', ["a cycle of categories: `f/7` in `f/7`"]],
  ['category "f/${p}/${q}" in "f/${p}"\ncategory "f/${p}"', []],
])("%j", (text, expected) => {
  expect(messagesOf("cycle", text)).toEqual(expected);
});

test("names every category of a long cycle", () => {
  const size = 20_000;
  const text = Array.from({ length: size }, (_, at) => `category c${at} in c${(at + 1) % size}`).join("\n");
  expect(messagesOf("cycle", text).map((message) => message.split(" in ").length)).toEqual([size + 1]);
});
