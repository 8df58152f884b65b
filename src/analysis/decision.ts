import { NONE } from "../compile/name-table.js";
import type { Region } from "./state/entities.js";
import type { Standing } from "./state/membership.js";
import type { PolicyState } from "./state/policy-state.js";

export type Decision = "grant" | "deny" | "undetermined";

/** An action and a resource, as entities. */
export type Request = readonly [action: number, resource: number];

/** Every answer about access comes from here. Any of the three may be `NONE`. */
export function decide(state: PolicyState, principal: number, action: number, resource: number): Decision {
  return principal === NONE ? "undetermined" : decideFor(state, state.membership.standing(principal), action, resource);
}

/** For anyone with these categories. */
export function decideFor(state: PolicyState, standing: Standing, action: number, resource: number): Decision {
  if (action === NONE || resource === NONE) return "undetermined";
  const { permit, ban, forbid } = state.grants;
  if (forbid.applies(standing, action, resource) || ban.applies(standing, action, resource)) return "deny";
  return permit.applies(standing, action, resource) ? "grant" : "undetermined";
}

/** For names as they come from an event, which are never patterns. */
export function decideText(state: PolicyState, principal: string, action: string, resource: string): Decision {
  const { principals, actions, resources } = state;
  const who = principals.names.locate(principal);
  return decide(state, who, actions.names.locate(action), resources.names.locate(resource));
}

/** A permit and a ban meet, and no forbid settles it. */
export function isConflict(state: PolicyState, principal: number, action: number, resource: number): boolean {
  if (principal === NONE || action === NONE || resource === NONE) return false;
  const standing = state.membership.standing(principal);
  const { permit, ban, forbid } = state.grants;
  return (
    ban.applies(standing, action, resource) &&
    permit.applies(standing, action, resource) &&
    !forbid.applies(standing, action, resource)
  );
}

/** The broadest requests that a grant covers within two regions. */
export function commonRequests(
  state: PolicyState,
  grant: { readonly action: number; readonly resource: number },
  action: Region,
  resource: Region,
): Request[] {
  const actions = state.actions.common(grant.action, action);
  const resources = actions.length === 0 ? [] : state.resources.common(grant.resource, resource);
  return actions.flatMap((each) => resources.map((other): Request => [each, other]));
}

/**
 * A request within the regions that is granted, if there is one.
 * What is denied is denied all the way down, so only the broadest requests under each permit need deciding.
 */
export function someGranted(
  state: PolicyState,
  principal: number,
  action: Region,
  resource: Region,
): Request | undefined {
  if (decide(state, principal, action.own, resource.own) === "grant") return [action.own, resource.own];
  if (state.actions.isPoint(action) && state.resources.isPoint(resource)) return undefined;
  for (const permit of state.grants.permit.reaching(state.membership.standing(principal))) {
    for (const request of commonRequests(state, permit, action, resource)) {
      if (decide(state, principal, request[0], request[1]) === "grant") return request;
    }
  }
  return undefined;
}

/** A request within the regions that is not granted, if there is one. */
export function someRefused(
  state: PolicyState,
  principal: number,
  action: Region,
  resource: Region,
): Request | undefined {
  // The rest of a region is below `own`, so the permit that grants `own` covers it all.
  if (decide(state, principal, action.own, resource.own) !== "grant") return [action.own, resource.own];
  if (state.actions.isPoint(action) && state.resources.isPoint(resource)) return undefined;
  const standing = state.membership.standing(principal);
  for (const denials of [state.grants.forbid, state.grants.ban]) {
    for (const denial of denials.reaching(standing)) {
      const [request] = commonRequests(state, denial, action, resource);
      if (request) return request;
    }
  }
  return undefined;
}
