// A random policy, the same after a small random edit, and histories to replay under both.
import fc from "fast-check";
import { compiled } from "../policy.js";
import { ruleWorldOf } from "./rule-worlds.js";
import { textOf } from "./world-text.js";
import { worldOf } from "./worlds.js";

/** Statements that no world has: new names, attributes that only matter together, and rules over the past. */
const EXTRAS = [
  "principal new",
  'principal "s-7"',
  'principal "s-23" in c1',
  "principal p0 with rank = 2",
  "category c3 when years >= 5 and rank == 2",
  'category "f/2" in c2',
  'permit "f/2" to a0 r0',
  'ban "f/12" to a1 "d/*"',
  "action unknown in a1",
  "resource elsewhere in g",
  'resource r1 in "d/13"',
  'never extra: any-event($w, _) where $w in c2 unless key matches "1*"',
  'on violated o0 { revoke permit c1 to a0 "d/*" }',
  "on any-event($w, _) { assign $w to c4 for 3s }",
  "category between in c0\ncategory c1 in between",
];

export const editedWorlds = fc
  .noBias(fc.tuple(fc.integer(), fc.integer(), fc.array(fc.nat(), { minLength: 12, maxLength: 12 })))
  .map(([seed, otherSeed, dice]) => {
    const pick = (items) => items[dice.pop() % items.length];
    const make = seed % 2 === 0 ? worldOf : ruleWorldOf;
    const [{ policy, zone }, { policy: other }] = [make(seed), make(otherSeed)];
    const common = `${pick(EXTRAS)}\n${pick(EXTRAS)}\n`;
    // The edges come up more often than the rules, any change to which is plainly a difference.
    const edges = ["assignments", "grants", "inclusions", "actionGroups", "resourceGroups"];
    const list = pick([...edges, ...edges, ...Object.keys(policy).filter((key) => Array.isArray(policy[key]))]);
    const [gone, fresh] = [pick(policy[list]), pick(other[list])];
    const rest = policy[list].filter((each) => each !== gone);
    const changed = (items) => textOf({ ...policy, [list]: items.filter(Boolean) });
    const field = pick(Object.keys(gone ?? {}).filter((key) => fresh?.[key] !== undefined && key !== "claim"));
    const edit = pick([
      () => changed(rest),
      () => changed([...policy[list], fresh]),
      () => changed([...rest, fresh]),
      () => changed([...rest, gone]),
      () => changed([...rest, field && Object.assign(structuredClone(gone), { [field]: fresh[field] })]),
      () => textOf({ ...policy, years: { ...policy.years, ...other.years } }),
      () => textOf({ ...policy, calendar: policy.calendar && (other.calendar ?? policy.calendar) }),
      () => `${textOf(policy)}${pick(EXTRAS)}\n`,
    ]);
    // A policy with calendars needs histories with dates.
    const histories = () =>
      Array.from({ length: 12 }, (_, at) => make(seed + at))
        .filter((world) => !world.zone === !zone)
        .slice(0, 5);
    return { old: textOf(policy) + common, now: edit() + common, histories };
  })
  .filter(({ old, now }) => [old, now].every((text) => compiled(text).diagnostics.length === 0));
