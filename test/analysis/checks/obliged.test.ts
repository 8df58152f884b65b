import { expect, test } from "vitest";
import { messagesOf } from "../../support/findings.js";

const HEAD = `action read, edit
action append in edit
resource log, "r/*"
category staff, desk
category aide in staff for obligations
principal ann in staff
event e($x, $y) = $x read $y
`;
const FAMILY = 'category "f/${p}"\npermit "f/${p}" to edit "r/${p}"\n';
const JOINS = "on e($x, _) { assign $x to desk }\nobligation o: desk must edit log\n";
const JOINS_FAMILY =
  'category "f/${p}"\non e($x, $y) { assign $x to "f/${y}" }\nobligation o: "f/${p}" must edit "r/${p}" after e(_, $p)\n';
const EACH_RECORD = 'obligation o: staff must edit "r/${p}" after e($self, $p)';

test.each([
  ["granted something under it", "permit staff to append log\nobligation o: staff must edit log", []],
  ["denied only part of it", "forbid staff to append log\nobligation o: staff must edit log", ["not-permitted"]],
  ["denied all of it", "ban staff to edit log\nobligation o: staff must append log", ["denied"]],
  [
    "a holder by the order for obligations",
    "principal bob in aide\npermit staff to edit log\nobligation o: staff must edit log",
    ["not-permitted"],
  ],
  ["a pattern holds no duty", 'principal "bot/*" in desk\nobligation o: desk must edit log', []],
  [
    "but may be `$self`",
    'principal "bot/*" in desk\nobligation o: desk must edit log after e($self, _)',
    ["not-permitted"],
  ],
  ["one resource that fits is granted", `permit staff to edit "r/7"\n${EACH_RECORD}`, []],
  ["none that fits is granted", `permit staff to edit log\n${EACH_RECORD}`, ["not-permitted"]],
  ["all that fit are denied", `forbid staff to edit "r/*"\n${EACH_RECORD}`, ["denied"]],
  [
    "`$self` is the holder's own name",
    'permit staff to edit "r/bob"\nobligation o: staff must edit "r/${self}"',
    ["not-permitted"],
  ],
  [
    "`any` with one member granted",
    "principal bob in staff, desk\npermit desk to edit log\nobligation o: any staff must edit log",
    [],
  ],
  [
    "`any` with one member denied",
    "principal bob in staff, desk\nforbid desk to edit log\nobligation o: any staff must edit log",
    ["not-permitted"],
  ],
  ["`any` with all denied", "forbid staff to edit log\nobligation o: any staff must edit log", ["denied"]],
  ["a family would grant it", `${FAMILY}on e($x, $y) { assign $x to "f/\${y}" }\n${EACH_RECORD}`, []],
  [
    "only someone else joins the family",
    `${FAMILY}principal bob\non e(_, $y) { assign bob to "f/\${y}" }\n${EACH_RECORD}`,
    ["not-permitted"],
  ],
  ["a reaction would permit it", `on e(_, $y) { permit staff to edit "r/\${y}" }\n${EACH_RECORD}`, []],
  [
    "a reaction permits other names under the same pattern",
    'on e(_, $y) { permit staff to edit "r/a/${y}" }\nobligation o: staff must edit "r/b/${p}" after e(_, $p)',
    ["not-permitted"],
  ],
  ["a reaction permits something else", `on e(_, $y) { permit staff to read $y }\n${EACH_RECORD}`, ["not-permitted"]],
  [
    "a family's duty is on its own resource",
    'category "f/${p}"\nprincipal ann in "f/1"\npermit staff to edit "r/2"\nobligation o: "f/${p}" must edit "r/${p}" after e(_, $p)',
    ["not-permitted"],
  ],
  ["whoever joins is denied", `${JOINS}forbid desk to edit log`, ["denied"]],
  ["whoever joins has no permit", JOINS, ["not-permitted"]],
  ["whoever joins has one", `${JOINS}permit desk to edit log`, []],
  ["all who are known have it from elsewhere", `${JOINS}permit staff to edit log`, []],
  ["one who could join has not", `${JOINS}permit staff to edit log\nprincipal bob`, ["not-permitted"]],
  ["but only some can join", `${JOINS.replace("on e", "on granted e")}permit staff to edit log\nprincipal bob`, []],
  ["the denial can be lifted", `${JOINS}forbid desk to edit log\non e(_, _) { revoke forbid desk to edit log }`, []],
  ["whoever joins a family is denied", `${JOINS_FAMILY}forbid "f/\${p}" to edit "r/\${p}"`, ["denied"]],
  ["whoever joins a family is permitted", JOINS_FAMILY + FAMILY, []],
  [
    "an event names the category",
    "on e($x, $y) { assign $x to $y }\nforbid desk to edit log\nobligation o: desk must edit log",
    ["denied"],
  ],
  [
    "a `set` fills it",
    "category desk when late == true\non e($x, _) { set $x.late = true }\nobligation o: desk must edit log",
    ["not-permitted"],
  ],
  [
    "a sanction fills it",
    "obligation p: staff must read log after e($self, _) within 1h\npermit staff to read log\non violated p { assign $self to desk for 1d }\nforbid desk to edit log\nobligation o: desk must edit log",
    ["denied"],
  ],
  [
    "`any`, with a member who can",
    `${JOINS.replace(": desk", ": any [desk, staff]")}forbid desk to edit log\npermit staff to edit log`,
    [],
  ],
  ["`anyone` has no holder", "forbid staff to edit log\nobligation o: anyone must edit log", []],
])("%s", (_, text, expected) => {
  const found = (["denied", "not-permitted"] as const).flatMap((kind) =>
    messagesOf(`obliged-but-${kind}`, HEAD + text).map(() => kind),
  );
  expect(found).toEqual(expected);
});

test("names one holder and counts the others", () => {
  expect(messagesOf("obliged-but-not-permitted", `${HEAD}principal bob, cy in aide\n${EACH_RECORD}`)).toEqual([
    "`o` obliges `ann` (and 2 other holders) to `edit` `r/${p}`, which nothing permits",
  ]);
});

test("names a family's category as the effect does", () => {
  expect(messagesOf("obliged-but-not-permitted", HEAD + JOINS_FAMILY)).toEqual([
    "`o` obliges whoever joins `f/${y}` to `edit` `r/${y}`, which nothing permits",
  ]);
});
