// Gathers what `latent.ts` finds into one entry for each entity, and knows what the gains and losses tell already.
import { NONE } from "../../compile/name-table.js";
import type { EntityKind } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { byText } from "../listing.js";
import type { ChangedRule } from "./changed-rules.js";
import { type Cohort, has, type RequestOrObligation } from "./compare.js";
import { joinedBy } from "./newcomers.js";
import { type Edge, keyOf, type Side, type Sides } from "./sides.js";

const KINDS: readonly string[] = ["principal", "category", "action", "resource"];

export class LatentList {
  /** The real principals that gain or lose something, numbered as in the new version. */
  private readonly parties = new Map<number, Cohort>();
  private readonly shown = new Set<string>();
  private readonly listed = new Set<string>();
  private readonly entries = new Map<string, Omit<ChangedRule, "details"> & { readonly details: Set<string> }>();

  constructor(
    private readonly sides: Sides,
    cohorts: readonly Cohort[],
  ) {
    const { names } = sides.new.here.principals;
    for (const cohort of cohorts) {
      const real = cohort.principals.filter((id) => joinedBy(names.name(id)) === undefined);
      for (const id of real) this.parties.set(id, cohort);
      for (const edge of real.length > 0 ? cohort.edges : []) this.shown.add(keyOf(edge));
    }
  }

  isParty(edit: Side["edit"], principal: number): boolean {
    return this.cohortOf(edit, principal) !== undefined;
  }

  /** Whether the report has the edge as the cause of some principal's gain or loss. */
  isShown(edge: Edge): boolean {
    const { side, id, assigns } = edge;
    if (assigns === undefined) return this.shown.has(keyOf(edge));
    const edges = [...(this.cohortOf(side.edit, id)?.edges ?? [])];
    return edges.some((each) => each.side.edit === side.edit && each.assigns === assigns);
  }

  isTold(edge: Edge): boolean {
    return this.listed.has(keyOf(edge)) || this.isShown(edge);
  }

  isKnown(principal: number, item: RequestOrObligation): boolean {
    const cohort = this.parties.get(principal);
    return cohort !== undefined && has(cohort, item);
  }

  addEdge(edge: Edge, detail: string): void {
    this.listed.add(keyOf(edge));
    this.add(edge.side.edit, edge.kind, edge.id, detail, edge.word);
  }

  /** `id` and `word` are of the version in which something was added, or from which it was removed. */
  add(edit: Side["edit"], kind: EntityKind, id: number, detail: string, word?: Span): void {
    const { here, there, across } = this.side(edit);
    const name = kind === "category" ? here.categories.name(id) : here.names(kind).label(id);
    // An entity that a state was given only for the comparison is numbered after the policy's own.
    const twin = across[kind][id] ?? NONE;
    const inBoth = twin !== NONE && (kind === "category" || twin < there.policy.names[kind].size);
    const isGone = inBoth && edit === "removed";
    const span = isGone ? there.names(kind).get(twin).span : (word ?? here.names(kind).get(id).span);
    const change: ChangedRule["change"] = inBoth ? "edited" : edit;
    entry(this.entries, `${kind} ${name}`, () => ({
      kind,
      name,
      change,
      span,
      details: new Set<string>(),
    })).details.add(detail);
  }

  changes(): ChangedRule[] {
    return [...this.entries.values()]
      .map((each) => ({ ...each, details: [...each.details] }))
      .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || byText(a.name, b.name));
  }

  private side(edit: Side["edit"]): Side {
    return edit === "added" ? this.sides.new : this.sides.old;
  }

  private cohortOf(edit: Side["edit"], principal: number): Cohort | undefined {
    return this.parties.get(edit === "added" ? principal : (this.sides.old.across.principal[principal] as number));
  }
}
