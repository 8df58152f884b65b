/** One name, or with `prefix` every name that starts with the text. */
export interface Term {
  readonly text: string;
  readonly prefix: boolean;
}

/** Why some terms stand for more or fewer requests than the original matches. */
export interface Doubt {
  readonly matches: "more" | "fewer";
  readonly reason: string;
}

/** The values of a request's field that a test lets through. */
export interface Reading {
  readonly terms: readonly Term[];
  readonly doubts?: readonly Doubt[];
}

export const ANYTHING: Term = { text: "", prefix: true };

export function exactly(text: string): Term {
  return { text, prefix: false };
}

export function startingWith(text: string): Term {
  return { text, prefix: true };
}

function covers(outer: Term, inner: Term): boolean {
  return outer.prefix ? inner.text.startsWith(outer.text) : !inner.prefix && inner.text === outer.text;
}

export function isAnything(term: Term): boolean {
  return term.prefix && term.text === "";
}

export function keyOf(term: Term): string {
  return `${term.prefix ? "*" : "="}${term.text}`;
}

/** What two lists of terms have in common. No list stands for anything. */
export function intersection(one: readonly Term[] | undefined, other: readonly Term[]): readonly Term[] {
  if (!one) return other;
  const within = (inner: readonly Term[], outer: readonly Term[]): Term[] => {
    const names = new Set(outer.map(keyOf));
    const prefixes = outer.filter(({ prefix }) => prefix);
    return inner.filter((term) => names.has(keyOf(term)) || prefixes.some((each) => covers(each, term)));
  };
  return [...new Map([...within(one, other), ...within(other, one)].map((term) => [keyOf(term), term])).values()];
}
