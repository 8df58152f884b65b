// What a rule can be broken down by, besides time: who, their categories, and the attributes that `--by` names.
import type { Standing } from "../../analysis/state/membership.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import { detached } from "../../source/detached.js";
import type { HistoryEvent } from "../../source/event.js";
import { checkMemory } from "../../source/memory.js";

/** Of a duty when it opened, or of an event that a `never` judged. */
export interface Traits {
  /** The holder, or if there is none, the event's subject. */
  readonly person: string | null;
  /** Those that the person was directly in. */
  readonly categories: readonly string[];
  readonly attributes: readonly (string | null)[];
}

export interface ChosenAttribute {
  readonly name: string;
  /** Its place in an event's `values`. */
  readonly at: number;
}

/** Numbers each distinct set of traits. */
export class TraitTable {
  readonly all: Traits[] = [];
  private readonly numbers = new Map<string, number>();
  /** For each attribute, its latest value for each resource. Logs often state a case's attributes only on its first event. */
  private readonly latest: Map<string | undefined, string>[];

  constructor(readonly attributes: readonly ChosenAttribute[]) {
    this.latest = attributes.map(() => new Map());
  }

  /** Takes each event, before any question about it. */
  see(event: HistoryEvent): void {
    this.attributes.forEach(({ at }, which) => {
      const value = textAt(event, at);
      if (value === undefined) return;
      this.latest[which]?.set(event.resource && detached(event.resource), detached(value));
      checkMemory("the values of --by");
    });
  }

  unseenAttributes(): string[] {
    return this.attributes.filter((_, which) => this.latest[which]?.size === 0).map(({ name }) => name);
  }

  numberOf(
    person: string | undefined,
    standing: Standing | undefined,
    state: PolicyState,
    event?: HistoryEvent,
  ): number {
    const names = state.names("category");
    const key = JSON.stringify({
      person: person ?? null,
      categories: [...(standing?.direct.keys() ?? [])].map((id) => names.name(id)),
      attributes: this.attributes.map(({ at }, which) => {
        const value =
          event?.resource === undefined ? event && textAt(event, at) : this.latest[which]?.get(event.resource);
        return value ?? null;
      }),
    } satisfies Traits);
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.all.push(JSON.parse(key) as Traits) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }
}

/** A list is one value. */
function textAt({ values, lists }: HistoryEvent, at: number): string | undefined {
  return lists?.[at]?.join(", ") ?? values[at]?.toString();
}
