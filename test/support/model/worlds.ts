import fc from "fast-check";
import { textOf } from "./world-text.js";

// A world is a small policy as plain data, and a history. A name that ends in `*` is a pattern, and `${x}` is a hole.

export const CATEGORIES = ["c0", "c1", "c2", "c3", "c4"];
export const PRINCIPALS = ["p0", "p1", "p2", "s-*", "s-1", "s-2*"];
export const ACTIONS = ["a0", "a1", "a2", "b*"];
export const RESOURCES = ["r0", "r1", "g", "d/*", "d/1*", "d/1", "d/12", "d/2/*"];
export const FAMILY = "f/${x}";

const SUBJECTS = ["p0", "p1", "p2", "p0", "p1", "s-1", "s-7", "s-23", "new"];
const KEYS = ["1", "2", "12"];

export const worlds = fc.noBias(fc.integer()).map(worldOf);

export function randomFrom(seed: number) {
  let bits = seed;
  const random = () => {
    bits = (bits + 0x9e3779b9) | 0;
    const mixed = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  };
  const chance = (odds) => random() < odds;
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (least, most, make) =>
    Array.from({ length: least + Math.floor(random() * (most - least + 1)) }, (_, i) => make(i));
  return { chance, pick, some };
}

export function worldOf(seed: number) {
  const { chance, pick, some } = randomFrom(seed);
  const kind = () => pick(["permit", "permit", "permit", "permit", "permit", "permit", "ban", "forbid"]);
  const anyCategory = () => pick([...CATEGORIES, FAMILY]);
  const openResource = () => pick([...RESOURCES, "d/${x}", "d/${x}", "d/${x}/*", "d/${x}*"]);
  const grant = (category, resource) => ({ kind: kind(), category, action: pick(ACTIONS), resource });

  const schemes = some(2, chance(0.2) ? 11 : 3, (i) => ({
    name: `e${i}`,
    // `$w` comes from the subject or else from the attribute `whom`, and `$x` from the resource or else from `key`.
    subject: pick(["$w", "$w", "$w", "$w", "$w", "_", "_", "s-*", "p0"]),
    action: pick(["_", "a0", "a1", ...ACTIONS]),
    resource: pick(["d/${x}", "d/${x}", "d/${x}", "_", "_", "_", "g", "d/*", "r0"]),
    where: pick([
      undefined,
      undefined,
      undefined,
      "level >= 2",
      "level != 1",
      'not level == "1"',
      "$w in c0",
      'key == "1"',
    ]),
    general: chance(0.4),
    due: chance(0.2),
  }));
  const reference = (who, key) => {
    const scheme = pick([...schemes, { name: "any-event" }]);
    return { scheme: scheme.name, values: [who, key, ...(scheme.due ? [key === "$x" ? "$t" : "_"] : [])] };
  };
  const obligation = (i) => {
    const any = chance(0.3);
    const after = chance(0.8) ? reference(any ? "$w" : pick(["$self", "$self", "_", "p0"]), "$x") : undefined;
    const before = chance(0.4)
      ? reference(any ? "_" : pick(["$self", "_"]), pick(after ? ["$x", "_"] : ["_", "1"]))
      : undefined;
    if (before) before.values = before.values.map((value) => (value === "$t" ? "_" : value));
    const by = after?.values.length === 3;
    return {
      name: `o${i}`,
      any,
      except: any && after && chance(0.6),
      categories: [...new Set(some(1, 2, () => (after ? anyCategory() : pick(CATEGORIES))))],
      action: pick(ACTIONS),
      resource: after ? openResource() : pick(RESOURCES),
      after,
      before,
      by,
      within: after && !by && chance(0.6) ? pick([0, 2, 5, 20]) : undefined,
    };
  };
  const obligations = some(1, 3, obligation);
  // Left to chance, few grants would concern a duty.
  const aboutDuty = () => {
    const { categories, action, resource } = pick(obligations);
    const category = pick(categories);
    return {
      kind: kind(),
      category,
      action,
      resource: resource.includes("$") && category !== FAMILY ? "d/*" : resource,
    };
  };
  const anyGrant = () => (chance(0.2) ? grant(FAMILY, openResource()) : grant(pick(CATEGORIES), pick(RESOURCES)));
  const grants = some(2, 9, () => (chance(0.4) ? aboutDuty() : anyGrant()));
  const who = () => pick(["$w", "$w", "$w", "p1", "s-*"]);
  const effect = () =>
    pick([
      () => ({ effect: "assign", who: who(), category: anyCategory() }),
      () => ({ effect: "assign", who: who(), category: anyCategory() }),
      () => ({ effect: "unassign", who: who(), category: pick([...CATEGORIES, FAMILY, "_"]) }),
      () => ({ effect: pick(["assign", "unassign"]), who: "$w", category: aboutDuty().category }),
      () => ({ effect: "set", who: who(), years: pick([0, 5, 10]) }),
      () => ({ effect: "grant", ...grant(anyCategory(), openResource()) }),
      () => ({ effect: pick(["grant", "revoke"]), ...aboutDuty() }),
      () => ({ effect: pick(["grant", "revoke"]), ...pick(grants) }),
    ])();
  const access = () => ({ action: pick(ACTIONS), resource: pick(RESOURCES) });
  const claim = () =>
    pick([
      () => ({ claim: pick(["can", "cannot"]), principal: pick(PRINCIPALS), ...access() }),
      () => ({ claim: "only", category: pick(CATEGORIES), ...access() }),
      () => ({ claim: "nobody-can", accesses: some(1, 2, access) }),
      () => ({ claim: "nobody-in", categories: [pick(CATEGORIES), pick(CATEGORIES)] }),
      () => ({ claim: "at-most", limit: pick([0, 1, 2]), category: pick(CATEGORIES) }),
    ])();

  const only = () => pick([undefined, undefined, undefined, "permissions", "obligations"]);
  const policy = {
    inclusions: [
      ...some(0, 5, () => ({ from: pick(CATEGORIES), to: pick(CATEGORIES), only: only() })),
      ...some(0, 1, () => ({ from: FAMILY, to: pick(CATEGORIES), only: only() })),
    ],
    actionGroups: some(0, 2, () => [pick(ACTIONS), pick(ACTIONS)]),
    resourceGroups: some(0, 3, () => [pick(RESOURCES), pick(RESOURCES)]),
    assignments: some(3, 10, () => [pick(PRINCIPALS), pick([...CATEGORIES, ...CATEGORIES, "f/1"])]),
    years: Object.fromEntries(some(0, 3, () => [pick(PRINCIPALS), pick([0, 5, 10])])),
    whens: some(0, 2, () => ({ category: pick(CATEGORIES), negated: chance(0.2), years: pick([5, 10]) })),
    grants,
    schemes,
    obligations,
    reactions: chance(0.3)
      ? []
      : some(1, 4, () => ({ granted: chance(0.2), trigger: reference("$w", "$x"), effects: some(1, 3, effect) })),
    claims: some(0, 3, claim),
  };
  let time = 0;
  const sometimes = (odds, value) => (chance(odds) ? value : undefined);
  const events = some(5, 30, () => {
    time += pick([0, 1, 1, 3]);
    return {
      time,
      subject: sometimes(0.95, pick(SUBJECTS)),
      action: pick(["a0", "a1", "a2", "a0", "a1", "a2", "b1", "unknown"]),
      resource: sometimes(
        0.95,
        pick(["r0", "r1", "g", "d/1", "d/1", "d/2", "d/2", "d/12", "d/13", "d/2/5", "d/1/5", "elsewhere"]),
      ),
      whom: sometimes(0.9, pick(SUBJECTS)),
      key: sometimes(0.9, pick(KEYS)),
      level: sometimes(0.7, pick([1, 2, "3", "high"])),
      due: sometimes(0.9, pick([time - 1, time, time + 4, time + 4, "soon"])),
    };
  });
  return { seed, policy, text: textOf(policy), events, now: time + pick([0, 0, 3, 30]) };
}
