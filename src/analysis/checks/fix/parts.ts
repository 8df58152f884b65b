import { entry } from "../../../source/multimap.js";

/** Which items of a list stay: all but some, or only some. Positions are ascending. */
export type Choice = { readonly but: readonly number[] } | { readonly only: readonly number[] };

/** A choice from each list, which stands for all their combinations. */
export type Part = readonly Choice[];

/**
 * All combinations of items from lists of these sizes, but the removed ones, as few parts that share none.
 * The part that is most like the whole comes first. The cost follows the removed, whatever the sizes.
 */
export function partsWithout(sizes: readonly number[], removed: readonly (readonly number[])[]): Part[] {
  const [size, ...rest] = sizes;
  if (size === undefined) return [];
  const rows = new Map<number, (readonly number[])[]>();
  for (const [first = 0, ...others] of removed) entry(rows, first, () => []).push(others);
  const touched = [...rows.keys()].sort((a, b) => a - b);
  const parts: Part[] = touched.length < size ? [[{ but: touched }, ...rest.map(() => ({ but: [] }))]] : [];
  const alike = new Map<string, number[]>();
  for (const row of touched) entry(alike, (rows.get(row) ?? []).map(String).sort().join(" "), () => []).push(row);
  for (const only of alike.values()) {
    for (const part of partsWithout(rest, rows.get(only[0] as number) ?? [])) parts.push([{ only }, ...part]);
  }
  return parts;
}

export function kept(choice: Choice, size: number): readonly number[] {
  return "only" in choice ? choice.only : allBut(choice.but, size);
}

export function dropped(choice: Choice, size: number): readonly number[] {
  return "but" in choice ? choice.but : allBut(choice.only, size);
}

function allBut(positions: readonly number[], size: number): number[] {
  const out = new Set(positions);
  return Array.from({ length: size }, (_, position) => position).filter((position) => !out.has(position));
}
