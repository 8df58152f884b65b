// `verify` against a search with no cleverness. For closed policies that search sees every state, so the answers and
// the lengths must be the same. For the others, nothing that it finds may be shorter than `verify` says is possible.
import { afterEach, describe, expect, test, vi } from "vitest";
import { Texts } from "../../src/verify/model/texts.js";
import { Slicer } from "../../src/verify/search/problem.js";
import { Symmetry } from "../../src/verify/search/symmetry.js";
import { compare, compareWithWorld } from "../support/verify/every-history.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 0);
const effort = RUNS > 0 ? 1500 : 300;

test.each([
  ["roles", 16],
  ["closed", 8],
  ["open", 3],
  ["templates", 3],
  ["timed", 5],
  ["sanctions", 3],
] as const)(
  "agrees on random policies: %s",
  (kind, count) => {
    const { disagreements, proved } = compare(kind, RUNS || count, { effort });
    expect(disagreements).toEqual([]);
    expect(proved).toBeGreaterThan(0);
  },
  RUNS > 0 ? 0 : undefined,
);

test("rules out nothing that a random world's history does", { timeout: RUNS > 0 ? 0 : undefined }, () => {
  expect(Array.from({ length: RUNS || 4 }, (_, seed) => compareWithWorld(seed)).flat()).toEqual([]);
});

describe("that comparison notices", () => {
  afterEach(() => vi.restoreAllMocks());
  // Each starts near the first policy that shows its fault, to save time.
  const disagreements = (kind, from) =>
    compare(kind, 500, { from, effort: 300, stopAtFirst: true }).disagreements.length;

  test("slicing that forgets that losing a role can help", () => {
    const { slice } = Slicer.prototype;
    vi.spyOn(Slicer.prototype, "slice").mockImplementation(function (goal) {
      const sliced = slice.call(this, goal);
      return { ...sliced, moves: sliced.moves.filter(({ changes }) => changes.some(({ value }) => value)) };
    });
    expect(disagreements("roles", 110)).toBeGreaterThan(0);
  });

  test("symmetry that forgets who has which role", () => {
    vi.spyOn(Symmetry.prototype, "keyOf").mockImplementation((facts) => String(facts.map(({ key }) => key).sort()));
    expect(disagreements("roles", 7)).toBeGreaterThan(0);
  });

  test("a model with no strangers", () => {
    const { listed } = Texts.prototype;
    vi.spyOn(Texts.prototype, "listed").mockImplementation(function (position) {
      return listed
        .call(this, position)
        .filter((text) => this.partition.at(position).names.has(text) && !/\/$/.test(text));
    });
    expect(disagreements("open", 99)).toBeGreaterThan(0);
  });
});
