// One duty's being pending, as facts: its clock runs, is paused, or runs again for what was left.
import { FALSE, type Formula, type Timer } from "../search/formula.js";
import type { Context, Description, Draft, Variable } from "./variables.js";

export interface PendingOptions {
  /** None if it has no deadline. */
  readonly timer: Timer | undefined;
  /** For what is left after a pause. None if it cannot be paused. */
  readonly rest: Timer | undefined;
  readonly start?: "running" | "paused";
  /** Makes a variable with this name. */
  variable(name: string, description: Description): Variable;
}

export class Pending {
  private readonly running: Variable;
  private readonly pause: { readonly paused: Variable; readonly resumed: Variable } | undefined;

  constructor(
    private readonly context: Context,
    { timer, rest, start, variable }: PendingOptions,
  ) {
    this.running = variable("running", { timer, initial: start === "running" });
    if (!rest || this.running.many) this.pause = undefined;
    else
      this.pause = {
        paused: variable("paused", { initial: start === "paused" }),
        resumed: variable("resumed", { timer: rest }),
      };
  }

  /** Whether it stands for any number of duties, each of which may be violated at any time. */
  get isMany(): boolean {
    return this.running.many !== undefined;
  }

  get holds(): Formula {
    return this.context.formulas.any(this.all.map((each) => this.context.variables.holds(each)));
  }

  open(when: Formula, draft: Draft): void {
    draft.write(this.running, true, when);
  }

  /** No formula may be uncertain. An event ends a duty first, then resumes it, then pauses it. */
  follow(ends: Formula, resumes: Formula, pauses: Formula, draft: Draft): void {
    const { formulas, variables } = this.context;
    if (this.pause && formulas.or(resumes, pauses) !== FALSE) {
      const { paused, resumed } = this.pause;
      draft.write(resumed, true, formulas.and(resumes, variables.holds(paused)));
      draft.write(paused, false, resumes);
      for (const each of [this.running, resumed]) draft.write(each, false, pauses);
      draft.write(paused, true, formulas.and(pauses, this.holds));
    }
    for (const each of this.all) draft.write(each, false, ends);
  }

  private get all(): Variable[] {
    return [this.running, ...Object.values(this.pause ?? {})];
  }
}
