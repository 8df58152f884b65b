/**
 * Shares out room for `room` rows among groups of these sizes. Small groups are kept whole, so that a flood of one
 * obligation's duties cannot hide another's.
 */
export function shareOut(sizes: readonly number[], room: number): number[] {
  const shares = sizes.map(() => 0);
  const ascending = sizes.map((size, at) => ({ size, at })).sort((a, b) => a.size - b.size);
  let left = room;
  ascending.forEach(({ size, at }, done) => {
    const share = Math.min(size, Math.floor(left / (sizes.length - done)));
    shares[at] = share;
    left -= share;
  });
  return shares;
}

/** Of `size` calls, `share` answer yes, at even distances and starting with the first. */
export function evenly(share: number, size: number): () => boolean {
  let [asked, taken] = [0, 0];
  return () => {
    const takes = taken < share && taken * size <= asked * share;
    asked++;
    if (takes) taken++;
    return takes;
  };
}
