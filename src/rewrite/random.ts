// Seeded random choices, for `--seed`, `ppick` and `random`.

/** Uniform in [0, 1). */
export type Random = () => number;

/** The SplitMix32 generator. The same seed gives the same numbers everywhere. */
export class SeededRandom {
  /** All that it takes to go on with the same numbers. */
  state: number;

  constructor(seed: number) {
    this.state = (seed | 0) ^ Math.imul(Math.floor(seed / 2 ** 32), 0x85ebca6b);
  }

  readonly next: Random = () => {
    const state = (this.state + 0x9e3779b9) | 0;
    this.state = state;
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
