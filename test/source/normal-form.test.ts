import { expect, test } from "vitest";
import { nfc } from "../../src/source/normal-form.js";

test("composes accents, in short and in long text", () => {
  expect(nfc("cafe\u0301")).toBe("café");
  expect(nfc("cafe\u0301".repeat(1000))).toBe("café".repeat(1000));
});

test("sorts an endless run of marks a stretch at a time, and loses none", () => {
  const stretch = "\u0316".repeat(128) + "\u0301".repeat(128);
  expect(nfc("\u0301\u0316".repeat(128 * 1000))).toBe(stretch.repeat(1000));
});
