// Finds the few schemes that an event may match, among thousands.
import { type Binding, type Field, type Needs, needsOf } from "../../analysis/clues/clue.js";
import { ClueIndex } from "../../analysis/clues/clue-index.js";
import type { PolicyState } from "../../analysis/state/policy-state.js";
import type { Scheme, SchemePattern } from "../../compile/policy.js";
import type { HistoryEvent } from "../../source/event.js";

const PLACES = [
  ["subject", "principal"],
  ["action", "action"],
  ["resource", "resource"],
] as const;

interface Located {
  readonly event: HistoryEvent;
  /** The entities of its subject, action and resource. */
  readonly ids: readonly number[];
}

export class SchemeIndex {
  private readonly index: ClueIndex<Located, Scheme>;

  constructor(state: PolicyState, schemes: readonly Scheme[]) {
    this.index = new ClueIndex(schemes, ({ pattern }) => (pattern ? needsOfPattern(state, pattern) : []));
  }

  /** In the order given. They include those for which the event is incomplete, or has a value that cannot be read. */
  candidates(event: HistoryEvent, ids: readonly number[]): readonly Scheme[] {
    return this.index.candidates({ event, ids });
  }
}

function needsOfPattern(state: PolicyState, pattern: SchemePattern): Needs<Located> {
  const needs: Needs<Located> = [];
  const bindings: Binding<Located>[] = [];
  PLACES.forEach(([name, kind], at) => {
    const place = pattern[name];
    if (place && "entities" in place) {
      const field: Field<Located> = {
        name: `${name} entity`,
        read: ({ ids }) => ids[at],
        order: state.entities(kind).order,
      };
      needs.push(place.entities.map((entity) => ({ field, orMissing: false, kind: "under", entity })));
    } else if (place) {
      bindings.push({ field: { name, read: ({ event }) => event[name] }, form: place.form, orMissing: false });
    }
  });
  const attribute = (at: number): Field<Located> => ({
    name: `attribute ${at}`,
    read: ({ event }) => event.values[at],
    isList: ({ event }) => event.lists?.[at] !== undefined,
  });
  return needs.concat(needsOf(pattern.where, attribute, bindings));
}
