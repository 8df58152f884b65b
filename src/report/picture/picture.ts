// A picture as plain data, which each format then draws.

import type { Key } from "../../portgraph/elements.js";

/** The part of the policy that a node belongs to. `now` is the current event, and `plain` a node of no policy. */
export type Tone = "permission" | "obligation" | "both" | "neither" | "now" | "plain";

export type Stroke =
  | "plain"
  | "directed"
  | "permissions-only"
  | "obligations-only"
  | "permit"
  | "ban"
  | "forbid"
  | "opens"
  | "closes"
  | "cancels"
  | "pauses"
  | "resumes"
  | "late"
  | "judges"
  | "past"
  | "auxiliary"
  | "partial"
  | "partial-denial"
  | "absent";

/** What a step of a derivation, a rule or a query has to do with a node or an edge. */
export type Mark = "position" | "banned" | "matched" | "added" | "removed" | "absent" | "answer" | "path";

export interface PictureNode {
  /** Safe in any format. The node's group in the SVG has it as `data-id`. */
  readonly id: string;
  readonly type: string;
  /** Already cut to fit. */
  readonly label: readonly string[];
  /** Smaller lines under the label. */
  readonly detail: readonly string[];
  /** A last line that stands out: a duty's state, or an event that was denied. */
  readonly status?: string;
  readonly tooltip: string;
  readonly tone: Tone;
  /** Its `viewColor` as `#rrggbb`, which fills it. */
  readonly colour?: string;
  /** The nodes of the graph that it stands for: several if it is folded. */
  readonly members: readonly Key[];
  readonly marks?: readonly Mark[];
}

export interface PictureEnd {
  readonly node: string;
  readonly port: string;
}

export interface PictureEdge {
  /** The edge's group in the SVG has it as `data-id`. */
  readonly id: string;
  readonly type: string;
  readonly from: PictureEnd;
  readonly to: PictureEnd;
  readonly stroke: Stroke;
  /** Its `viewColor` as `#rrggbb`. */
  readonly colour?: string;
  readonly tooltip: string;
  /** The edges of the graph that it stands for. */
  readonly members: readonly Key[];
  readonly marks?: readonly Mark[];
}

/** What to draw, as plain data with no coordinates. */
export interface Picture {
  readonly nodes: readonly PictureNode[];
  readonly edges: readonly PictureEdge[];
  /** Sentences that say what was folded or left out. */
  readonly notes: readonly string[];
}
