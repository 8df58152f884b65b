// Finds the few claims, among thousands, whose verdict a change of memberships or grants could alter.
import { NONE } from "../compile/name-table.js";
import { append } from "../source/multimap.js";
import type { ClaimJudge } from "./claims.js";
import type { Changes } from "./state/changes.js";
import type { PolicyState } from "./state/policy-state.js";

export class ClaimIndex {
  /** These hold places in the list of claims. */
  private readonly byCategory = new Map<number, number[]>();
  private readonly byResource = new Map<number, number[]>();
  /** Those about a pattern or a group of resources, which any grant may overlap. */
  private readonly wide: number[] = [];

  constructor(
    private readonly state: PolicyState,
    judges: readonly ClaimJudge[],
  ) {
    judges.forEach(({ categories, accesses }, place) => {
      for (const category of categories) append(this.byCategory, category, place);
      for (const [, resource] of accesses.flat()) {
        const isOneName = resource.own !== NONE && !resource.named.pattern && state.resources.isPoint(resource);
        if (isOneName && !state.resources.names.parts) append(this.byResource, resource.own, place);
        else this.wide.push(place);
      }
    });
  }

  /** The places of the claims, in order. A new principal, which concerns every claim, is not looked for. */
  concernedBy({ added, removed, moves }: Changes): number[] {
    const { order } = this.state.resources;
    const resources = new Set(
      [...added, ...removed, ...moves.flatMap(({ grants }) => grants)].map((each) => each.resource),
    );
    const named = [...resources].flatMap((resource) => order.belowAmong(resource, this.byResource));
    const places = [
      ...moves.flatMap(({ auth }) => auth).flatMap((category) => this.byCategory.get(category) ?? []),
      ...named.flatMap((resource) => this.byResource.get(resource) ?? []),
      ...(resources.size > 0 ? this.wide : []),
    ];
    return [...new Set(places)].sort((a, b) => a - b);
  }
}
