// A duty as the attributes of a `D` node, and back.

import type { Values } from "../../compile/form.js";
import type { Obligation, Reference } from "../../compile/policy.js";
import type { Node } from "../../portgraph/elements.js";
import type { Value } from "../../portgraph/value.js";
import { quoted } from "../../source/wording.js";
import { Duty } from "../duty.js";
import { STATE_NAMES } from "../duty-states.js";
import { dutyFor } from "../opening.js";
import { expectedKey } from "../schemes/references.js";

/** What a duty is. Only its state, its deadline and whether it is paused change. */
export const FIXED_ATTRIBUTES = ["obligation", "holder", "action", "resource", "pattern", "except", "families"];

/** The clauses that move a duty: the edge from an event that fits, and the attribute with the values that it needs. */
export const CLAUSES: readonly {
  readonly type: "cancels" | "closes" | "resumes" | "pauses";
  readonly attribute: string;
  readonly byAttempt: boolean;
  of(obligation: Obligation): Reference | undefined;
}[] = [
  { type: "cancels", attribute: "cancelling", byAttempt: false, of: ({ unless }) => unless },
  { type: "closes", attribute: "closing", byAttempt: true, of: ({ before }) => before },
  { type: "resumes", attribute: "resuming", byAttempt: true, of: ({ paused }) => paused?.until },
  { type: "pauses", attribute: "pausing", byAttempt: false, of: ({ paused }) => paused?.from },
];

const STATES: readonly unknown[] = [...STATE_NAMES, "invalid"];
/** The furthest that a date can be from 1970, in microseconds. */
const FURTHEST = 8.64e18;
const NO_FAMILIES: readonly string[] = [];

/** Whether an obligation's duties have no holder. */
export const isShared = ({ holders }: Obligation): boolean => holders === "any" || holders === "anyone";

/** An obligation's templates, filled in for one binding and one holder, as the attributes of an edge. */
export function termsOf(
  obligation: Obligation,
  holder: string | undefined,
  values: Values,
  keepsValues: boolean,
): Map<string, Value> {
  return termsIn(dutyFor(obligation, holder, values.slice(), Infinity, keepsValues));
}

function termsIn({ obligation, resource, holder, except, families, closing, values }: Duty): Map<string, Value> {
  const { pattern } = obligation.resource;
  const terms = new Map<string, Value>().set("resource", pattern ? `${resource}*` : resource).set("pattern", pattern);
  for (const { type, attribute, of } of CLAUSES) {
    const reference = of(obligation);
    if (reference) terms.set(attribute, type === "closes" ? closing : expectedKey(reference, values));
  }
  if (except !== undefined) terms.set("except", except);
  if (holder !== undefined) terms.set("holder", holder);
  if (obligation.holders === "any") terms.set("families", JSON.stringify(families));
  if (obligation.where) terms.set("conditional", true);
  return values.length > 0 ? terms.set("values", JSON.stringify(values)) : terms;
}

/** What the standard rules would have given the node of a duty that is in the store. */
export function attributesOfDuty(duty: Duty, action: string): Map<string, Value> {
  const { obligation, holder, state, deadline, paused } = duty;
  const terms = termsIn(duty);
  const attributes = new Map<string, Value>([
    ["ent", `(${holder ?? obligation.holders}, ${action}, ${terms.get("resource")})`],
    ["state", state],
    ["obligation", obligation.name],
    ["action", action],
    ...terms,
  ]);
  if (deadline !== Infinity) attributes.set("deadline", deadline);
  if (paused) attributes.set("pausedAt", paused.at);
  return state === "violated" ? attributes.set("awaitsLate", true) : attributes;
}

/** What keeps a `D` node from being a duty of the obligation that it names, as the end of a sentence. */
export function dutyFault(node: Node, obligation: Obligation | undefined): string | undefined {
  if (!obligation) return "needs the name of one of the policy's obligations as its `obligation`";
  if (!STATES.includes(node.get("state")))
    return 'needs a `state` of "pending", "fulfilled", "violated" or "cancelled"';
  const resource = node.get("resource");
  if (typeof resource !== "string") return "needs text as its `resource`";
  if (obligation.resource.pattern && !resource.endsWith("*")) {
    return `needs a pattern as its \`resource\`, as ${quoted(obligation.name)} has`;
  }
  const holder = node.get("holder");
  if (isShared(obligation)) {
    const whom = obligation.holders === "any" ? "`any` member" : "`anyone`";
    if (holder !== undefined) return `has a \`holder\`, though ${quoted(obligation.name)} is for ${whom}`;
  } else if (typeof holder !== "string") return "needs text as its `holder`";
  if (obligation.holders === "any" && !listIn(node.get("families"))?.every((name) => name !== undefined)) {
    return 'needs a list of names as its `families`, such as "[]"';
  }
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
  const duty = new Duty(
    obligation,
    node.get("holder")?.toString(),
    obligation.resource.pattern ? resource.slice(0, -1) : resource,
    deadlineIn(node),
    node.get("except")?.toString(),
    obligation.holders === "any" ? (listIn(node.get("families")) as readonly string[]) : NO_FAMILIES,
    node.get("closing")?.toString() ?? "",
  );
  const values = listIn(node.get("values"));
  if (values) duty.values = values;
  return duty;
}

/** A JSON list of texts, in which null is a missing one. */
function listIn(value: Value | undefined): readonly (string | undefined)[] | undefined {
  if (value === undefined || value === "[]") return value && NO_FAMILIES;
  try {
    const items: unknown = JSON.parse(String(value));
    const areTexts = Array.isArray(items) && items.every((item) => item === null || typeof item === "string");
    return areTexts ? items.map((item) => item ?? undefined) : undefined;
  } catch {
    return undefined;
  }
}
