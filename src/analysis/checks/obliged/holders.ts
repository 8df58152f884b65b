import { type Form, matchForm, type Values } from "../../../compile/form.js";
import { type Obligation, SELF } from "../../../compile/policy.js";
import { entry } from "../../../source/multimap.js";
import { narrowed, shapeOf } from "../support/forms.js";
import type { Subject } from "../support/subject.js";
import { Task } from "./task.js";

/** Those who could hold, or for `any` fulfil, a duty, and who all get the same answer about it. */
export interface Holders {
  readonly principals: readonly number[];
  readonly task: Task;
}

/** The categories that an obligation binds for the same values of its variables, with the resource that these give. */
export interface Post {
  readonly categories: readonly number[];
  readonly resource: Form;
}

export function postsOf({ state }: Subject, { index, resource, families }: Obligation): Post[] {
  const named = [...(state.obliged[index]?.named.keys() ?? [])];
  const posts: Post[] = named.length > 0 ? [{ categories: named, resource }] : [];
  for (const category of state.obliged[index]?.family.keys() ?? []) {
    for (const family of families) {
      const values: Values = [];
      if (!matchForm(family, state.categories.name(category), values)) continue;
      posts.push({ categories: [category], resource: narrowed(resource, values) });
    }
  }
  return posts;
}

/** Works out each task once, since many obligations may ask for the same. */
export class Roster {
  private readonly tasks = new Map<string, Task>();
  private readonly ordersAgree: boolean;

  constructor(private readonly subject: Subject) {
    const { inclusions, families } = subject.policy;
    this.ordersAgree = inclusions.every(({ auth }) => auth) && families.every(({ auth }) => auth);
  }

  /** None if it is plain that all are granted. */
  holdersOf({ action, holders }: Obligation, { categories, resource }: Post): Holders[] {
    const { names } = this.subject.state.principals;
    const personal = resource.slots.includes(SELF);
    const task = this.task(action, resource);
    if (!personal && this.ordersAgree && categories.every((category) => task.isGrantedThroughout(category))) return [];
    return this.subject.cohorts.in(categories, "obl").flatMap((cohort): Holders[] => {
      const principals =
        holders === "each" && names.hasPatterns ? cohort.filter((id) => !names.get(id).pattern) : cohort;
      if (!personal) return principals.length > 0 ? [{ principals, task }] : [];
      return principals.map((id) => {
        const { text, pattern } = names.get(id);
        return { principals: [id], task: pattern ? task : this.task(action, narrowed(resource, [text])) };
      });
    });
  }

  private task(action: number, resource: Form): Task {
    return entry(this.tasks, action + shapeOf(resource), () => new Task(this.subject, action, resource));
  }
}
