import { commonRequests } from "../../analysis/decision.js";
import { explain } from "../../analysis/reasons.js";
import type { Changes } from "../../analysis/state/changes.js";
import type { Region } from "../../analysis/state/entities.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant } from "../../compile/policy.js";

interface Loss {
  readonly event: number;
  readonly permits: readonly Grant[];
}

/** Memory must not grow with the history, so only the latest losses are kept. */
const MOST_LOSSES = 16;

/** Remembers which events took permits away, to explain a duty that is refused from its very start. */
export class Losses {
  /** By principal; revoked permits are under `NONE`. */
  private readonly losses = new Map<number, Loss[]>();

  constructor(private readonly state: PolicyState) {}

  note({ moves, removed }: Changes, event: number): void {
    for (const { principal, kind, grants } of moves) if (kind === "left") this.add(principal, event, grants);
    this.add(NONE, event, removed);
  }

  /** The event to which a principal owes it that nothing in these regions is granted, if one is known. */
  cause(principal: number, action: Region, resource: Region): number | undefined {
    const { state } = this;
    const { decision, because } = explain(state, principal, action.own, resource.own);
    const standing = state.membership.standing(principal);
    const covers = (permit: Grant): boolean => commonRequests(state, permit, action, resource).length > 0;
    const revoked = (permit: Grant): boolean => standing.auth.has(permit.category) && covers(permit);
    const events =
      decision === "deny"
        ? because.map(({ event }) => event)
        : [
            this.losses.get(principal)?.findLast(({ permits }) => principal !== NONE && permits.some(covers))?.event,
            this.losses.get(NONE)?.findLast(({ permits }) => permits.some(revoked))?.event,
          ];
    return events.findLast((event) => event !== undefined);
  }

  private add(key: number, event: number, grants: readonly Grant[]): void {
    const permits = grants.filter(({ kind }) => kind === "permit");
    if (permits.length > 0)
      this.losses.set(key, [...(this.losses.get(key) ?? []).slice(1 - MOST_LOSSES), { event, permits }]);
  }
}
