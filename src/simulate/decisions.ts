// Decides the events of a history, with the groups that a log gives their subjects.
import { type Decision, decideFor } from "../analysis/decision.js";
import { categoryInUse } from "../analysis/state/families.js";
import { Standing } from "../analysis/state/membership.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { NONE } from "../compile/name-table.js";
import type { HistoryEvent } from "../source/event.js";

const SLOTS = 1 << 12;
const MOST_GROUP_STANDINGS = 10_000;
const DECISIONS = ["grant", "deny", "undetermined"] as const;

/** It remembers recent decisions, since a log asks the same few questions again and again. Any change outdates them all. */
export class Decisions {
  /** For each slot: the standing, the action, the resource, and the state's version with the answer. */
  private readonly slots = new Float64Array(4 * SLOTS).fill(-1);
  /** By the subject's own standing and its groups. They are numbered from -2 down, apart from the state's own. */
  private readonly withGroups = new Map<string, Standing>();
  private groupsVersion = -1;
  private lastId = -1;

  constructor(private readonly state: PolicyState) {}

  /** Where an event's subject stands: its own standing, unless the log puts it in some more of the policy's categories. */
  standingOf({ groups, number }: HistoryEvent, subject: number): Standing {
    const { state, withGroups } = this;
    const own = state.membership.standing(subject);
    if (!groups) return own;
    if (this.groupsVersion !== state.version || withGroups.size === MOST_GROUP_STANDINGS) withGroups.clear();
    const key = `${own.id}\0${groups.join("\0")}`;
    let standing = withGroups.get(key);
    if (!standing) {
      const [family] = state.policy.families;
      const find = (name: string): number =>
        family ? categoryInUse(state, name, { span: family.origin.span, event: number }) : state.categories.find(name);
      const known = groups.map(find).filter((category) => category !== NONE);
      standing = known.length === 0 ? own : new Standing(state.orders, --this.lastId);
      if (standing !== own) for (const category of [...own.direct.keys(), ...known]) standing.add(category);
      withGroups.set(key, standing);
    }
    this.groupsVersion = state.version;
    return standing;
  }

  /** None for an event with no subject, or with no resource unless its action is denied on every resource. */
  decideEvent(event: HistoryEvent, standing: Standing, action: number, resource: number): Decision | undefined {
    if (event.subject === undefined) return undefined;
    if (event.resource !== undefined) return this.decide(standing, action, resource);
    return this.decide(standing, action, this.state.resources.names.find("", true)) === "deny" ? "deny" : undefined;
  }

  private decide(standing: Standing, action: number, resource: number): Decision {
    const { state, slots } = this;
    const { id } = standing;
    const at = 4 * ((id * 61 + action * 7 + resource * 1021) & (SLOTS - 1));
    const answer = (slots[at + 3] as number) - state.version * DECISIONS.length;
    if (answer >= 0 && slots[at] === id && slots[at + 1] === action && slots[at + 2] === resource) {
      return DECISIONS[answer] as Decision;
    }
    const decision = decideFor(state, standing, action, resource);
    slots[at] = id;
    slots[at + 1] = action;
    slots[at + 2] = resource;
    slots[at + 3] = state.version * DECISIONS.length + DECISIONS.indexOf(decision);
    return decision;
  }
}
