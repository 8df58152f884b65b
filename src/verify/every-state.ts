// Where granted events have finitely many names, and nothing depends on the clock or on a look-back, the simulation has
// finitely many states. To visit them all is slow, and settles what the models leave open.
import { decideFor } from "../analysis/decision.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Obligation } from "../compile/policy.js";
import type { Simulation } from "../simulate/simulation.js";
import type { EventPlan } from "./model/event.js";
import { effectsIn } from "./model/flows.js";
import { isLastRunEnough } from "./model/lasting-use.js";
import type { Start } from "./model/start.js";
import type { Texts } from "./model/texts.js";
import { combinations } from "./model/variables.js";
import type { Property } from "./property.js";
import type { Budget } from "./search/budget.js";
import type { Course } from "./trial.js";

type Request = Pick<EventPlan, "subject" | "action" | "resource">;

/** An obligation whose duties can matter. */
interface Followed {
  readonly obligation: Obligation;
  /** Which of its duties tell states apart: each once in any order, the last of each in order, or all in order. */
  readonly counts: "set" | "last" | "all";
}

/** Every granted event in every state. None if the policy has what no such list of events and states can hold. */
export function everyState(start: Start, texts: Texts, property: Property, budget: Budget): Course | undefined {
  const { policy } = start.state;
  const followed = followedFor(start, property);
  const isTimed =
    followed.some(({ obligation: { within, by } }) => within !== undefined || by !== undefined) ||
    effectsIn(policy).some(([effect]) => effect.kind === "assign" && effect.period);
  const isBeyond = effectsIn(policy).some(([{ kind }]) => kind === "run") || policy.names.action.parts !== undefined;
  const attributes = attributeValues(start, texts);
  if (isTimed || isBeyond || texts.partition.flows.askers.size > 0 || !attributes) return undefined;
  const seen = new Set([keyOf(start.simulation, followed)]);
  function* withAttributes(requests: readonly Request[], lists: AttributeValues): Generator<EventPlan> {
    for (const request of requests) for (const values of combinations(lists)) yield { ...request, values };
  }
  return {
    eventsIn: ({ state }) => {
      const requests = grantedIn(state, budget);
      return requests && withAttributes(requests, attributes);
    },
    isNew: (simulation) => seen.size < seen.add(keyOf(simulation, followed)).size,
  };
}

function followedFor({ state: { policy } }: Start, property: Property): Followed[] {
  return policy.obligations.flatMap((obligation): Followed[] => {
    const effects = policy.sanctions.flatMap((each) => (each.obligation === obligation.index ? each.effects : []));
    if (effects.length > 0) return [{ obligation, counts: isLastRunEnough(effects, policy) ? "last" : "all" }];
    const isJudged = property.kind === "accountability" && property.obligation === obligation;
    return isJudged ? [{ obligation, counts: "set" }] : [];
  });
}

type AttributeValues = readonly (readonly (string | null)[])[];

/** For each attribute, a value of each sort that the policy tells apart, if there are finitely many sorts. */
function attributeValues({ state }: Start, texts: Texts): AttributeValues | undefined {
  const { partition } = texts;
  const lists: (string | null)[][] = [];
  for (const [index, { name, list }] of state.policy.eventAttributes.entries()) {
    const position = partition.flows.attribute(index);
    if (name === "subject" || name === "action" || name === "resource") lists.push([null]);
    else if (name === "time" || list || !partition.at(position).isAnonymous) return undefined;
    else lists.push([null, "", ...texts.listed(position)]);
  }
  return lists;
}

/** Undefined if a pattern makes them endless. */
function grantedIn(state: PolicyState, budget: Budget): Request[] | undefined {
  const { principals, actions, resources, membership, grants } = state;
  const found = new Map<string, Request>();
  for (const principal of principals.names.ids()) {
    const standing = membership.standing(principal);
    for (const permit of grants.permit.reaching(standing)) {
      for (const action of actions.order.allBelow([permit.action])) {
        for (const resource of resources.order.allBelow([permit.resource])) {
          budget.spend();
          if (decideFor(state, standing, action, resource) !== "grant") continue;
          const [who, does, what] = [
            principals.names.get(principal),
            actions.names.get(action),
            resources.names.get(resource),
          ];
          if (who.pattern || does.pattern || what.pattern) return undefined;
          found.set(`${principal} ${action} ${resource}`, {
            subject: who.text,
            action: does.text,
            resource: what.text,
          });
        }
      }
    }
  }
  return [...found.values()];
}

/** The same for two states only if they have the same future. */
function keyOf({ store, duties }: Simulation, followed: readonly Followed[]): string {
  const changes = [...store.policyChanges.entries()].flatMap(([key, { present, stated, value }]) =>
    present === stated && value === undefined ? [] : JSON.stringify([key, present, value]),
  );
  const pending = duties.all().reverse();
  const open = followed.map(({ obligation, counts }) => {
    const latestFirst = pending
      .filter((duty) => duty.obligation === obligation)
      .map(({ holder, values }) => JSON.stringify([holder, values]));
    if (counts === "all") return latestFirst;
    return counts === "last" ? [...new Set(latestFirst)] : [...new Set(latestFirst)].sort();
  });
  const issued = Array.from(store.issued.entries(), ([key]) => key);
  return JSON.stringify([changes.sort(), issued.sort(), open]);
}
