import { type Form, isFixed } from "../../../compile/form.js";
import { NONE } from "../../../compile/name-table.js";
import type { Entities } from "../../state/entities.js";
import { meet } from "../../state/up-set.js";
import { covers, overlap } from "./forms.js";

/** All that is at or under the names that a form could give. */
export class Extent {
  /** The entities that decide for some of it. */
  readonly all: ReadonlySet<number>;
  /** The rest of `all` lies under these. */
  readonly broadest: readonly number[];
  /** Without the patterns of which it holds only some names. */
  private readonly whole: ReadonlySet<number>;

  constructor(
    { names, order }: Entities,
    readonly form: Form,
  ) {
    const start = form.literals[0] as string;
    const single = isFixed(form) && !form.pattern;
    const fits: number[] = [];
    const partly = [single ? names.locate(start) : names.closestPattern(start)].filter((id) => id !== NONE);
    for (const id of single ? partly.slice() : names.under(start)) {
      const { text, pattern } = names.get(id);
      if ((form.pattern || !pattern) && covers(form, text)) fits.push(id);
      else if (pattern) partly.push(id);
    }
    this.whole = new Set(order.allBelow(fits));
    this.all = new Set([...partly, ...this.whole]);
    const tops = new Set([...partly, ...fits]);
    this.broadest = [...tops].filter((id) => !tops.has(names.patternAbove(id)));
  }

  meets(other: Extent): boolean {
    return overlap(this.form, other.form) || meet(this.whole, other.all) || meet(this.all, other.whole);
  }
}
