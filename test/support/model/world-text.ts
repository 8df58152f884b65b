// Writes the policy of a world in the policy language.
import { ACTIONS, CATEGORIES, FAMILY, PRINCIPALS, RESOURCES } from "./worlds.js";

const word = (name) => (/^(_|\$\w+)$/.test(name) ? name : JSON.stringify(name));
const words = (names) => names.map(word).join(", ");
const referenceText = ({ scheme, values }) => `${scheme}(${words(values)})`;
const accessText = ({ action, resource }) => `${word(action)} ${word(resource)}`;
const blockText = (lines) => `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
const grantText = (grant) => `${grant.kind} ${word(grant.category)} to ${accessText(grant)}`;

function periodText(period) {
  if (typeof period === "number") return `${period}s`;
  if (period.to !== undefined) return `${period.from}s to ${period.to}s`;
  return `${period.unit ? `${period.count} ${period.unit}` : `${period.seconds}s`}${period.calendar ? " in office" : ""}`;
}

function calendarText({ zone, open, closed }) {
  const lines = [
    zone && `zone "${zone}"`,
    ...open.map(({ days, from, to }) => `open [${days}] "${from}" to "${to}"`),
    closed.length > 0 && `closed ${words(closed)}`,
  ];
  return `calendar office ${blockText(lines.filter(Boolean))}`;
}

function conditionText(condition) {
  if (typeof condition === "string") return condition;
  const { not, and, or, function: name, reference, window, since, where, comparator, other, mirrored } = condition;
  if (not) return `not ${conditionText(not)}`;
  if (and || or) return `(${(and ?? or).map(conditionText).join(and ? " and " : " or ")})`;
  const parts = [
    name !== "earlier" && name !== "count" && "$value of",
    referenceText(reference),
    window !== undefined && `within ${periodText(window)}`,
    since && `since ${referenceText(since)}`,
    where && `where ${where}`,
  ];
  const text = `${name}(${parts.filter(Boolean).join(" ")})`;
  if (name === "earlier") return text;
  return mirrored
    ? `${other} ${{ ">=": "<=", "<": ">" }[comparator] ?? comparator} ${text}`
    : `${text} ${comparator} ${other}`;
}

function neverText({ name, trigger, where, unless }) {
  const conditions = [where && `where ${conditionText(where)}`, unless && `unless ${conditionText(unless)}`];
  return [`never ${name}: ${referenceText(trigger)}`, ...conditions.filter(Boolean)].join("\n  ");
}

function schemeText({ name, subject, action, resource, where, general, due }) {
  const tests = [
    subject !== "$w" && "whom == $w",
    !resource.includes("${x}") && "key == $x",
    due && "due == $t",
    where && conditionText(where),
  ].filter(Boolean);
  const head = `event ${name}($w, $x${due ? ", $t" : ""})${general ? " in any-event($w, $x)" : ""}`;
  return `${head} = ${word(subject)} ${accessText({ action, resource })}${tests.length ? ` where ${tests.join(" and ")}` : ""}`;
}

function obligationText(each) {
  const parts = [
    `obligation ${each.name}:`,
    each.any && "any",
    each.anyone ? "anyone" : `[${words(each.categories)}]`,
    each.except && "except $w",
    `must ${accessText(each)}`,
    each.where && `where ${conditionText(each.where)}`,
  ];
  const clauses = [
    each.after && `after ${referenceText(each.after)}`,
    each.before && `before ${referenceText(each.before)}`,
    each.unless && `unless ${referenceText(each.unless)}`,
    each.paused && `paused from ${referenceText(each.paused.from)} until ${referenceText(each.paused.until)}`,
    each.within !== undefined && `within ${periodText(each.within)}`,
    each.by && "by $t",
  ];
  return [...parts, ...(each.clausesReversed ? clauses.reverse() : clauses)].filter(Boolean).join(" ");
}

function effectText(each) {
  if (each.for !== undefined) return `${effectText({ ...each, for: undefined })} for ${periodText(each.for)}`;
  if (each.effect === "assign") return `assign ${word(each.who)} to ${word(each.category)}`;
  if (each.effect === "unassign") return `unassign ${word(each.who)} from ${word(each.category)}`;
  if (each.effect === "set") return `set ${word(each.who)}.years = ${each.years}`;
  return `${each.effect === "revoke" ? "revoke " : ""}${grantText(each)}`;
}

function claimText(each) {
  if (each.principal) return `${word(each.principal)} ${each.claim} ${accessText(each)}`;
  if (each.claim === "only") return `only ${each.category} can ${accessText(each)}`;
  if (each.claim === "nobody-can") return `nobody can ${each.accesses.map(accessText).join(" and ")}`;
  return each.claim === "nobody-in"
    ? `nobody in ${each.categories.join(" and ")}`
    : `at most ${each.limit} in ${each.category}`;
}

/** The assertions come first, so that the one with index `i` is on line `i + 1`. */
export function textOf(policy) {
  const lines = [
    ...policy.claims.map((claim) => `assert ${claimText(claim)}`),
    `action ${words(ACTIONS)}`,
    `resource ${words(RESOURCES)}`,
    `category ${words([...CATEGORIES, FAMILY])}`,
    `principal ${words(PRINCIPALS)}`,
    ...policy.inclusions.map(({ from, to, only }) => `category ${word(from)} in ${to}${only ? ` for ${only}` : ""}`),
    ...policy.actionGroups.map(([from, to]) => `action ${word(from)} in ${word(to)}`),
    ...policy.resourceGroups.map(([from, to]) => `resource ${word(from)} in ${word(to)}`),
    ...policy.assignments.map(([from, to]) => `principal ${word(from)} in ${word(to)}`),
    ...Object.entries(policy.years).map(([who, years]) => `principal ${word(who)} with years = ${years}`),
    ...policy.whens.map(
      ({ category, negated, years }) => `category ${category} when ${negated ? "not " : ""}years >= ${years}`,
    ),
    ...policy.grants.map(grantText),
    "event any-event($w, $x)",
    ...policy.schemes.map(schemeText),
    ...policy.obligations.map(obligationText),
    ...policy.reactions.map(
      ({ granted, trigger, effects }) =>
        `on ${granted ? "granted " : ""}${referenceText(trigger)} ${blockText(effects.map(effectText))}`,
    ),
    ...(policy.sanctions ?? []).map(
      (each) => `on violated ${each.obligation} ${blockText(each.effects.map(effectText))}`,
    ),
    ...(policy.nevers ?? []).map(neverText),
    ...(policy.calendar ? [calendarText(policy.calendar)] : []),
  ];
  return `${lines.join("\n")}\n`;
}
