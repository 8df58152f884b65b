import type { Form } from "../../../compile/form.js";
import { entry } from "../../../source/multimap.js";
import { fitting, formOf, meet, overlap, shapeOf } from "../support/forms.js";
import type { Subject } from "../support/subject.js";
import type { Task } from "./task.js";

/** Tells whether reactions could come to permit a task to a principal: by a permit, or by putting it in a category. */
export function hopeFor({ policy, state, prospects }: Subject, task: Task): (principal: number) => boolean {
  if (policy.reactions.length === 0) return () => false;
  const added = prospects.added("permit").filter((permit) => task.isCoveredBy(permit));
  const given = new Set(added.flatMap(({ category }) => fitting(state.categories, category)));
  const permitted = task.permitted();
  const future = prospects.future("permit").filter((permit) => task.isCoveredBy(permit));
  const helpful = new Map<string, boolean>();
  const helps = (form: Form): boolean => {
    const entered = prospects.entered([form], "auth");
    if (meet(entered, permitted) || meet(entered, given)) return true;
    return prospects
      .landing([form], "auth")
      .forms.some((each) => future.some(({ category }) => overlap(category, each)));
  };
  const joinings = prospects.joinings.filter(({ category }) =>
    entry(helpful, shapeOf(category), () => helps(category)),
  );
  return (principal) =>
    state.membership.standing(principal).auth.meets(given) ||
    joinings.some(({ who }) => !who || overlap(who, formOf(state.principals.names.get(principal))));
}
