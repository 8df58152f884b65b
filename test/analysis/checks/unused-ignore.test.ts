import { expect, test } from "vitest";
import { linesOf, messagesOf } from "../../support/findings.js";

const HEAD = `action read
resource rec
category top
category low in top
permit top to read rec`;

test.each([
  [
    "not one at the end of a line or above it",
    `
    principal ann in low, top // cbaco-ignore redundant
    /* cbaco-ignore redundant: on loan */
    // more words
    principal bob in low, top`,
  ],
  [
    "not one on another line of the statement",
    `
    principal ann in top,
    low // cbaco-ignore redundant -- on loan`,
  ],
  [
    "one on a statement with no such finding",
    `
    // cbaco-ignore redundant: // !
    principal ann in low
    principal bob in low, top`,
  ],
  [
    "one of two codes",
    `
    principal ann in low, top // cbaco-ignore redundant, cycle: // !`,
  ],
  [
    "one with no code, an unknown one, or no statement",
    `
    /* cbaco-ignore */ // !
    // cbaco-ignore constructor and more // !
    principal ann in low
    // cbaco-ignore unused: // !`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("unused-ignore", HEAD + text);
  expect(found).toEqual(marked);
});

test("silences one statement only", () => {
  const text = `${HEAD}\nprincipal ann in low, top // cbaco-ignore redundant\nprincipal bob in low, top`;
  expect(messagesOf("redundant", text)).toEqual(["`bob` is in `top` already, through `low`"]);
});

test("never silences an error", () => {
  const text = `${HEAD}\nprincipal ann in top\nban top to read rec // cbaco-ignore conflict`;
  expect(messagesOf("conflict", text)).toHaveLength(1);
  expect(messagesOf("unused-ignore", text)).toEqual(["`conflict` is an error, and cannot be ignored"]);
});
