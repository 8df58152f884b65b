// Stands in for lodash in the command's bundles. Chevrotain uses these few functions on plain arrays and objects, while
// it sets itself up, and loading lodash's 229 modules for them was a large part of a short run.
// test/scripts/lodash-for-chevrotain.test.ts compares each with lodash's own.

/**
 * @typedef {readonly unknown[] | object | undefined} Collection
 * @typedef {(value: unknown, key: number | string) => unknown} Visitor
 */

export const { isArray } = Array;
export const { assign } = Object;

/** @type {(from: Collection) => string[]} */
export const keys = (from) => Object.keys(from ?? {});
/** @type {(from: Collection) => unknown[]} */
export const values = (from) => Object.values(from ?? {});
/** @type {(from: Collection) => readonly unknown[]} */
const listOf = (from) => (isArray(from) ? from : values(from));

/** @param {Collection} from @param {Visitor} visit Ends the loop by returning false. @returns {void} */
export function forEach(from, visit) {
  const list = listOf(from);
  const names = list === from ? undefined : keys(from);
  for (let at = 0; at < list.length; at++) if (visit(list[at], names?.[at] ?? at) === false) return;
}

/** @param {Record<string, unknown>} from @param {Visitor} test @returns {Record<string, unknown>} */
export function pickBy(from, test) {
  /** @type {Record<string, unknown>} */
  const picked = {};
  for (const key in from) if (test(from[key], key)) picked[key] = from[key];
  return picked;
}

/** @type {(from: Collection, visit: Visitor) => unknown[]} */
export const map = (from, visit) =>
  isArray(from) ? from.map(visit) : Object.entries(from ?? {}).map(([key, value]) => visit(value, key));
/** @type {(from: Collection, step: (sum: unknown, value: unknown, key: number | string) => unknown, start: unknown) => unknown} */
export const reduce = (from, step, start) =>
  isArray(from)
    ? from.reduce(step, start)
    : Object.entries(from ?? {}).reduce((sum, [key, value]) => step(sum, value, key), start);
/** @type {(from: Collection, visit: Visitor) => unknown[]} */
export const flatMap = (from, visit) => map(from, visit).flat();
/** @type {(from: Collection, test: Visitor) => unknown[]} */
export const filter = (from, test) => listOf(from).filter(test);
/** @type {(from: Collection, test: Visitor) => unknown[]} */
export const reject = (from, test) => listOf(from).filter((value, at) => !test(value, at));
/** @type {(from: Collection, test: Visitor) => unknown} */
export const find = (from, test) => listOf(from).find(test);
/** @type {(from: Collection, test: Visitor) => boolean} */
export const every = (from, test) => listOf(from).every(test);
/** @type {(from: Collection, test: Visitor) => boolean} */
export const some = (from, test) => listOf(from).some(test);
/** @type {(from: Collection, value: unknown) => boolean} */
export const includes = (from, value) => listOf(from).includes(value);

/** @type {(list: unknown[], value: unknown) => number} */
export const indexOf = (list, value) => list.indexOf(value);
/** @type {(list: unknown[] | undefined) => unknown} */
export const first = (list) => list?.[0];
/** @type {(list: unknown[] | undefined) => unknown} */
export const last = (list) => list?.at(-1);
/** @type {(list: unknown[], count?: number) => unknown[]} */
export const drop = (list, count = 1) => list.slice(count);
/** @type {(list: unknown[]) => unknown[]} */
export const dropRight = (list) => list.slice(0, -1);
/** @type {(list: unknown[]) => unknown[]} */
export const flatten = (list) => list.flat();
/** @type {(list: unknown[]) => unknown[]} */
export const compact = (list) => list.filter(Boolean);
/** @type {(list: unknown[]) => unknown[]} */
export const uniq = (list) => [...new Set(list)];
/** @type {(list: unknown[], unwanted: unknown[]) => unknown[]} */
export const difference = (list, unwanted) => list.filter((value) => !unwanted.includes(value));

/** @type {(from: object) => object} */
export const clone = (from) => (isArray(from) ? from.slice() : { ...from });
/** @type {(from: Record<string, unknown> | undefined, usual: object) => object} */
export const defaults = (from, usual) => ({ ...usual, ...pickBy(from ?? {}, (value) => value !== undefined) });
/** @type {(from: object | undefined, key: string) => boolean} */
export const has = (from, key) => from !== undefined && Object.hasOwn(from, key);
/** @type {(from: Collection) => boolean} */
export const isEmpty = (from) => listOf(from).length === 0;

/** @type {(value: unknown) => boolean} */
export const isUndefined = (value) => value === undefined;
/** @type {(value: unknown) => boolean} */
export const isString = (value) => typeof value === "string";
/** @type {(value: unknown) => boolean} */
export const isFunction = (value) => typeof value === "function";
/** @type {(value: unknown) => boolean} */
export const isObject = (value) => value === Object(value);
/** @type {(value: unknown) => boolean} */
export const isRegExp = (value) => value instanceof RegExp;
/** @type {(value: unknown) => unknown} */
export const identity = (value) => value;
/** @type {() => void} */
export const noop = () => {};
/** @type {(text: string) => string} */
export const upperFirst = (text) => text.charAt(0).toUpperCase() + text.slice(1);
/** @type {(from: unknown[], keyOf: (value: unknown) => string) => object} */
export const groupBy = (from, keyOf) =>
  Object.fromEntries(uniq(from.map(keyOf)).map((key) => [key, from.filter((value) => keyOf(value) === key)]));
