// The stored format of a trace.

import type { Key, RegionName } from "../../portgraph/elements.js";
import type { EdgeJson, NodeJson } from "../../portgraph/graph-json.js";
import type { Value } from "../../portgraph/value.js";
import type { Place } from "../../source/source.js";

export const TRACE_FORMAT = "cbaco-trace";
export const TRACE_VERSION = 1;

/** A value of null removes the attribute. */
export type Change =
  | { readonly op: "addNode"; readonly node: NodeJson }
  | { readonly op: "addEdge"; readonly edge: EdgeJson }
  | { readonly op: "addPort"; readonly node: Key; readonly port: string }
  | { readonly op: "removeNode"; readonly node: Key }
  | { readonly op: "removeEdge"; readonly edge: Key }
  | { readonly op: "setNode"; readonly node: Key; readonly attribute: string; readonly value: Value | null }
  | {
      readonly op: "setPort";
      readonly node: Key;
      readonly port: string;
      readonly attribute: string;
      readonly value: Value | null;
    }
  | { readonly op: "setEdge"; readonly edge: Key; readonly attribute: string; readonly value: Value | null }
  /** The region becomes these nodes, or with `allBut` every other. */
  | { readonly op: "locate"; readonly region: RegionName; readonly allBut: boolean; readonly nodes: readonly Key[] }
  | { readonly op: "enter" | "leave"; readonly region: RegionName; readonly node: Key };

export interface MatchJson {
  /** By their names in the rule. */
  readonly nodes: Readonly<Record<string, Key>>;
  /** In the order of the rule. */
  readonly edges: readonly Key[];
  readonly parameters?: Readonly<Record<string, Value | null>>;
}

export type StepDetail =
  /** `definition` is the rule's place in the trace's `rules`. */
  | { readonly kind: "rule"; readonly rule: string; readonly definition: number; readonly match: MatchJson }
  /** Changes that no rule made: those of an `update` function, or of the program between runs. */
  | { readonly kind: "direct"; readonly by?: string }
  | { readonly kind: "setPos" | "setBan" }
  /** The end of a branch that was undone: an attempt that failed, or a test that succeeded. */
  | { readonly kind: "fail" | "test" }
  | { readonly kind: "result"; readonly status: "id" | "fail" };

/** A node of the derivation tree. Steps come depth first, and a step's id is its place among them. */
export type Step = StepDetail & {
  readonly id: number;
  /** Null for a step from the initial graph. */
  readonly parent: number | null;
  readonly at?: Place;
  readonly changes: readonly Change[];
};

export interface RuleJson {
  readonly name: string;
  readonly at: Place;
  readonly text: string;
}
