import { CbacoError } from "../../source/error.js";
import { figure, quoted } from "../../source/wording.js";
import type { Scope } from "./scopes.js";
import { ANYTHING, type Doubt, isAnything, keyOf, type Reading, type Term } from "./terms.js";

const MOST_RESOURCES = 1_000_000;

/** Names a resource by several fields of the request, joined by `/`. */
export class ResourceNames {
  /** For each field but the last, the terms whose own `/` would be mistaken for the one that joins. */
  private readonly clashes: ReadonlySet<string>[];

  constructor(
    private readonly fields: readonly number[],
    scopes: readonly Scope[],
  ) {
    this.clashes = fields.slice(0, -1).map((field) => clashing(scopes.flatMap(({ terms }) => terms.get(field) ?? [])));
  }

  of({ terms }: Scope, place: string): Required<Reading> {
    const parts = this.fields.map((field) => terms.get(field) ?? [ANYTHING]);
    if (parts.reduce((count, part) => count * part.length, 1) > MOST_RESOURCES) {
      throw new CbacoError(`${place}: the line stands for more than ${figure(MOST_RESOURCES)} resources`);
    }
    const doubts: Doubt[] = [];
    const [first = [ANYTHING], ...later] = parts;
    let joined = first;
    for (const [at, part] of later.entries()) {
      for (const term of parts[at] ?? []) {
        if (!this.clashes[at]?.has(keyOf(term))) continue;
        const reason = `${quoted(term.text)} cannot be told from another value once the fields are joined by \`/\``;
        doubts.push({ matches: "more", reason });
      }
      joined = joined.flatMap((start) => {
        if (!start.prefix) return part.map(({ text, prefix }) => ({ text: `${start.text}/${text}`, prefix }));
        if (!part.some(isAnything)) {
          doubts.push({
            matches: "more",
            reason: `the resource is cut at ${quoted(`${start.text}*`)}, as a \`*\` can only come last`,
          });
        }
        return [start];
      });
    }
    return { terms: joined, doubts };
  }
}

/** Both of each pair such as `a` and `a/b`. */
function clashing(terms: readonly Term[]): Set<string> {
  const distinct = [...new Map(terms.map((term) => [keyOf(term), term])).values()];
  const sorted = distinct
    .map((term) => ({ term, start: term.prefix ? term.text : `${term.text}/` }))
    .sort((one, other) => compare(one.start, other.start) || Number(one.term.prefix) - Number(other.term.prefix));
  const clashes = new Set<string>();
  let shorter: (typeof sorted)[number] | undefined;
  for (const item of sorted) {
    if (shorter && item.start.startsWith(shorter.start)) clashes.add(keyOf(shorter.term)).add(keyOf(item.term));
    else if (!item.term.prefix) shorter = item;
  }
  return clashes;
}

function compare(one: string, other: string): number {
  return Number(one > other) - Number(one < other);
}
