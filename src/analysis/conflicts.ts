import type { Grant } from "../compile/policy.js";
import type { Span } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { accessIn, accessWords } from "./access-words.js";
import { type Cohort, Cohorts } from "./cohorts.js";
import { commonRequests, isConflict } from "./decision.js";
import type { Changes } from "./state/changes.js";
import type { PolicyState } from "./state/policy-state.js";

/** A request on which a permit and a ban both reach a principal, with no forbid. */
export interface Conflict {
  readonly principal: number;
  readonly action: number;
  readonly resource: number;
  readonly permit: Grant;
  readonly ban: Grant;
}

/** A grant as each statement gives it, since the state holds it only once. */
type StatedAs = (grant: Grant) => readonly Grant[];

/** Collects one conflict for each pair of statements. */
class Search {
  readonly found: Conflict[] = [];
  private readonly pairs = new Map<Span, Set<Span>>();

  constructor(
    private readonly state: PolicyState,
    private readonly statedAs: StatedAs = (grant) => [grant],
  ) {}

  /** Pairs a permit with every ban, or a ban with every permit, for these principals, whom it must reach. */
  around(grant: Grant, principals: () => readonly number[]): void {
    const { state } = this;
    const others = state.grants[grant.kind === "ban" ? "permit" : "ban"];
    const action = state.actions.regionOf(grant.action);
    const resource = state.resources.regionOf(grant.resource);
    let reached: readonly number[] | undefined;
    for (const other of others.overlapping(action, resource).flatMap(this.statedAs)) {
      const [permit, ban] = grant.kind === "ban" ? [other, grant] : [grant, other];
      const known = this.pairs.get(ban.origin.span) ?? new Set<Span>();
      if (known.has(permit.origin.span)) continue;
      reached ??= principals();
      const requests = commonRequests(state, other, action, resource);
      for (const principal of reached) {
        if (!others.reaches(other, state.membership.standing(principal))) continue;
        const request = requests.find(([each, on]) => isConflict(state, principal, each, on));
        if (!request) continue;
        this.found.push({ principal, action: request[0], resource: request[1], permit, ban });
        this.pairs.set(ban.origin.span, known.add(permit.origin.span));
        break;
      }
    }
  }
}

/** One conflict for each pair of statements that has any. */
export function allConflicts(state: PolicyState, statedAs: StatedAs = (grant) => [grant]): Conflict[] {
  const search = new Search(state, statedAs);
  let cohorts: Cohorts | undefined;
  const firstOfEach = (find: (all: Cohorts) => Cohort[]) => (): number[] => {
    cohorts ??= new Cohorts(state);
    return find(cohorts).map(([principal]) => principal);
  };
  for (const ban of state.grants.ban.all().flatMap(statedAs)) {
    // Those assigned to the category itself are few, and often settle it.
    search.around(
      ban,
      firstOfEach((all) => all.directIn([ban.category])),
    );
    search.around(
      ban,
      firstOfEach((all) => all.atOrAbove(ban.category)),
    );
  }
  return search.found;
}

/** The conflicts that these changes brought about. They must not include `everything`. */
export function newConflicts(state: PolicyState, changes: Changes): Conflict[] {
  const { ban: bans, permit: permits } = state.grants;
  if (bans.isEmpty || permits.isEmpty) return [];
  const search = new Search(state);
  const began = (grant: Grant, principals: () => readonly number[]): void => {
    const index = state.grants[grant.kind];
    if (grant.kind === "forbid" || !index.find(grant.category, grant.action, grant.resource)) return;
    search.around(grant, () => principals().filter((id) => index.reaches(grant, state.membership.standing(id))));
  };
  // A forbid that goes may uncover a conflict under it.
  const ended = (grant: Grant, principals: () => readonly number[]): void => {
    if (grant.kind !== "forbid") return;
    const covered = bans.overlapping(state.actions.regionOf(grant.action), state.resources.regionOf(grant.resource));
    for (const ban of covered) began(ban, principals);
  };
  for (const grant of changes.added) began(grant, () => state.reachedBy(grant));
  const moved = changes.moves.map(({ principal }) => principal);
  for (const grant of changes.removed) ended(grant, () => state.reachedBy(grant).concat(moved));
  for (const { principal, kind, grants } of changes.moves) {
    for (const grant of grants) (kind === "joined" ? began : ended)(grant, () => [principal]);
  }
  return search.found;
}

export function conflictMessage(state: PolicyState, { principal, action, resource }: Conflict): string {
  const access = accessWords(accessIn(state, action, resource));
  return `${quoted(state.principals.names.label(principal))} is both permitted and banned to ${access}`;
}
