import * as lodash from "lodash-es";
import { expect, test } from "vitest";
import * as standIn from "../../scripts/lodash-for-chevrotain.js";

const [ours, theirs] = [{ ...standIn }, { ...lodash }];
const LISTS = [[], [0, 1, [2, [3]], 1, undefined]];
const COLLECTIONS = [...LISTS, undefined, {}, { a: 1, b: 0, c: undefined }];
const VALUES = [...COLLECTIONS, "text", /x/, () => 0, 1];
const isOne = (value) => value === 1;
const pair = (value, key) => [value, key];

/** The functions, each first argument that Chevrotain gives them, and the other arguments. */
const CASES = [
  ["keys values isEmpty", COLLECTIONS.slice(2), []],
  ["isEmpty first last drop dropRight flatten compact uniq clone", LISTS, []],
  ["filter reject find every some", COLLECTIONS, [isOne]],
  ["map flatMap", COLLECTIONS, [pair]],
  ["reduce", COLLECTIONS, [(sum, value, key) => [...sum, value, key], []]],
  ["includes indexOf drop", LISTS, [1]],
  ["difference", LISTS, [[1]]],
  ["groupBy", LISTS, [String]],
  ["pickBy clone", COLLECTIONS.slice(3), [isOne]],
  ["has", COLLECTIONS.slice(2), ["c"]],
  ["defaults assign", COLLECTIONS.slice(3), [{ a: 2, c: 3 }]],
  ["isArray isUndefined isString isFunction isObject isRegExp identity noop", VALUES, []],
  ["upperFirst", ["", "ab c"], []],
];

test.each(CASES)("%s give what lodash gives", (names, firsts, rest) => {
  for (const name of names.split(" ")) {
    const copy = (value) => (name === "defaults" || name === "assign" ? { ...value } : value);
    for (const first of firsts)
      expect(ours[name](copy(first), ...rest), name).toEqual(theirs[name](copy(first), ...rest));
  }
});

test("forEach visits what lodash's does, and stops at false", () => {
  const visited = ({ forEach }, from) => {
    const seen = [];
    forEach(from, (value, key) => seen.push([value, key]) < 2);
    return seen;
  };
  for (const from of COLLECTIONS) expect(visited(standIn, from)).toEqual(visited(lodash, from));
  expect(new Set(Object.keys(standIn))).toEqual(new Set(["forEach", ...CASES.flatMap(([names]) => names.split(" "))]));
});
