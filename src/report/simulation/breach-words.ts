// Says why an event is a breach: the result of each look-back in its rule, with the events behind it.
import { narrowed } from "../../compile/form.js";
import type { Window } from "../../compile/period.js";
import type { LookBack, Policy, Reference, Scheme } from "../../compile/policy.js";
import type { Breach, LookBackResult } from "../../simulate/records/records.js";
import type { Value } from "../../source/event.js";
import { textOf } from "../../source/source.js";
import { counted, figure, listed } from "../../source/wording.js";
import { durationWords } from "./wording.js";

const UNIT_NAMES: Readonly<Record<string, string>> = { d: "day", h: "hour", m: "minute", s: "second" };

/** One sentence for each look-back, such as "ana withdrew 2,150 in 7 days, in events 2, 5 and 8". */
export function breachReasons(policy: Policy, { lookBacks }: Breach): string[] {
  return lookBacks.map((result) => `${findingWords(policy, result)}${eventsWords(result)}`);
}

function findingWords(policy: Policy, result: LookBackResult): string {
  const { lookBack, value } = result;
  const { kind, scheme } = lookBack;
  const call = referenceWords(policy, scheme, result);
  const deed = deedWords(policy, result);
  const scope = scopeWords(policy, result);
  const variable = `$${lookBack.variables[lookBack.value ?? 0]}`;
  if (kind === "earlier") return `there was ${value ? "an" : "no"} earlier ${call}${scope}`;
  if (kind === "last") {
    return value === undefined
      ? `there was no earlier ${call}${scope}`
      : `${variable} was ${value} in the last ${call}${scope}`;
  }
  if (kind === "sum") return `${deed ?? `${call} came to`} ${amountWords(value)}${scope}`;
  if (kind === "count")
    return `${deed ?? `${call} happened`} ${value === 1 ? "once" : counted(Number(value), "time")}${scope}`;
  return `${call} had ${counted(Number(value), "value", "different values")} of ${variable}${scope}`;
}

/** "ana withdrew", if all that is known of the events is their subject. */
export function deedWords(policy: Policy, { lookBack, outer }: LookBackResult): string | undefined {
  const { name, pattern } = policy.schemes[lookBack.scheme.scheme] as Scheme;
  const subject = pattern?.subject && "form" in pattern.subject ? pattern.subject.form : undefined;
  const known = lookBack.scheme.arguments.map((form) => form && narrowed(form, outer));
  const given = known.filter((form) => form && form.literals.join("") !== "");
  const [who] = given;
  const isSubject = subject?.literals.join("") === "" && known[subject.slots[0] as number] === who;
  return given.length === 1 && who?.slots.length === 0 && isSubject ? `${who.literals[0]} ${name}` : undefined;
}

/** A reference with the values of the outer variables written in. */
function referenceWords(policy: Policy, reference: Reference, { lookBack, outer }: LookBackResult): string {
  const values = reference.arguments.map((form) => {
    if (!form) return "_";
    const { literals, slots } = narrowed(form, outer);
    return literals.reduce((text, literal, at) => `${text}$${lookBack.variables[slots[at - 1] as number]}${literal}`);
  });
  return `${policy.schemes[reference.scheme]?.name}${values.length > 0 ? `(${values.join(", ")})` : ""}`;
}

function scopeWords(policy: Policy, result: LookBackResult): string {
  const { window, since, span }: LookBack = result.lookBack;
  return [
    window ? windowWords(window) : "",
    since ? ` since the last ${referenceWords(policy, since, result)}` : "",
    span.where ? ` where ${textOf(span.where).replace(/\s+/g, " ")}` : "",
  ].join("");
}

function windowWords(window: Window): string {
  if (window.kind === "range") return ` from ${durationWords(window.from)} to ${durationWords(window.to)} before`;
  const spelt = textOf(window.span).replace(/^(\d+)([dhms])\b/, (_, count, unit) =>
    counted(Number(count), UNIT_NAMES[unit] as string),
  );
  return ` in ${spelt}`;
}

export function amountWords(value: Value | undefined): string {
  return String(value).replace(/^(-?)(\d{4,15})(?=\.|$)/, (_, sign, digits) => `${sign}${figure(Number(digits))}`);
}

export function eventsWords({ events, count }: LookBackResult): string {
  if (events.length === 0) return "";
  const numbers = `${events.length === 1 ? "event" : "events"} ${listed(events.map(String), events.length)}`;
  return count > events.length && events.length > 1 ? `, the last in ${numbers}` : `, in ${numbers}`;
}
