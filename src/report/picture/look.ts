// How things look, in every format. Whatever has a colour also has a line or a sign of its own.

import type { Mark, Stroke, Tone } from "./picture.js";

export type Shape = "pentagon" | "triangle" | "square" | "diamond" | "hexagon" | "circle" | "ring" | "box";

export interface Kind {
  readonly shape: Shape;
  readonly one: string;
  readonly many: string;
}

export const KINDS: ReadonlyMap<string, Kind> = new Map<string, Kind>([
  ["P", { shape: "pentagon", one: "principal", many: "principals" }],
  ["C", { shape: "triangle", one: "category", many: "categories" }],
  ["Pr", { shape: "hexagon", one: "action on a resource", many: "actions on resources" }],
  ["A", { shape: "square", one: "action", many: "actions" }],
  ["R", { shape: "diamond", one: "resource", many: "resources" }],
  ["O", { shape: "hexagon", one: "obligation", many: "obligations" }],
  ["N", { shape: "hexagon", one: "never rule", many: "never rules" }],
  ["G", { shape: "ring", one: "event scheme", many: "event schemes" }],
  ["E", { shape: "circle", one: "event", many: "events" }],
  ["D", { shape: "hexagon", one: "duty", many: "duties" }],
]);

export function kindOf(type: string): Kind {
  return KINDS.get(type) ?? { shape: "box", one: "node", many: "nodes" };
}

export const INK = "#1f2933";
export const FAINT_INK = "#5b6673";
export const GREY = "#8b95a1";
export const GREEN = "#1a8a4a";
export const RED = "#cf2e2e";
const AMBER = "#855700";

export interface Line {
  readonly colour: string;
  readonly width: number;
  readonly dash?: string;
  readonly meaning: string;
}

export const TONES: Readonly<Record<Tone, Line & { readonly fill: string }>> = {
  permission: { fill: "#ffe27a", colour: "#8a6d00", width: 1, meaning: "in permissions" },
  obligation: { fill: "#8db9f5", colour: "#1c4f9c", width: 1.4, dash: "4 2", meaning: "in obligations" },
  both: { fill: "#97dba6", colour: "#1d6b38", width: 2.2, meaning: "in both" },
  neither: { fill: "#ffffff", colour: FAINT_INK, width: 1.2, dash: "1 2.5", meaning: "in neither" },
  now: { fill: "#d8f1ff", colour: "#1c4f9c", width: 3, meaning: "the current event" },
  plain: { fill: "#eef1f5", colour: FAINT_INK, width: 1, meaning: "" },
};

export type Tip = "arrow" | "bar" | "cross" | "circle" | "square";

export const STROKES: Readonly<Record<Stroke, Line & { readonly tip?: Tip }>> = {
  plain: { colour: GREY, width: 1.1, meaning: "" },
  directed: { colour: GREY, width: 1.3, tip: "arrow", meaning: "to the broader, or the later" },
  "permissions-only": { colour: GREY, width: 1.3, dash: "9 3", tip: "arrow", meaning: "in, for permissions only" },
  "obligations-only": { colour: GREY, width: 1.3, dash: "3 3", tip: "arrow", meaning: "in, for obligations only" },
  permit: { colour: GREEN, width: 1.6, tip: "arrow", meaning: "permit" },
  ban: { colour: RED, width: 1.6, dash: "6 3", tip: "bar", meaning: "ban" },
  forbid: { colour: RED, width: 2.2, tip: "cross", meaning: "forbid" },
  opens: { colour: GREEN, width: 1.4, dash: "9 2 2 2", tip: "circle", meaning: "opened by" },
  closes: { colour: RED, width: 1.4, dash: "2 2", tip: "square", meaning: "closed by" },
  cancels: { colour: FAINT_INK, width: 1.4, dash: "9 2 2 2", tip: "cross", meaning: "cancelled by" },
  pauses: { colour: AMBER, width: 1.4, dash: "6 3", tip: "bar", meaning: "paused by" },
  resumes: { colour: AMBER, width: 1.4, dash: "6 3", tip: "arrow", meaning: "resumed by" },
  late: { colour: AMBER, width: 1.4, dash: "6 3", tip: "square", meaning: "done late by" },
  judges: { colour: RED, width: 1.6, tip: "circle", meaning: "judges" },
  past: { colour: FAINT_INK, width: 1.2, dash: "1 3", tip: "arrow", meaning: "looks back at" },
  auxiliary: { colour: "#8a63c9", width: 1.6, dash: "1.5 3", meaning: "auxiliary" },
  partial: { colour: "#b9c1cb", width: 1, dash: "4 3", meaning: "holds for some of a group" },
  "partial-denial": { colour: RED, width: 1, dash: "4 3", tip: "bar", meaning: "denies some of a group" },
  absent: { colour: RED, width: 1.2, dash: "1 4", tip: "cross", meaning: "must be absent" },
};

export const STATUS_COLOURS: ReadonlyMap<string, string> = new Map(
  Object.entries({ violated: RED, invalid: RED, denied: RED, fulfilled: GREEN, pending: AMBER, paused: AMBER }),
);

export const MARKS: Readonly<Record<Mark, Omit<Line, "width">>> = {
  position: { colour: "#7a5ae0", meaning: "in the position" },
  banned: { colour: RED, meaning: "banned" },
  matched: { colour: "#e8790c", meaning: "matched" },
  added: { colour: GREEN, meaning: "added" },
  removed: { colour: RED, dash: "7 4", meaning: "removed" },
  absent: { colour: RED, meaning: "must be absent" },
  answer: { colour: "#e8790c", meaning: "in the answer" },
  path: { colour: "#e8790c", meaning: "explains the answer" },
};
