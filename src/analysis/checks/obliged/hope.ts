import type { Form } from "../../../compile/form.js";
import type { GrantForm } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { meet } from "../../state/up-set.js";
import { Extent } from "../support/extent.js";
import { fitting, formOf, isVariable, overlap, shapeOf } from "../support/forms.js";
import type { Subject } from "../support/subject.js";
import type { Holders } from "./holders.js";
import type { Task } from "./task.js";

/** A permit that an effect or a family may add. */
interface FuturePermit {
  readonly form: GrantForm;
  readonly actions: ReadonlySet<number>;
  readonly resources: Extent;
  /** Those in use that an effect may give it to. A family has given its own already. */
  readonly categories: readonly number[];
}

/** A category that reactions may put principals in, with what that makes them members of. */
interface Door {
  /** Anyone, where there is none. */
  readonly who: (Form | undefined)[];
  readonly entered: ReadonlySet<number>;
  readonly forms: readonly Form[];
}

interface Chances {
  /** The categories that may be given a permit for the task. */
  readonly given: ReadonlySet<number>;
  /** Those who may be put where it is or may be permitted. */
  readonly who: readonly (Form | undefined)[];
}

/** Knows who could come to be permitted a task through reactions. */
export class Hope {
  private readonly permits: readonly FuturePermit[];
  private readonly doors = new Map<string, Door>();
  private readonly chances = new Map<Task, Chances>();

  constructor(private readonly subject: Subject) {
    const { policy, state, prospects } = subject;
    const matters = policy.obligations.length > 0 && policy.reactions.length > 0;
    const added = new Set(prospects.added("permit"));
    this.permits = (matters ? prospects.future("permit") : []).map((form) => ({
      form,
      actions: new Extent(state.actions, form.action).all,
      resources: new Extent(state.resources, form.resource),
      categories: added.has(form) ? fitting(state.categories, form.category) : [],
    }));
    for (const { who, category } of matters ? prospects.joinings : []) {
      const door = entry(this.doors, shapeOf(category), () => ({
        who: [],
        entered: prospects.entered([category], "auth"),
        forms: prospects.landing([category], "auth").forms,
      }));
      door.who.push(who && isVariable(who) ? undefined : who);
    }
  }

  /** The holders that no reaction could help. */
  without(holders: Holders): Holders {
    if (this.permits.length + this.doors.size === 0) return holders;
    const { principals, task } = holders;
    const { membership, principals: entities } = this.subject.state;
    const { given, who } = entry(this.chances, task, () => this.chancesOf(task));
    if (who.includes(undefined) || membership.standing(principals[0] as number).auth.meets(given)) {
      return { principals: [], task };
    }
    const isNamed = (id: number): boolean => who.some((form) => form && overlap(form, formOf(entities.names.get(id))));
    return who.length === 0 ? holders : { principals: principals.filter((id) => !isNamed(id)), task };
  }

  private chancesOf(task: Task): Chances {
    const actions = new Set(this.subject.state.actions.order.allBelow([task.action]));
    const helpful = this.permits.filter(
      (permit) => permit.resources.meets(task.target) && meet(permit.actions, actions),
    );
    const given = new Set(helpful.flatMap(({ categories }) => categories));
    const leadsThere = ({ entered, forms }: Door): boolean =>
      meet(entered, task.permits) ||
      meet(entered, given) ||
      forms.some((form) => helpful.some((permit) => overlap(permit.form.category, form)));
    return { given, who: [...this.doors.values()].filter(leadsThere).flatMap(({ who }) => who) };
  }
}
