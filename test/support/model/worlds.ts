import fc from "fast-check";

// A world is a small policy as plain data, and a history. A name that ends in `*` is a pattern, and `${x}` is a hole.

export const CATEGORIES = ["c0", "c1", "c2", "c3", "c4"];
export const PRINCIPALS = ["p0", "p1", "p2", "s-*", "s-1", "s-2*"];
export const ACTIONS = ["a0", "a1", "a2", "b*"];
export const RESOURCES = ["r0", "r1", "g", "d/*", "d/1*", "d/1", "d/12", "d/2/*"];
export const FAMILY = "f/${x}";

const SUBJECTS = ["p0", "p1", "p2", "p0", "p1", "s-1", "s-7", "s-23", "new"];
const KEYS = ["1", "2", "12"];

export const worlds = fc.noBias(fc.integer()).map(worldOf);

export function worldOf(seed: number) {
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

const word = (name) => (/^(_|\$\w+)$/.test(name) ? name : JSON.stringify(name));
const words = (names) => names.map(word).join(", ");
const referenceText = ({ scheme, values }) => `${scheme}(${words(values)})`;
const accessText = ({ action, resource }) => `${word(action)} ${word(resource)}`;
const grantText = (grant) => `${grant.kind} ${word(grant.category)} to ${accessText(grant)}`;

function schemeText({ name, subject, action, resource, where, general, due }) {
  const tests = [
    subject !== "$w" && "whom == $w",
    !resource.includes("${x}") && "key == $x",
    due && "due == $t",
    where,
  ].filter(Boolean);
  const head = `event ${name}($w, $x${due ? ", $t" : ""})${general ? " in any-event($w, $x)" : ""}`;
  return `${head} = ${word(subject)} ${accessText({ action, resource })}${tests.length ? ` where ${tests.join(" and ")}` : ""}`;
}

function obligationText(each) {
  const parts = [
    `obligation ${each.name}:`,
    each.any && "any",
    `[${words(each.categories)}]`,
    each.except && "except $w",
    `must ${accessText(each)}`,
    each.after && `after ${referenceText(each.after)}`,
    each.before && `before ${referenceText(each.before)}`,
    each.within !== undefined && `within ${each.within}s`,
    each.by && "by $t",
  ];
  return parts.filter(Boolean).join(" ");
}

function effectText(each) {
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
        `on ${granted ? "granted " : ""}${referenceText(trigger)} {\n${effects.map((each) => `  ${effectText(each)}\n`).join("")}}`,
    ),
  ];
  return `${lines.join("\n")}\n`;
}
