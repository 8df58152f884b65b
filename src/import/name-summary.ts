import { detached } from "../source/detached.js";
import { spellName } from "../syntax/policy/spelling.js";

/** The prefix under which a name is filed, or undefined if it stands for itself. */
export type Grouping = (name: string) => string | undefined;

const LONGEST_PREFIX = 200;

export const byName: Grouping = () => undefined;
export const allTogether: Grouping = () => "";

/** `ward/icu/bed-` for `ward/icu/bed-7/chart`, and `docs/hr/` for `docs/hr/leave`. */
export const byStem: Grouping = (name) => {
  const start = name.slice(0, LONGEST_PREFIX);
  const digit = start.search(/\d/);
  const separated = digit < 0 ? /^.+[/\\]/s : /^.+[/\\:_.\-# ]/s;
  const before = digit < 0 ? start : start.slice(0, digit);
  return separated.exec(before)?.[0] ?? (digit === 0 ? byRoot(name) : digit > 0 ? before : undefined);
};

/** `ward/` for `ward/icu/bed-7`. */
export const byRoot: Grouping = (name) => /^.[^/\\:_.\-# ]{0,200}[/\\:_.\-# ]/s.exec(name)?.[0];

interface Level {
  readonly grouping: Grouping;
  readonly names: Set<string>;
  readonly prefixes: Set<string>;
}

/** Covers any number of names with a short list of names and patterns, in bounded memory. */
export class NameSummary {
  /** Those that are still short enough, the finest first. */
  private levels: Level[];

  /** The last grouping must be `allTogether`. */
  constructor(
    groupings: readonly Grouping[],
    private readonly most: number,
  ) {
    this.levels = groupings.map((grouping) => ({ grouping, names: new Set(), prefixes: new Set() }));
  }

  add(name: string): void {
    for (const level of this.levels) {
      const prefix = level.grouping(name);
      const into = prefix === undefined ? level.names : level.prefixes;
      if (into.has(prefix ?? name)) continue;
      into.add(detached(prefix ?? name));
      if (level.names.size + level.prefixes.size > this.most)
        this.levels = this.levels.filter((each) => each !== level);
    }
  }

  /** Sorted, and spelled as in a policy. */
  spelled(): string[] {
    const { names, prefixes } = this.levels[0] as Level;
    const broadest: string[] = [];
    for (const prefix of [...prefixes].sort()) {
      if (broadest.length === 0 || !prefix.startsWith(broadest.at(-1) as string)) broadest.push(prefix);
    }
    const apart = [...names].sort().filter((name) => !broadest.some((prefix) => name.startsWith(prefix)));
    return [...apart.map((name) => spellName(name)), ...broadest.map((prefix) => spellName(prefix, true))];
  }
}
