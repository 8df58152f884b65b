/** The candidate that `word` is most likely a slip for, if any is close enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 200) return undefined;
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let bound = Math.max(1, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > bound) continue;
    const distance = editDistance(wanted, candidate.toLowerCase(), bound);
    if (distance > bound) continue;
    best = candidate;
    bound = distance - 1;
    if (bound < 0) break;
  }
  return best;
}

/** Whether a suggestion is good enough to refuse a name for. All very short names are near, and so are `user1` and `user2`. */
export function isSlip(text: string, meant: string | undefined): meant is string {
  const unnumbered = (name: string): string => name.replace(/\d/g, "");
  return meant !== undefined && text.length > 2 && unnumbered(text) !== unnumbered(meant);
}

/**
 * Whether a word in a log is probably another spelling of one in a policy. It is stricter than `nearest`, since logs
 * are full of different actions that look alike, such as `GetObject` and `PutObject`, or `lock` and `unlock`.
 */
export function isMisspelling(text: string, meant: string): boolean {
  const plain = (word: string): string => word.toLowerCase().replace(/[\s_.:/-]/g, "");
  const [shorter, longer] = [plain(text), plain(meant)].sort((a, b) => a.length - b.length) as [string, string];
  if (text === meant || longer.length > 200) return false;
  if (shorter === longer) return true;
  if (!isSlip(longer, shorter)) return false;
  if (longer.startsWith(shorter) && /^.?(?:ed|ing)$/.test(longer.slice(shorter.length))) return true;
  const allowed = shorter.length >= 6 && shorter.length < longer.length && !longer.endsWith(shorter) ? 2 : 1;
  return longer.length - shorter.length <= allowed && editDistance(shorter, longer, allowed) <= allowed;
}

/** Counts a swap of two neighbours as one edit, and gives up above `bound`. */
function editDistance(a: string, b: string, bound: number): number {
  let older: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      const change = (last[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1);
      let cost = Math.min(change, (last[j] as number) + 1, (row[j - 1] as number) + 1);
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        cost = Math.min(cost, (older[j - 2] as number) + 1);
      }
      row.push(cost);
      least = Math.min(least, cost);
    }
    if (least > bound) return bound + 1;
    older = last;
    last = row;
  }
  return last[b.length] as number;
}
