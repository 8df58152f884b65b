// Holds a policy's grants, of which there may be millions.
import { checkMemory } from "../source/memory.js";
import type { Grant } from "./policy.js";

/** One category and action of a statement, with all its resources. */
export interface GrantRun extends Omit<Grant, "resource"> {
  /** `item` is that of the first. An undeclared one is `NONE`, and gives no grant. */
  readonly resources: readonly number[];
}

/** The grants that a policy states, in order. Each becomes an object only when it is looked at, which most never are. */
export class GrantList implements Iterable<Grant> {
  readonly runs: GrantRun[] = [];
  /** The number of places, one for each resource of each run. */
  length = 0;
  private readonly made: (Grant[] | undefined)[] = [];

  add(run: GrantRun): void {
    this.runs.push(run);
    this.made.push(undefined);
    this.length += run.resources.length;
  }

  /** The same object every time. */
  get(run: number, place: number): Grant {
    const { kind, category, action, resources, origin, item } = this.runs[run] as GrantRun;
    this.made[run] ??= new Array(resources.length);
    const made = this.made[run];
    checkMemory("the policy's grants");
    made[place] ??= { kind, category, action, resource: resources[place] as number, origin, item: item + place };
    return made[place];
  }

  [Symbol.iterator](): Iterator<Grant> {
    const all: Grant[] = [];
    this.runs.forEach(({ resources }, run) => {
      for (let place = 0; place < resources.length; place++)
        if ((resources[place] as number) >= 0) all.push(this.get(run, place));
    });
    return all.values();
  }
}
