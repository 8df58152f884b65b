import { commonRequests } from "../../analysis/decision.js";
import { explain } from "../../analysis/reasons.js";
import type { Changes } from "../../analysis/state/changes.js";
import type { Region } from "../../analysis/state/entities.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { NONE } from "../../compile/name-table.js";
import type { Grant } from "../../compile/policy.js";
import { idOfSavedName, savedName } from "../store/policy-changes.js";
import type { Table } from "../store/table.js";

type SavedPermit = readonly [category: string, action: string, resource: string];
type Permit = Pick<Grant, "category" | "action" | "resource">;

export interface Loss {
  readonly event: number;
  readonly permits: readonly SavedPermit[];
}

/** The key of the permits that were revoked, and so lost by all whom they reached. */
const REVOKED = "";

/** Memory must not grow with the history, so only the latest losses are kept. */
const MOST_LOSSES = 16;

/** Remembers which events took permits away, to explain a duty that is refused from its very start. */
export class Losses {
  private readonly saved = new WeakMap<Grant, SavedPermit>();

  constructor(
    private readonly state: PolicyState,
    /** By the principal's name. */
    private readonly table: Table<string, readonly Loss[]>,
  ) {}

  note({ moves, removed }: Changes, event: number): void {
    for (const { principal, kind, grants } of moves) {
      if (kind === "left") this.add(savedName(this.state, "principal", principal), event, grants);
    }
    this.add(REVOKED, event, removed);
  }

  /** The event to which a principal owes it that nothing in these regions is granted, if one is known. */
  cause(principal: number, action: Region, resource: Region): number | undefined {
    const { state } = this;
    const { decision, because } = explain(state, principal, action.own, resource.own);
    const standing = state.membership.standing(principal);
    const covers = (permit: Permit): boolean => commonRequests(state, permit, action, resource).length > 0;
    const events =
      decision === "deny"
        ? because.map(({ event }) => event)
        : [
            principal === NONE ? undefined : this.latest(savedName(state, "principal", principal), covers),
            this.latest(REVOKED, (permit) => standing.auth.has(permit.category) && covers(permit)),
          ];
    return events.findLast((event) => event !== undefined);
  }

  private latest(key: string, fits: (permit: Permit) => boolean): number | undefined {
    const { state } = this;
    const savedFits = (saved: SavedPermit): boolean => {
      const category = idOfSavedName(state, "category", saved[0]);
      const action = idOfSavedName(state, "action", saved[1]);
      const resource = idOfSavedName(state, "resource", saved[2]);
      return action !== NONE && resource !== NONE && fits({ category, action, resource });
    };
    return this.table.get(key)?.findLast(({ permits }) => permits.some(savedFits))?.event;
  }

  private add(key: string, event: number, grants: readonly Grant[]): void {
    const permits = grants.filter(({ kind }) => kind === "permit").map((grant) => this.save(grant));
    if (permits.length === 0) return;
    this.table.set(key, [...(this.table.get(key) ?? []).slice(1 - MOST_LOSSES), { event, permits }]);
  }

  private save(grant: Grant): SavedPermit {
    const name = (kind: keyof Permit): string => savedName(this.state, kind, grant[kind]);
    const saved = this.saved.get(grant) ?? [name("category"), name("action"), name("resource")];
    this.saved.set(grant, saved);
    return saved;
  }
}
