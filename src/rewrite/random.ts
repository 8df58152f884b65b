/** Uniform in [0, 1). */
export type Random = () => number;

/** The SplitMix32 generator. The same seed gives the same numbers everywhere. */
export function seededRandom(seed: number): Random {
  let state = (seed | 0) ^ Math.imul(Math.floor(seed / 2 ** 32), 0x85ebca6b);
  return (): number => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** The weights sum to 1. An option of weight 0 is never picked. */
export function pickWeighted<Option>(options: readonly Option[], weights: readonly number[], random: Random): Option {
  let left = random();
  for (const [i, weight] of weights.entries()) {
    left -= weight;
    if (left < 0) return options[i] as Option;
  }
  return options[weights.findLastIndex((weight) => weight > 0)] as Option;
}
