// Settles which reactions and sanctions fire, before the first one runs.
import type { Values } from "../../compile/form.js";
import type { Policy, Reaction, Sanction } from "../../compile/policy.js";
import type { Duty } from "../duty.js";
import type { Occurrence } from "../occurrence.js";
import { bindReference, ReferenceIndex } from "../schemes/references.js";

/** A reaction for one binding of its scheme, or a sanction for one duty. */
export interface Firing {
  readonly reaction: Reaction | Sanction;
  readonly values: Readonly<Values>;
  /** An attempt set it off. */
  readonly attempted?: boolean;
}

export class Triggers {
  private readonly reactions: ReferenceIndex<Reaction>;

  constructor(private readonly policy: Policy) {
    this.reactions = new ReferenceIndex(policy.reactions, ({ trigger }) => trigger);
  }

  /** In source order. */
  firings({ instances, decision }: Occurrence): Firing[] | undefined {
    if (this.reactions.isEmpty) return undefined;
    let firings: Firing[] | undefined;
    for (const instance of instances) {
      for (const reaction of this.reactions.candidates(instance)) {
        const values =
          !reaction.granted || decision === "grant" ? bindReference(reaction.trigger, instance) : undefined;
        if (!values) continue;
        firings ??= [];
        firings.push({ reaction, values, attempted: instance.attempted });
      }
    }
    return firings && firings.length > 1 ? firings.sort((a, b) => a.reaction.index - b.reaction.index) : firings;
  }

  /** One for each sanction and each of these duties that it is about, sanction by sanction. */
  sanctions(violated: readonly Duty[]): Firing[] {
    if (violated.length === 0) return [];
    return this.policy.sanctions.flatMap((reaction) =>
      violated
        .filter(({ obligation }) => obligation.index === reaction.obligation)
        .map(({ values }) => ({ reaction, values })),
    );
  }
}
