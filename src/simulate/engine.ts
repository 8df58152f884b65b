// What the two engines have in common. The monitor keeps duties in indexes; the rewriting engine runs the standard rules.
import type { PolicyGraph } from "../analysis/graph/policy-graph.js";
import type { Changes } from "../analysis/state/changes.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import type { Clock } from "../source/event.js";
import type { Span } from "../source/source.js";
import type { Duties } from "./duties.js";
import { Monitor } from "./monitor.js";
import type { Occurrence } from "./occurrence.js";
import { DirectEffects, type EffectTarget } from "./reactions/effect-target.js";
import type { Warnings } from "./records/warnings.js";
import type { Share } from "./share.js";
import type { Store } from "./store/store.js";

/** What an engine works on. If the store has been loaded or rolled back, `duties.all()` are there already. */
export interface RunContext {
  readonly store: Store;
  readonly state: PolicyState;
  readonly clock: Clock;
  readonly duties: Duties;
  readonly warnings: Warnings;
  readonly share: Share | undefined;
  /** An effect changed the policy. */
  changed(effect: Span, wording: () => string): void;
}

/** Works out which duties open and move, and tells `duties`. The order within one step does not matter. */
export interface Tracker {
  /** Opens the duties that need no event, unless they have been issued. */
  start(): void;
  /**
   * Takes an event through the steps of the model. `react`, if any reaction fires, must be called between closing and
   * opening, with every move so far told to `duties`. Returns whether the event was processed, which a user's strategy may fail to do.
   */
  step(occurrence: Occurrence, react: (() => Changes) | undefined): boolean;
  /** Moves only the clock. `react`, if given, must be called once the overdue duties are violated. */
  advance(time: number, react?: () => Changes): void;
}

export interface Engine {
  readonly tracker: Tracker;
  /** Where the effects of reactions are applied. */
  readonly effects: EffectTarget;
  /** Present if events and duties are in it. */
  readonly graph?: PolicyGraph;
  /** Whether anything but a reaction may change the policy. */
  readonly changesPolicy?: boolean;
  /** Writes to `store.graph` whatever only the engine's graph knows. Called before each dump and mark. */
  save?(): void;
  /** After the last event, and the last move of the clock. */
  finish?(): void;
}

/** Called for each new run, and again after each roll back. */
export type EngineMaker = (context: RunContext) => Engine;

/** All that a policy with no `run` effect needs. It leaves the interpreter unloaded. */
export const monitorAlone: EngineMaker = (context) => ({
  tracker: new Monitor(context),
  effects: new DirectEffects(context.state),
});
