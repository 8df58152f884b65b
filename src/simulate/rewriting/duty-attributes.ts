import type { Obligation } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { quoted } from "../../source/wording.js";
import { Duty } from "../duty.js";
import { STATE_NAMES } from "../duty-states.js";

/** What a duty is. Only its `state` and its `deadline` change. */
export const FIXED_ATTRIBUTES = ["obligation", "holder", "action", "resource", "pattern", "except", "families"];

const STATES: readonly unknown[] = [...STATE_NAMES, "invalid"];
/** The furthest that a date can be from 1970, in microseconds. */
const FURTHEST = 8.64e18;
const NO_FAMILIES: readonly string[] = [];

/** What keeps a `D` node from being a duty of the obligation that it names, as the end of a sentence. */
export function dutyFault(node: Node, obligation: Obligation | undefined): string | undefined {
  if (!obligation) return "needs the name of one of the policy's obligations as its `obligation`";
  if (!STATES.includes(node.get("state"))) return 'needs a `state` of "pending", "fulfilled" or "violated"';
  const resource = node.get("resource");
  if (typeof resource !== "string") return "needs text as its `resource`";
  if (obligation.resource.pattern && !resource.endsWith("*")) {
    return `needs a pattern as its \`resource\`, as ${quoted(obligation.name)} has`;
  }
  const holder = node.get("holder");
  if (obligation.holders === "any") {
    if (holder !== undefined) return `has a \`holder\`, though ${quoted(obligation.name)} is for \`any\` member`;
    if (!familiesIn(node.get("families"))) return 'needs a list of names as its `families`, such as "[]"';
  } else if (typeof holder !== "string") return "needs text as its `holder`";
  const deadline = node.get("deadline");
  const isTime = deadline === undefined || (typeof deadline === "number" && Math.abs(deadline) <= FURTHEST);
  return isTime ? undefined : "needs a time in microseconds as its `deadline`";
}

export function deadlineIn(node: Node): number {
  return Math.round((node.get("deadline") as number | undefined) ?? Infinity);
}

/** The node must have no fault. */
export function dutyIn(node: Node, obligation: Obligation): Duty {
  const resource = node.get("resource") as string;
  const text = (name: string): string | undefined => node.get(name)?.toString();
  return new Duty(
    obligation,
    text("holder"),
    obligation.resource.pattern ? resource.slice(0, -1) : resource,
    deadlineIn(node),
    text("except"),
    (obligation.holders === "any" && familiesIn(node.get("families"))) || NO_FAMILIES,
    text("closing") ?? "",
  );
}

function familiesIn(value: Value | undefined): readonly string[] | undefined {
  if (value === "[]") return NO_FAMILIES;
  try {
    const names: unknown = JSON.parse(String(value));
    return Array.isArray(names) && names.every((name) => typeof name === "string") ? names : undefined;
  } catch {
    return undefined;
  }
}
