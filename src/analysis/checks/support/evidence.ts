import type { Related } from "../../../source/diagnostic.js";
import { counted } from "../../../source/wording.js";
import type { Reason } from "../../reasons.js";

/** Of a longer path, only the two ends are shown. */
const LONGEST = 12;
const STEPS = 1_000_000;

/** The paths that findings show. They share an allowance, or many findings on a deep hierarchy would cost its square. */
export class Evidence {
  private left = STEPS;

  /** Nothing once the allowance is spent. */
  path(find: () => readonly Reason[]): Related[] {
    if (this.left <= 0) return [];
    const reasons = find();
    if (reasons.length > LONGEST) this.left -= reasons.length;
    return abridged(reasons);
  }
}

export function abridged(reasons: readonly Reason[]): Related[] {
  const related = ({ span, fact }: Reason): Related => ({ span, message: fact });
  if (reasons.length <= LONGEST) return reasons.map(related);
  const head = reasons.slice(0, LONGEST / 2).map(related);
  const last = head.pop() as Related;
  const gap = { ...last, message: `${last.message}, and so on for ${counted(reasons.length - LONGEST, "step")}` };
  return [...head, gap, ...reasons.slice(-LONGEST / 2).map(related)];
}
