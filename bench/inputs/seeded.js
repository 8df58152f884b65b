const SEED = 0x2545f491;

/**
 * A random-looking whole number below `limit`, always the same for one `index`, so inputs can be made in any order.
 * @param {number} index
 * @param {number} limit
 * @returns {number}
 */
export function pick(index, limit) {
  let bits = Math.imul(index ^ SEED, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) % limit;
}

/**
 * @template T
 * @param {number} count
 * @param {(index: number) => T} make
 * @returns {Generator<T>}
 */
export function* times(count, make) {
  for (let index = 0; index < count; index++) yield make(index);
}
