// Who holds an obligation's duties, and what each of them has to do.
import { type Form, matchForm, narrowed, type Values } from "../../../compile/form.js";
import { type Obligation, SELF } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import type { CheckContext } from "../support/context.js";
import { shapeOf } from "../support/forms.js";
import { Target, Task } from "./task.js";

/** Those who could hold, or for `any` fulfil, a duty, and who all get the same answer about it. */
export interface Holders {
  readonly principals: readonly number[];
  readonly task: Task;
}

/** The categories that an obligation binds for the same values of its variables, with the resource that these give. */
export interface Binding {
  readonly categories: number[];
  readonly resource: Form;
}

export function bindingsOf({ state }: CheckContext, { index, holders, resource, families }: Obligation): Binding[] {
  const named = [...(state.obliged[index]?.named.keys() ?? [])];
  const bindings = new Map<string, Binding>(named.length > 0 ? [["", { categories: named, resource }]] : []);
  // A member of a category that is named word for word may fulfil a duty on `any`, whatever the values.
  const helpers = holders === "any" ? named : [];
  for (const category of state.obliged[index]?.family.keys() ?? []) {
    for (const family of families) {
      const values: Values = [];
      if (!matchForm(family, state.categories.name(category), values)) continue;
      const binding = (): Binding => ({ categories: helpers.slice(), resource: narrowed(resource, values) });
      entry(bindings, JSON.stringify(values), binding).categories.push(category);
    }
  }
  return [...bindings.values()];
}

/** Works out each task once, since many obligations may ask for the same. */
export class Tasks {
  private readonly tasks = new Map<string, Task>();
  private readonly targets = new Map<string, Target>();
  private readonly ordersAgree: boolean;

  constructor(private readonly context: CheckContext) {
    const { inclusions, families } = context.policy;
    this.ordersAgree = inclusions.every(({ auth }) => auth) && families.every(({ auth }) => auth);
  }

  /** None if it is plain that all are granted. */
  holdersOf({ action, holders }: Obligation, { categories, resource }: Binding): Holders[] {
    const { names } = this.context.state.principals;
    const personal = resource.slots.includes(SELF);
    const task = this.of(action, resource);
    if (!personal && this.ordersAgree && categories.every((category) => task.isGrantedThroughout(category))) return [];
    return this.context.cohorts.in(categories, "obl").flatMap((principals): Holders[] => {
      if (holders === "each" && names.get(principals[0]).pattern) return [];
      if (!personal) return [{ principals, task }];
      return principals.map((id) => {
        const { text, pattern } = names.get(id);
        return { principals: [id], task: pattern ? task : this.of(action, narrowed(resource, [text])) };
      });
    });
  }

  of(action: number, resource: Form): Task {
    const shape = shapeOf(resource);
    const target = entry(this.targets, shape, () => new Target(this.context.state, resource));
    return entry(this.tasks, action + shape, () => new Task(this.context, action, target));
  }
}
