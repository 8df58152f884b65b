// Groups the gains and losses under the lines that cause them, as the reports show them.
import { listsBy } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { byText } from "../listing.js";
import type { Outcome, Shift } from "./compare.js";
import type { Difference, Item, Party } from "./difference.js";
import { causeOf, type Edge, linkEdge } from "./sides.js";

/** Every one of the parties has every one of the items shifted. */
export interface Row {
  readonly shift: Shift;
  readonly parties: readonly Party[];
  readonly items: readonly Item[];
}

/** A statement that changed, or all that changed in the assignments to one category. */
export interface Cause {
  readonly edit: "added" | "removed";
  /** One for each statement, in source order. */
  readonly edges: readonly Edge[];
  /** The largest first. */
  readonly rows: readonly Row[];
}

interface Draft extends Row {
  readonly parties: Party[];
}

/** Each change stands under one cause, even if several would bring it about. What was added comes first. */
export function causesOf({ parties }: Difference): Cause[] {
  const rows = new Map<Outcome, Map<string, Draft>>();
  const rowsFor = new Map<Party["changes"], Draft[]>();
  for (const party of parties) {
    const own = rowsFor.get(party.changes) ?? placed(party, rows);
    rowsFor.set(party.changes, own);
    for (const row of own) row.parties.push(party);
  }
  const causes = [...listsBy(rows.keys(), ({ edge }) => causeOf(edge)).values()].map((outcomes): Cause => {
    const { edge } = outcomes[0] as Outcome;
    const all = outcomes.flatMap((outcome) => [...(rows.get(outcome)?.values() ?? [])]);
    all.sort((a, b) => b.parties.length * b.items.length - a.parties.length * a.items.length);
    return { edit: edge.side.edit, edges: edgesOf(edge, all), rows: all };
  });
  return causes.sort((a, b) => byText(a.edit, b.edit) || byPlace(a.edges[0] as Edge, b.edges[0] as Edge));
}

/** The rows that a party belongs in, made if they are new. */
function placed({ changes }: Party, rows: Map<Outcome, Map<string, Draft>>): Draft[] {
  return [...listsBy(changes, ({ outcome }) => outcome)].map(([outcome, shifted]) => {
    const items = shifted.map(({ item }) => item);
    const key = JSON.stringify(items);
    const alike = rows.get(outcome) ?? new Map<string, Draft>();
    const row = alike.get(key) ?? { shift: outcome.shift, parties: [], items };
    rows.set(outcome, alike.set(key, row));
    return row;
  });
}

function edgesOf(edge: Edge, rows: readonly Row[]): Edge[] {
  const { side, assigns } = edge;
  if (assigns === undefined) return [edge];
  const edges = new Map<Span, Edge>();
  for (const { id, newcomer } of rows.flatMap(({ parties }) => parties)) {
    const principal = side.edit === "added" ? id : (side.back.principal[id] as number);
    const source = newcomer ? undefined : side.here.membership.source(principal, assigns);
    if (source && !edges.has(source.link.origin.span))
      edges.set(source.link.origin.span, linkEdge(side, "principal", source.link));
  }
  return edges.size > 0 ? [...edges.values()].sort(byPlace) : [edge];
}

function byPlace({ word: a }: Edge, { word: b }: Edge): number {
  return byText(a.source.path, b.source.path) || a.start - b.start;
}
