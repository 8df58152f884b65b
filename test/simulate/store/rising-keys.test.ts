import { expect, test } from "vitest";
import { RisingKeys } from "../../../src/simulate/store/rising-keys.js";
import { randomFrom } from "../../support/model/worlds.js";

test.each([0, 2 ** 32 - 3000])("holds what a Map does while its ring fills and grows, from key %i", (first) => {
  const { chance, pick } = randomFrom(7);
  const [ours, theirs] = [new RisingKeys(), new Map()];
  for (let key = first; key < first + 6000; key++) {
    for (const each of [ours, theirs]) each.set(key, `row ${key}`);
    const old = key - pick([0, 3, 700, 700]);
    if (chance(0.9)) for (const each of [ours, theirs]) each.delete(old);
    if (ours.get(old - 300) !== theirs.get(old - 300)) throw new Error(`key ${old - 300} differs`);
  }
  expect([ours.size, [...ours.entries()]]).toEqual([theirs.size, [...theirs]]);
});
