import { describe, expect, test } from "vitest";
import { diffOf } from "../../support/diff.js";

const POLICY = `action read, write, admit
resource "record/*"
category staff, on-call
category nurse in staff
category senior when years >= 10 and ward == "icu"
category "carer-of/\${p}" in staff
principal carla in nurse
permit nurse to [read, write] "record/*"
permit on-call to admit "record/*"
permit "carer-of/\${p}" to write "record/\${p}"
event opened($who, $p) = $who [read, write] "record/\${p}" where reason == "urgent" and site == $s and room == $r and $r != $s
event paged($who) = _ admit $who
obligation tell: [nurse, on-call] must write "record/\${p}" after opened($self, $p) within 24h
on paged($who) { assign $who to on-call }
on granted opened($who, $p) {
  assign $who to "carer-of/\${p}"
  set $who.years = 1
}
assert nobody in senior and on-call
`;
const [PAGED = "", OPENED = ""] = POLICY.match(/^on [^{]*\{.*\}\n|^on [\s\S]*?\n\}\n/gm) ?? [];

const edited = (edits: string[][]) =>
  edits.reduce((text, [from = "", to = ""]) => {
    expect(text).toContain(from);
    return text.replaceAll(from, () => to);
  }, POLICY);
const changes = (json: { changed: Record<string, string>[] }) =>
  json.changed.map(({ change, kind, name }) => `${change} ${kind} ${name}`);

describe("a refactoring is no difference", () => {
  test.each<[string, ...string[][]]>([
    ["layout", [" after ", " // why\n    after "], ["staff", '"staff"']],
    ["the order of lists", ["[read, write]", "[write, read]"], ["[nurse, on-call]", "[on-call, nurse]"]],
    ["the order of comparisons", ["site == $s and room == $r", "room == $r and (site == $s)"]],
    ["the order in a claim", ["senior and on-call", "on-call and senior"]],
    ["variables' names", ["$who", "$actor"], ["$p", "$x"], ["${p}", "${x}"], ["$r", "$a"]],
    ["categories' names", ["nurse", "carer"], ["staff", "team"], ["on-call", "standby"], ["senior", "veteran"]],
    ["another unit", ["24h", "1d"]],
    [
      "an obligation stated for each category",
      [
        "[nurse, on-call] must",
        'nurse must write "record/${p}" after opened($self, $p) within 1d\nobligation tell: on-call must',
      ],
    ],
    ["a test", ["assert ", 'test "t" { expect carla can read "record/1" }\nassert ']],
  ])("%s", async (_, ...edits) => {
    expect((await diffOf(POLICY, edited(edits))).text()).toMatch(/^(renamed .*\n)?no difference\n$/);
  });

  test.each([
    ["category nurse in staff\nobligation o: staff must go r", "staff must", "[nurse, staff] must"],
    ["event a in b = _ go _\nevent b in c\nevent c", "a in b", "a in b, c"],
  ])("an edge that the rest implies, in %j", async (rest, from, to) => {
    const lean = `action go\nresource r\ncategory staff\n${rest}`;
    const wordy = lean.replace(from, to);
    expect([(await diffOf(lean, wordy)).text(), (await diffOf(wordy, lean)).text()]).toEqual([
      "no difference\n",
      "no difference\n",
    ]);
  });

  test("the order of statements, and moving them to an include", async () => {
    const rest = POLICY.replace(PAGED + OPENED, "")
      .split("\n")
      .reverse()
      .join("\n");
    const { text } = await diffOf(POLICY, `${PAGED}include "rest.cbaco"\n${OPENED}`, { "rest.cbaco": rest });
    expect(text()).toBe("no difference\n");
  });
});

test.each([
  ["24h", "25h", "edited obligation tell"],
  ["[nurse, on-call] must", "on-call must", "edited obligation tell"],
  ["opened($self, $p) within", "opened($other, $p) within", "edited obligation tell"],
  ['"urgent"', '"routine"', "edited scheme opened"],
  ["event opened($who, $p)", "event opened($p, $who)", "edited scheme opened"],
  ["$r != $s", "$r != $who", "edited scheme opened"],
  ["on granted opened", "on opened", "edited reaction opened"],
  ["years = 1", 'years = "x"', "edited reaction opened"],
  [PAGED, "", "removed reaction paged"],
  [PAGED, PAGED + PAGED, "edited reaction paged"],
  ['" to write "record/${p}"', '" to read "record/${p}"', "edited family carer-of/${p}"],
  ['${p}" in staff', '${p}" in staff for obligations', "edited family carer-of/${p}"],
  ["10 and ward", "10 or ward", "edited when senior"],
  ["assert ", "assert at most 3 in staff\nassert ", "added assertion at most 3 in staff"],
])("%j to %j is listed", async (from, to, change) => {
  expect(changes((await diffOf(POLICY, edited([[from, to]]))).json)).toEqual([change]);
});

test("the order of reactions matters", async () => {
  const { json } = await diffOf(POLICY, edited([[PAGED + OPENED, OPENED + PAGED]]));
  expect(changes(json)).toEqual(["reordered reaction opened", "reordered reaction paged"]);
});

test("a reaction changes with what it runs, however deep", async () => {
  const policy = 'use "a.strat"\naction go\nevent went = _ go _\non went { run outer }';
  const files = (inner: string) => ({ "a.strat": 'use "b.strat"\nstrategy outer { inner }', "b.strat": inner });
  const changed = async (inner: string) =>
    changes((await diffOf(policy, policy, files("strategy inner { id }"), files(inner))).json);
  expect(await changed("strategy inner { fail }")).toEqual(["edited reaction went"]);
  expect(await changed("strategy other { fail }\nstrategy inner {\n  id // nothing\n}")).toEqual([]);
});

test("what an empty category gives is compared, if events fill it", async () => {
  const { json, text } = await diffOf(POLICY, edited([["on-call to admit", "on-call to [admit, write]"]]));
  expect(json).toMatchObject({
    gained: [],
    changed: [{ kind: "category" }],
    newcomers: { gained: [["on-call", "write", "record/*"]] },
  });
  expect(text()).toContain("gain  whoever joins on-call  write record/*");
});

test("an event that names the category may fill any", async () => {
  const old =
    "action give\ncategory admin\nevent given($who, $role) = $who give $role\non given($w, $r) { assign $w to $r }\n";
  const { json } = await diffOf(old, `${old}permit admin to give "*"`);
  expect(json.newcomers.gained).toEqual([["admin", "give", "*"]]);
  const now = `${old}permit admin to give "*"`;
  const renamed = (await diffOf(now, now.replaceAll("admin", "root"))).json.newcomers;
  expect(renamed).toMatchObject({ gained: [["root", "give", "*"]], lost: [["admin", "give", "*"]] });
});
