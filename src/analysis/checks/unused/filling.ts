import type { Form } from "../../../compile/form.js";
import type { Subject } from "../support/subject.js";

/** The categories that reactions or attributes fill, whether or not anyone is in them yet. */
export function fillingForms({ policy, prospects }: Subject): Form[] {
  return [...prospects.of("assign"), ...policy.whens].map(({ category }) => category);
}
