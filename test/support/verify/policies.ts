// Small random policies for `verify`, and the events that a search with no cleverness tries on them.
import { compiled } from "../policy.js";

const SEED = Number(process.env.CBACO_SEED ?? 2021);

export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) ^ SEED;
  }

  below(limit: number): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) % limit;
  }

  one<Item>(...items: Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** The text, in so many cases of a hundred. */
  maybe(percent: number, text: string): string {
    return this.below(100) < percent ? text : "";
  }

  times(least: number, most: number, make: (index: number) => string): string[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

export interface Sample {
  readonly text: string;
  readonly subjects: readonly string[];
  readonly actions: readonly string[];
  readonly resources: readonly string[];
  readonly attributes: Readonly<Record<string, readonly unknown[]>>;
}

export type Kind = "roles" | "closed" | "open" | "templates" | "timed" | "sanctions";

/** The first that compiles. */
export function randomPolicy(kind: Kind, seed: number): Sample {
  const dice = new Dice(seed);
  for (;;) {
    const sample = kind === "roles" ? roles(dice) : kind === "sanctions" ? sanctions(dice) : general(dice, kind);
    if (compiled(sample.text).diagnostics.length === 0) return sample;
  }
}

/** Role reachability among people who are much alike, where slicing and symmetry do the work. */
function roles(dice: Dice): Sample {
  const people = ["p0", "p1", "p2"];
  const role = () => dice.one("a", "b", "c");
  const count = 4 + dice.below(3);
  const rules = dice.times(count, count, (i) => {
    const tests = dice.times(0, 2, () => `${dice.maybe(45, "not ")}${dice.one("$u", "$u", "$s")} in ${role()}`);
    const effect = () =>
      dice.one(`assign $u to ${role()}`, `assign $u to ${role()}`, `unassign ${dice.one("$u", "$s")} from ${role()}`);
    return `action do${i}
permit ${dice.one("all", "all", role())} to do${i} [${dice.below(4) === 0 ? dice.one(...people) : people}]
event e${i}($s, $u) = $s do${i} $u${tests.length > 0 ? ` where ${tests.join(" and ")}` : ""}
on granted e${i}($s, $u) {\n${dice.times(1, 2, effect).join("\n")}\n}`;
  });
  const text = [
    `category all, a, b, c\nresource ${people}\nprincipal ${people} in all`,
    ...dice.times(0, 2, () => `principal ${dice.one(...people, String(people))} in ${role()}`),
    ...rules,
    `assert nobody in a and b${dice.maybe(70, " and c")}`,
    `assert at most ${dice.one(1, 2, 2)} in ${role()}`,
  ].join("\n");
  return { text, subjects: people, actions: rules.map((_, i) => `do${i}`), resources: people, attributes: {} };
}

/** One event closes many duties, with templates of two holes, and with families whose parents nothing else declares. */
function sanctions(dice: Dice): Sample {
  const isOpen = dice.below(2) === 0;
  const value = () => dice.one("x", "y");
  const who = () => dice.one("p", "q", `$${value()}`);
  const category = () =>
    dice.one("a", "b", `"t/\${${value()}}"`, `"u/\${${value()}}"`, '"${x}-${y}"', '"${x}-${y}"', '"${y}-${x}"');
  const effect = () =>
    dice.one(
      `assign ${who()} to ${category()}`,
      `assign ${dice.one("p", "q")} to ${category()}`,
      `unassign ${who()} from ${dice.one(category(), "a")}`,
      `set ${who()}.${dice.one("k", "l")} = ${dice.one("$x", "$y", '"${x}-${y}"')}`,
      `${dice.one("permit", "forbid", "revoke permit")} ${category()} to use ${dice.one("d", "$x")}`,
    );
  const block = () => `{\n${dice.times(1, 3, effect).join("\n")}\n}`;
  const named = () => dice.one("a", "b", '"p-q"', '"q-p"', '"q-q"');
  const claim = () =>
    dice.one(
      `nobody in ${named()} and ${named()}`,
      `at most 1 in ${named()}`,
      `${dice.one("p", "q")} cannot use ${dice.one("d", "p")}`,
      "nobody can use p and use q",
    );
  const text = [
    'action open, note, close, use\nresource p, q, d\ncategory all, a, b, "p-q", "q-p", "q-q"\nprincipal p, q in all',
    `category "t/\${v}" in "u/\${v}"${dice.one("", " when k == $v", " when k == $v and l == q")}`,
    dice.maybe(30, 'category "u/${v}" in b'),
    dice.maybe(30, `category a when k == ${dice.one("p", '"p-q"')}`),
    `permit "${dice.one("t", "u", "u")}/\${v}" to use ${dice.one("d", "$v")}`,
    dice.maybe(20, 'ban "t/${v}" to use d\npermit "u/${v}" to use d'),
    "permit all to [open, note] [p, q]\npermit all to close d\nevent closed = _ close d",
    ...["open", "note"].map(
      (action) => `event ${action}($x, $y) = ${isOpen ? `_ ${action} p where x == $x and y == $y` : `$x ${action} $y`}`,
    ),
    `obligation o: ${dice.one("anyone", "anyone", "any all", "all")} must close p after open($x, $y) before closed`,
    ...dice.times(1, dice.one(1, 1, 2), () => `on violated o ${block()}`),
    dice.maybe(50, `on granted note($x, $y) ${block()}`),
    dice.maybe(70, "on granted closed { revoke permit all to close d }"),
    ...dice.times(3, 3, () => `assert ${claim()}`),
  ].join("\n");
  const [people, values] = [
    ["p", "q"],
    ["p", "q", "z"],
  ];
  return {
    text,
    subjects: isOpen ? ["p"] : people,
    actions: ["open", "note", "close"],
    resources: [...(isOpen ? ["p"] : people), "d"],
    attributes: { x: values, y: values },
  };
}

function general(dice: Dice, kind: Exclude<Kind, "roles" | "sanctions">): Sample {
  const { one, maybe, times } = {
    one: dice.one.bind(dice),
    maybe: dice.maybe.bind(dice),
    times: dice.times.bind(dice),
  };
  const [isOpen, isTimed] = [
    kind === "open" || kind === "templates" || (kind === "timed" && dice.below(3) === 0),
    kind === "timed",
  ];
  const open = (...items: string[]) => (isOpen ? items : []);
  const timed = (...items: string[]) => (isTimed ? items : []);
  const odd = (...items: string[]) => (kind === "templates" ? items : []);
  const family = one("of/${}", ...odd("${}-of", "of(${})", "${}-of"));
  const doc = one("doc/${}", ...odd("doc/${}/x", "doc/${}.t"));
  const hole = (template: string, name: string) =>
    `"${template.replace("${}", name.startsWith("$") ? `\${${name.slice(1)}}` : name)}"`;
  // With both forms, each new name makes another. A closed policy must have few, and an open one is then dear.
  const style = dice.below(isOpen && dice.below(4) === 0 ? 3 : 2);
  const resourcesFor = (name: string) => [name, hole(doc, name)].filter((_, at) => style === 2 || at === style);
  const action = () => one("x", "y", "z");
  const role = () => one("a", "b", "c", "a", "b", hole(family, "ann"));
  const person = () => one("ann", "bob", ...open('"bot/*"', '"bot/1"'));
  const thing = () =>
    one("ann", "bob", hole(doc, "ann"), "[ann, bob]", ...open('"doc/*"', '"doc/*"', '"*"', '"bot/*"', "docs"));
  const variable = () => one("$s", "$u", "$u");
  const period = () => one("1h", "2h", "3h");
  const schemes = 3;
  const scheme = (first = "$s", second = "$u") => `e${dice.below(schemes)}(${first}, ${second})`;
  const past = (value = one("$u", "_")) =>
    `${scheme(one("$s", "_"), value)}${maybe(50, ` within ${one(period(), period(), "1h to 2h")}`)}${maybe(25, ` since ${scheme(one("$s", "_"), "_")}`)}`;
  const leaf = () =>
    one(
      `${variable()} in ${role()}`,
      `not ${variable()} in ${role()}`,
      `$s in ${hole(family, "$u")}`,
      `$s ${one("==", "!=")} $u`,
      `$u ${one("==", "!=")} ${one("ann", "bob")}`,
      ...open(
        `n ${one(">", "<=", "==", "!=", "<")} ${one(3, 5)}`,
        `not n > 5`,
        `$u == "bot/*"`,
        `tag matches ${one('"t*"', "[ta, u]", "_")}`,
        "not tag matches ta",
      ),
      ...odd('$u < "c"', "$u > $s", '$u matches "${v}/1"'),
      ...timed(
        `${maybe(50, "not ")}earlier(${past()})`,
        `${maybe(50, "not ")}earlier(${past()})`,
        `count(${past()}) ${one(">=", "<", "==")} 2`,
      ),
      ...timed(
        one(
          `distinct($v of ${past("$v")}) >= 2`,
          `last($v of ${past("$v")}) ${one("==", "!=")} $u`,
          `earlier(${scheme("$o", "$u")} where $o != $s)`,
        ),
      ),
    );
  const pattern = () => {
    const tests = times(0, one(1, 2), () => one(leaf(), leaf(), `(${leaf()} or ${leaf()})`));
    const place = one(
      ...resourcesFor("$u"),
      ...resourcesFor("$u"),
      ...open("_", '"doc/*"'),
      ...odd('"doc/${u}/*"', '"${u}/${w}"'),
    );
    if (!/\$\{?u/.test(place)) tests.unshift(one("who == $u", "who == $u", 'who == "bot/${u}"'));
    return `$s ${one(action(), action(), "[x, y]", "_")} ${place}${tests.length > 0 ? ` where ${tests.join(" and ")}` : ""}`;
  };
  const grant = (name: string) =>
    `${one("permit", "permit", "forbid", "ban")} ${one(role(), role(), hole(family, name))} to ${action()} ${one(thing(), ...resourcesFor(name), ...odd(hole("doc/${}/*", name)))}`;
  const changed = grant("$u");
  const effect = (self = "$s") => {
    const who = one(self, "$u", "$u", person());
    const category = one(role(), role(), hole(family, one(self, "$u")), ...(style === 2 ? ["$u"] : []));
    return one(
      `assign ${who} to ${category}`,
      `assign ${who} to ${category}${maybe(isTimed ? 80 : 0, ` for ${period()}`)}`,
      `unassign ${who} from ${one(category, category, "_")}`,
      `set ${who}.level = ${one("1", "4", "$u")}`,
      one(changed, `revoke ${changed}`, grant("$u"), `revoke ${one(...stated)}`),
    );
  };
  const stated = [
    `permit ${one("a", "a", "all")} to ${one("x", "[x, y]", "[x, y, z]")} ${one("[ann, bob]", `[ann, bob, ${hole(doc, "ann")}, ${hole(doc, "bob")}]`, ...open('"*"', '["doc/*", "bot/*"]'))}`,
    ...times(2, 4, () => `permit ${role()} to ${one(action(), "[x, y, z]")} ${thing()}`),
    ...times(0, 1, () => `${one("forbid", "ban")} ${role()} to ${action()} ${thing()}`),
  ];
  const obligation = (i: number) => {
    const holders = one("self", "self", "each", "any", "standing");
    const whom = one(role(), role(), hole(family, "$u"));
    const target = one("$u", hole(doc, "$u"), "ann", ...open('"doc/*"', "docs"));
    if (holders === "standing")
      return `obligation o${i}: ${maybe(30, "any ")}${role()} must ${action()} ann${maybe(40, ` before ${scheme("_", "_")}`)}`;
    return [
      `obligation o${i}: ${holders === "any" ? `any ${whom}${maybe(50, " except $s")}` : whom} must ${action()} ${target}${maybe(isOpen ? 15 : 0, " where n > 3")}`,
      `after ${scheme(holders === "self" ? "$self" : "$s")}`,
      maybe(35, `before ${scheme("_", one("$u", "_"))}`),
      maybe(20, `unless ${scheme("_", "$u")}`),
      maybe(
        isTimed ? 85 : 0,
        `within ${period()}${maybe(15, ` paused from ${scheme("_", "$u")} until ${scheme("_", "_")}`)}`,
      ),
      maybe(
        holders === "any" ? 0 : isTimed ? 50 : 20,
        `\non violated o${i} {\n${times(1, 2, () => effect("$self")).join("\n")}\n}`,
      ),
    ].join(" ");
  };
  const access = () => `${one(action(), "[x, y]")} ${thing()}`;
  const claim = () =>
    one(
      `nobody in ${role()} and ${role()}`,
      `nobody in b and c`,
      `at most ${one(1, 1, 2, 3)} in ${role()}`,
      `only ${role()} can ${access()}`,
      `nobody can ${access()} and ${access()}`,
      `${person()} ${one("can", "cannot")} ${access()}`,
    );
  const text = [
    `action x, y, z${maybe(20, "\naction z in y")}`,
    `resource ann, bob, ${isOpen ? `"doc/*", "bot/*", docs\nresource ${one("ann", '"doc/a*"')} in docs` : `${hole(doc, "ann")}, ${hole(doc, "bob")}`}`,
    `category all, a, b, c\ncategory ${hole(family, "$v")}${maybe(50, ` in ${one("a", "b")}`)}`,
    maybe(40, `category ${one("a", "c")} in b${one("", "", " for permissions", " for obligations")}`),
    maybe(40, `category ${one("a", "b", "c")} when ${one("level >= 3", "not level >= 3", "level == ann")}`),
    maybe(15, `category ${hole(family, "$v")} when level == $v`),
    `principal ann in all, a${maybe(20, " with level = 5")}\nprincipal bob in all${maybe(30, `, ${role()}`)}`,
    ...open(`principal "bot/*"${maybe(50, ` in ${role()}`)}`),
    ...stated,
    maybe(
      60,
      `${one("permit", "permit", "permit", "forbid", "ban")} ${hole(family, "$v")} to ${action()} ${one(...resourcesFor("$v"), "bob", ...odd('"doc/${v}/*"'))}`,
    ),
    ...times(
      schemes,
      schemes,
      (i) => `event e${i}($s, $u)${maybe(i > 0 ? 15 : 0, ` in e0(${one("$s, $u", "$u, $s")})`)} = ${pattern()}`,
    ),
    ...times(3, 5, () => `on ${maybe(75, "granted ")}${scheme()} {\n${times(1, 2, () => effect()).join("\n")}\n}`),
    ...times(0, 2, obligation),
    ...times(5, 5, () => `assert ${claim()}`),
  ].join("\n");
  const docs = (...names: string[]) => names.map((name) => doc.replace("${}", name));
  // A closed policy can still make principals of its resources, and categories of its levels.
  const levels = text.includes("level == $v") ? ["1", "4", "5"] : [];
  return {
    text,
    subjects: [
      "ann",
      "bob",
      ...levels,
      ...(style === 0 ? docs("ann", "bob") : []),
      ...open("bot/1", "bot/2", "zed", "yan", "a"),
    ],
    actions: ["x", "y", "z"],
    resources: [
      ...["ann", "bob", ...docs("ann", "bob"), ...levels, ...docs(...levels)],
      ...open(
        ...docs("zed", "bot/2", "a"),
        "zed",
        "yan",
        "bot/1",
        "bot/2",
        "docs",
        "a",
        "b",
        "doc/",
        family.replace("${}", "zed"),
      ),
      ...odd("doc/ann/q", "doc/zed/x/x", "doc/ann/x/q", "doc/zed", "ann/1"),
    ],
    attributes: {
      who: ["ann", "bob", "zed", "yan", "bot/2", "bot/ann", "b", "7"],
      n: [undefined, "", 2, 3, 4, 5, 9, "none"],
      tag: [undefined, "ta", "u", "tb", ["ta", "u"], ["u", "tb"]],
    },
  };
}
