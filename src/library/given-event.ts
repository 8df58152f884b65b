// Turns what a program feeds a monitor into an event, as a reader of logs would.
import type { Policy } from "../compile/policy.js";
import { isUnfinished, LIFECYCLE_ATTRIBUTE } from "../history/lifecycle.js";
import { CbacoError } from "../source/error.js";
import type { Attempt, HistoryEvent, Value } from "../source/event.js";
import { nfc } from "../source/normal-form.js";
import { quoted } from "../source/wording.js";
import { nameFrom } from "./arguments.js";
import type { FeedOptions, PolicyEvent } from "./policy-types.js";

const FIELDS = new Set(["time", "subject", "action", "resource"]);

/** All of an event but its time and its number. */
export function namesAndValues(
  event: PolicyEvent,
  policy: Policy,
  options: FeedOptions = {},
): Omit<HistoryEvent, "time" | "number"> {
  const all = new Map<string, Value>();
  const lists = new Map<string, string[]>();
  const add = (name: string, given: unknown): void => {
    const value = plainValue(given as Single);
    if (typeof value === "object") {
      throw new CbacoError(`the event's ${quoted(name)} must be text, a number, a boolean or a date`);
    }
    if (value !== undefined) all.set(name, value);
  };
  for (const [key, given] of Object.entries(event)) {
    const name = nfc(key);
    if (!Array.isArray(given) || FIELDS.has(name)) add(name, given);
    else {
      for (const [at, item] of given.entries()) add(`${name}.${at}`, item);
      const items = given.flatMap((_, at) => all.get(`${name}.${at}`) ?? []).map(String);
      lists.set(name, items);
    }
  }
  const optional = (field: string): string | undefined =>
    all.has(field) ? nameFrom(all.get(field), field) : undefined;
  return {
    subject: optional("subject"),
    action: nameFrom(all.get("action"), "action"),
    resource: optional("resource"),
    values: policy.eventAttributes.map(({ name }) => all.get(name)),
    lists: lists.size > 0 ? policy.eventAttributes.map(({ name }) => lists.get(name)) : undefined,
    fields: new Map([...all].filter(([name]) => !FIELDS.has(name))),
    attempt: attemptOf(all, options),
  };
}

function attemptOf(attributes: ReadonlyMap<string, Value>, { attempt, attempts }: FeedOptions): Attempt | undefined {
  if (attempts !== undefined && attempts !== "skip" && attempts !== "keep") {
    throw new CbacoError('`attempts` must be "skip" or "keep"');
  }
  const marked = isUnfinished(attributes.get(LIFECYCLE_ATTRIBUTE));
  if (attempts === "keep" || !(attempt ?? marked)) return undefined;
  return { marks: marked ? [LIFECYCLE_ATTRIBUTE] : [], skipped: attempts === "skip" };
}

type Single = Value | Date | null | undefined;

/** Empty text is missing, as in a history file. */
export function plainValue(given: Single): Value | undefined {
  if (given instanceof Date) return given.toJSON() ?? String(given);
  return typeof given === "string" ? nfc(given) || undefined : (given ?? undefined);
}
