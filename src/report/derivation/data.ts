// What the page's script is given.

export interface RegionsData {
  readonly position: string;
  readonly banned: string;
}

export interface StateData extends RegionsData {
  /** A place in `pictures`. */
  readonly picture?: number;
}

export interface StepData {
  readonly id: number;
  /** Null at the start. It may be a step that the page leaves out. */
  readonly parent: number | null;
  readonly kind: "rule" | "direct" | "locate" | "test" | "failure" | "success";
  /** A rule's name, or what else happened. */
  readonly name: string;
  /** A few words for the tree. */
  readonly summary: string;
  readonly match: readonly (readonly [name: string, node: string])[];
  readonly parameters: readonly (readonly [name: string, value: string])[];
  readonly place?: string;
  /** A place in `rules`. */
  readonly rule?: number;
  readonly changes: readonly string[];
  readonly before: StateData;
  readonly after: StateData;
  /** Says so if the pictures show only part of the graph. */
  readonly extent?: string;
}

export interface RuleData {
  readonly text: string;
  readonly svg?: string;
}

export interface DerivationData {
  readonly steps: readonly StepData[];
  readonly rules: readonly RuleData[];
  /** As SVG. */
  readonly pictures: readonly string[];
}
