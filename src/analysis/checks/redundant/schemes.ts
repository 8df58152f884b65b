// Edges between schemes that a longer path implies.
import type { Scheme } from "../../../compile/policy.js";
import type { Related } from "../../../source/diagnostic.js";
import { entry } from "../../../source/multimap.js";
import { textOf } from "../../../source/source.js";
import { quoted } from "../../../source/wording.js";
import type { CheckContext } from "../support/context.js";
import { abridged } from "../support/evidence.js";
import { distinct, repeats } from "../support/repeats.js";
import {
  edgeOfParent,
  handedTo,
  type Parent,
  type ParentArguments,
  parentKey,
  schemeOrder,
} from "../support/scheme-edges.js";
import { Search } from "../support/search.js";
import { type SpareEdge, spareEdge } from "../support/spans.js";

/** A scheme in another that a longer path puts it in, with the same arguments. */
export function redundantSchemes({ policy }: CheckContext): SpareEdge[] {
  const { schemes } = policy;
  const candidates = schemes.filter(({ parents }) => parents.length > 1);
  if (candidates.length === 0) return [];
  const order = schemeOrder(schemes);
  const { of } = order.components();
  const left = schemes.map(({ parents }) => new Set(distinct(parents, repeats(parents, parentKey))));
  const search = new Search();
  const findings: SpareEdge[] = [];

  const pathBeside = ({ index }: Scheme, edge: Parent): Parent[] | undefined => {
    const places = new Map<string, readonly [scheme: number, values: ParentArguments | undefined]>([
      ["", [index, undefined]],
    ]);
    return search.way("", parentKey(edge), function* (key: string): Iterable<[Parent, string]> {
      const [scheme, values] = places.get(key) ?? [index];
      for (const parent of left[scheme] ?? []) {
        if (parent === edge || !order.reaches(parent.scheme, edge.scheme)) continue;
        const handed = handedTo(parent).map((each) => (typeof each === "number" ? (values?.[each] ?? each) : each));
        const next = JSON.stringify([parent.scheme, handed]);
        entry(places, next, () => [parent.scheme, handed] as const);
        yield [parent, next];
      }
    });
  };

  // The narrowest first, while the shortcuts above them are still there to keep the search short.
  for (const scheme of candidates.sort((a, b) => (of[a.index] as number) - (of[b.index] as number))) {
    for (const edge of [...(left[scheme.index] ?? [])].reverse()) {
      const path = edge.scheme === scheme.index ? undefined : pathBeside(scheme, edge);
      if (!path) continue;
      left[scheme.index]?.delete(edge);
      const message = `${fact(edge)} already, by a longer path`;
      const trace = (): Related[] => abridged(path, (step) => ({ span: step.span, message: fact(step) }));
      findings.push(spareEdge(policy, "redundant", message, edgeOfParent(edge), trace));
    }
  }
  return findings;
}

function fact({ statement, span }: Parent): string {
  return `event ${quoted(statement.name.text)} is in ${quoted(textOf(span))}`;
}
