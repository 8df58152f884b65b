// A Casbin request may have more fields than a subject, an action and a resource. They are joined into one resource.

import { CbacoError } from "../../source/error.js";
import { append } from "../../source/multimap.js";
import { figure, quoted } from "../../source/wording.js";
import type { Scope } from "./scopes.js";
import { ANYTHING, type Doubt, isAnything, keyOf, type Reading, type Term } from "./terms.js";

const MOST_RESOURCES = 1_000_000;
const SEPARATORS = ["/", ":", "|", "#"];

/** Names a resource by several fields of the request, joined by a separator. */
export class ResourceNames {
  /** The first that keeps the values apart: not `/`, if there are the domains `org` and `org/sub`. */
  readonly separator: string;
  /** For each field but the last, the terms that even so can be mistaken for another. */
  private readonly clashes: ReadonlySet<string>[];

  /** `unruled` gives the values of a field that the policy knows although no rule may name them. */
  constructor(
    private readonly fields: readonly number[],
    scopes: readonly Scope[],
    unruled: (field: number) => ReadonlySet<string>,
  ) {
    const clashesWith = (separator: string): Set<string>[] =>
      fields.slice(0, -1).map((field, at) => {
        const clashes = clashing(
          scopes.flatMap(({ terms }) => terms.get(field) ?? []),
          separator,
        );
        const reaching = reachingInto(unruled(field), scopes, [field, fields[at + 1] as number], separator);
        return new Set([...clashes, ...reaching]);
      });
    this.separator = SEPARATORS.find((each) => clashesWith(each).every(({ size }) => size === 0)) ?? "/";
    this.clashes = clashesWith(this.separator);
  }

  of({ terms }: Scope, place: string): Required<Reading> {
    const { separator } = this;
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
        if (!start.prefix) return part.map(({ text, prefix }) => ({ text: start.text + separator + text, prefix }));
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
function clashing(terms: readonly Term[], separator: string): Set<string> {
  const distinct = [...new Map(terms.map((term) => [keyOf(term), term])).values()];
  const sorted = distinct
    .map((term) => ({ term, start: term.prefix ? term.text : term.text + separator }))
    .sort((one, other) => compare(one.start, other.start) || Number(one.term.prefix) - Number(other.term.prefix));
  const clashes = new Set<string>();
  let shorter: (typeof sorted)[number] | undefined;
  for (const item of sorted) {
    if (shorter && item.start.startsWith(shorter.start)) clashes.add(keyOf(shorter.term)).add(keyOf(item.term));
    else if (!item.term.prefix) shorter = item;
  }
  return clashes;
}

/** The terms such as `org` that, joined with a next field such as `*` or `sub/doc`, reach into the value `org/sub`. */
function reachingInto(
  values: ReadonlySet<string>,
  scopes: readonly Scope[],
  [field, next]: readonly [number, number],
  separator: string,
): string[] {
  const rests = new Map<string, string[]>();
  for (const value of values) {
    for (let at = value.indexOf(separator); at >= 0; at = value.indexOf(separator, at + 1)) {
      append(rests, value.slice(0, at), value.slice(at + 1) + separator);
    }
  }
  return scopes.flatMap(({ terms }) => {
    const meets = (rest: string): boolean =>
      (terms.get(next) ?? [ANYTHING]).some(
        ({ text, prefix }) => text.startsWith(rest) || (prefix && rest.startsWith(text)),
      );
    return (terms.get(field) ?? []).filter(({ text, prefix }) => !prefix && rests.get(text)?.some(meets)).map(keyOf);
  });
}

function compare(one: string, other: string): number {
  return Number(one > other) - Number(one < other);
}
