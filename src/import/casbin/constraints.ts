// A model's `[constraint_definition]`, which limits who may hold which roles, as assertions.

import { CbacoError } from "../../source/error.js";
import { figure, quoted } from "../../source/wording.js";
import type { Definition } from "./config.js";

export type Constraint = { readonly place: string; readonly text: string; readonly roles: readonly string[] } & (
  | { readonly kind: "never-together"; readonly sets: readonly (readonly string[])[] }
  | { readonly kind: "at-most"; readonly limit: number }
  /** Whoever has the first role has the second. */
  | { readonly kind: "requires" }
);

const MOST_ASSERTIONS = 1000;

export function readConstraint({ value: text, place }: Definition): Constraint {
  const [, name, inside] = /^(\w+)\s*\((.*)\)$/s.exec(text) ?? [];
  const [first, second, extra] = argumentsOf(inside ?? "");
  const isName = (item: unknown): item is string => typeof item === "string" && item !== "";
  const limit = Number.isSafeInteger(second) && Number(second) >= 0 ? Number(second) : undefined;
  if (extra === undefined && isName(first) && isName(second)) {
    const roles = [first.normalize(), second.normalize()];
    if (name === "sod") return { kind: "never-together", place, text, roles, sets: [roles] };
    if (name === "rolePre") return { kind: "requires", place, text, roles };
  }
  if (extra === undefined && limit !== undefined) {
    if (name === "roleMax" && isName(first)) return { kind: "at-most", place, text, roles: [first.normalize()], limit };
    if (name === "sodMax" && Array.isArray(first) && first.every(isName)) {
      const roles = [...new Set(first.map((role) => role.normalize()))];
      return { kind: "never-together", place, text, roles, sets: subsets(roles, limit + 1, place) };
    }
  }
  throw new CbacoError(`${place}: ${quoted(text)} is not one of Casbin's constraints`, {
    hint: 'they are written `sod("a", "b")`, `sodMax(["a", "b", "c"], 1)`, `roleMax("a", 2)` and `rolePre("a", "b")`',
  });
}

function argumentsOf(text: string): unknown[] {
  try {
    // Casbin has no escapes here.
    return JSON.parse(`[${text.replaceAll("\\", "\\\\")}]`);
  } catch {
    return [];
  }
}

function subsets(roles: readonly string[], size: number, place: string): string[][] {
  let chosen: number[][] = [[]];
  for (let left = Math.min(size, roles.length + 1); left > 0; left--) {
    const usable = [...roles.keys()].slice(0, Math.max(0, roles.length - left + 1));
    chosen = chosen.flatMap((some) => usable.slice((some.at(-1) ?? -1) + 1).map((next) => [...some, next]));
    if (chosen.length > MOST_ASSERTIONS) {
      throw new CbacoError(`${place}: the constraint needs more than ${figure(MOST_ASSERTIONS)} assertions`);
    }
  }
  return chosen.map((some) => some.map((at) => roles[at] as string));
}
