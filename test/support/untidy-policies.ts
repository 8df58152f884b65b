// Small random policies, dense enough that edges imply, repeat and contradict each other.
import fc from "fast-check";

const CATEGORIES = ["c0", "c1", "c2", "c3", "c4"];
const PRINCIPALS = ["ann", "bob", '"bot/*"', '"bot/1"'];
const ACTIONS = ["read", "edit", "append"];
const RESOURCES = ["log", "files", '"r/*"', '"r/1"', '"r/1/*"'];

const HEAD = `action read, edit
resource log, files, "r/*"
category ${CATEGORIES.join(", ")}
principal ann, bob, "bot/*"
action append in edit
event e0($x, $y) = $x read $y
event e1($x, $y) = $x edit $y
event e2($x, $y)
event e3($x, $y)
`;

const one = (items: string[]) => fc.constantFrom(...items);
const words = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(" "));
const several = (item: fc.Arbitrary<string>) =>
  fc
    .tuple(fc.array(item, { minLength: 1, maxLength: 3 }), one([", ", ", ", ",", ", // inside\n  ", " /* inside */, "]))
    .map(([items, comma]) => items.join(comma));
const list = (items: string[]) =>
  fc.oneof(
    one(items),
    one(items),
    several(one(items)).map((text) => `[${text}]`),
  );
const names = (items: string[]) => fc.oneof(one(items), several(one(items)));
const scheme = one(["e0", "e1", "e2", "e3"]);
const handed = one(["($x, $y)", "($x, $y)", "($y, $x)", "($x, log)"]);

function statements(categories: string[]) {
  return [
    words("category", names(categories), "in", names(categories), one(["", "", "for permissions", "for obligations"])),
    words("category", one(categories), "in", one(categories)),
    words("principal", names(PRINCIPALS), "in", names(categories), one(["", "", "with years = 12"])),
    words(one(["permit", "permit", "ban", "forbid"]), list(categories), "to", list(ACTIONS), list(RESOURCES)),
    words(one(["permit", "ban"]), list(categories), "to read log"),
    words("resource", one(RESOURCES), "in", one(["files", "log"])),
    words("obligation each:", list(categories), "must edit files"),
    words("obligation own:", list(categories), 'must read "r/${y}" after e2($self, $y)'),
    words("obligation one: any", list(categories), 'must append "r/1/*" after e3(_, _)'),
    words("event", scheme, "($x, $y) in", several(words(scheme, handed))),
  ];
}

const CHANGES = [
  words("on e0($x, _) { unassign", one(["$x", "ann"]), "from", one(["c0", "c1", "_"]), "}"),
  words("on e1($x, $y) { assign $x to", one([...CATEGORIES, '"f/${y}"']), "}"),
  words("on e1(_, _) {", one(["ban", "revoke ban", "revoke permit"]), one(["c0", "c1"]), "to read log }"),
  words("on e0($x, _) { set $x.years =", one(["1", "20"]), "}"),
  words("category", one(CATEGORIES), "in", one(CATEGORIES), "when years > 9"),
  words('category "f/${p}" in', names(CATEGORIES)),
  words(one(["permit", "ban"]), '"f/${p}" to read', list(["log", '"r/${p}"'])),
];

function policyOf(head: string, kinds: fc.Arbitrary<string>[]) {
  const line = words(fc.oneof(...kinds), one(["", "", "// after"]));
  return fc.array(line, { minLength: 4, maxLength: 18 }).map((lines) => `${head}${lines.join("\n")}\n`);
}

export const staticPolicy = policyOf(HEAD, statements(CATEGORIES));

/** Edges that are redundant unless a change makes them matter. */
const AT_STAKE = `category "f/\${p}"
category c1 in c0
principal ann in c0, c1
permit [c0, c1] to read log
`;

export const changingPolicy = words(
  policyOf(HEAD + AT_STAKE, [...statements([...CATEGORIES, '"f/1"']), fc.oneof(...CHANGES)]),
  fc.oneof(...CHANGES),
);
