// Knows who could come to be permitted a task through reactions, and so is not reported as lacking the permit.
import type { Form } from "../../../compile/form.js";
import type { GrantForm } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { meet } from "../../state/up-set.js";
import type { CheckContext } from "../support/context.js";
import { Extent } from "../support/extent.js";
import { fitting, formOf, isVariable, overlap, shapeOf } from "../support/forms.js";
import { effectsOf } from "../support/possible-changes.js";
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
interface Joinable {
  /** Anyone, where there is none. */
  readonly who: (Form | undefined)[];
  readonly entered: ReadonlySet<number>;
  readonly forms: readonly Form[];
}

/** How a task can come to be permitted. */
interface Routes {
  /** The categories that may be given a permit for the task. */
  readonly given: ReadonlySet<number>;
  /** Those who may be put where it is or may be permitted. */
  readonly who: readonly (Form | undefined)[];
}

export class FuturePermits {
  private readonly permits: readonly FuturePermit[];
  private readonly joinables = new Map<string, Joinable>();
  private readonly routes = new Map<Task, Routes>();

  constructor(private readonly context: CheckContext) {
    const { policy, state, possible } = context;
    const matters = policy.obligations.length > 0 && (effectsOf(policy).length > 0 || possible.joinings.length > 0);
    const added = new Set(possible.added("permit"));
    this.permits = (matters ? possible.future("permit") : []).map((form) => ({
      form,
      actions: new Extent(state.actions, form.action).all,
      resources: new Extent(state.resources, form.resource),
      categories: added.has(form) ? fitting(state.categories, form.category) : [],
    }));
    for (const { who, category } of matters ? possible.joinings : []) {
      const joinable = entry(this.joinables, shapeOf(category), () => ({
        who: [],
        entered: possible.entered([category], "auth"),
        forms: possible.namedBy([category], "auth").forms,
      }));
      joinable.who.push(who && isVariable(who) ? undefined : who);
    }
  }

  /** The holders that no reaction could help. */
  without({ principals, task }: Holders): Holders {
    const { names } = this.context.state.principals;
    if (this.permits.length + this.joinables.size === 0) return { principals, task };
    return { principals: principals.filter((id) => !this.mayHelp(task, id, formOf(names.get(id)))), task };
  }

  /** `name` is what an effect must call the principal, which may be anything if there is none. */
  mayHelp(task: Task, principal: number, name: Form | undefined): boolean {
    const { given, who } = entry(this.routes, task, () => this.routesTo(task));
    return (
      who.some((form) => !form || !name || overlap(form, name)) ||
      this.context.state.membership.standing(principal).auth.meets(given)
    );
  }

  private routesTo(task: Task): Routes {
    const actions = new Set(this.context.state.actions.order.allBelow([task.action]));
    const helpful = this.permits.filter(
      (permit) => permit.resources.meets(task.target) && meet(permit.actions, actions),
    );
    const given = new Set(helpful.flatMap(({ categories }) => categories));
    const leadsThere = ({ entered, forms }: Joinable): boolean =>
      meet(entered, task.permits) ||
      meet(entered, given) ||
      forms.some((form) => helpful.some((permit) => overlap(permit.form.category, form)));
    return { given, who: [...this.joinables.values()].filter(leadsThere).flatMap(({ who }) => who) };
  }
}
