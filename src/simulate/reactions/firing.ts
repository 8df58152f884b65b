import type { Values } from "../../compile/form.js";
import type { Policy, Reaction } from "../../compile/policy.js";
import type { Occurrence } from "../occurrence.js";
import { bindReference, byScheme } from "../schemes/references.js";

/** A reaction that an event sets off, once for each binding of its scheme. */
export interface Firing {
  readonly reaction: Reaction;
  readonly values: Readonly<Values>;
}

/** Settles which reactions fire, before the first one runs. */
export class Triggers {
  private readonly reactions: ReadonlyMap<number, readonly Reaction[]>;

  constructor(policy: Policy) {
    this.reactions = byScheme(policy.reactions, ({ trigger }) => trigger);
  }

  /** In source order. */
  firings({ instances, decision }: Occurrence): Firing[] | undefined {
    if (this.reactions.size === 0) return undefined;
    let firings: Firing[] | undefined;
    for (const instance of instances) {
      for (const reaction of this.reactions.get(instance.scheme) ?? []) {
        const values =
          !reaction.granted || decision === "grant" ? bindReference(reaction.trigger, instance) : undefined;
        if (values && !firings?.push({ reaction, values })) firings = [{ reaction, values }];
      }
    }
    return firings?.sort((a, b) => a.reaction.index - b.reaction.index);
  }
}
