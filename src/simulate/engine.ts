import type { PolicyGraph } from "../analysis/graph/policy-graph.js";
import type { Span } from "../source/source.js";
import type { Desk, Tracker } from "./duty.js";
import { Monitor } from "./monitor/monitor.js";
import type { Firing } from "./reactions/firing.js";
import type { Warnings } from "./records/warnings.js";

/** What an engine works on, and where it tells what the reactions did. */
export interface Workshop extends Desk {
  readonly warnings: Warnings;
  /** An effect changed the policy. */
  changed(effect: Span, wording: () => string): void;
}

/** What runs a history: a tracker for the duties, and the interpreter for the reactions. */
export interface Engine {
  readonly tracker: Tracker;
  /** Present if the policy has reactions. */
  react?(firings: readonly Firing[], event: number): void;
  /** Present if events and duties are in it. */
  readonly graph?: PolicyGraph;
  /** Whether anything but a reaction may change the policy. */
  readonly changesPolicy?: boolean;
  /** After the last event, and the last move of the clock. */
  finish?(): void;
}

/** Called again whenever a history must be read again from its start. */
export type EngineMaker = (workshop: Workshop) => Engine;

/** All that a policy with no reactions needs. It leaves the interpreter unloaded. */
export const monitorAlone: EngineMaker = (workshop) => ({ tracker: new Monitor(workshop) });
