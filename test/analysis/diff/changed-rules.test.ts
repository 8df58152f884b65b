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

describe("look-backs, clauses, calendars and logs", () => {
  const RULES = `action ask, answer, hold, free, drop
category desk, idle
calendar shifts {
  zone "Asia/Tokyo"
  open [mon, tue] "08:00" to "16:00"
  closed "2031-01-06", "2031-01-07"
}
event asked($w, $q) = $w ask $q where tags matches [urgent, legal]
event held($q) = _ hold $q
event freed($q) = _ free $q
event dropped($q) = _ drop $q
obligation reply: anyone except $w must answer $q where words > 10
  after asked($w, $q) unless dropped($q) within 2 weeks paused from held($q) until freed($q)
obligation note: desk must answer $q after asked($self, $q) within 4h in shifts
never pester: asked($w, _) where count(asked($w, $any) within 1 year since dropped(_)) > 3 unless $w in desk
on violated reply { assign $w to idle for 1d }
on violated note { unassign $self from desk }
log "a-*.csv" {
  subject = Who or Login
  timezone = "UTC"
  skip where Kind == "ping"
}
log "*.csv" { subject = User }
log "*.json" { subject = actor }
`;
  const replaced = (from: string, to: string) => {
    expect(RULES).toContain(from);
    return diffOf(
      RULES,
      RULES.replaceAll(from, () => to),
    );
  };
  const moved = (start: string) => {
    const [line = ""] = RULES.slice(RULES.indexOf(start)).split("\n");
    return diffOf(RULES, `${line}\n${RULES.replace(line, "")}`);
  };

  test.each([
    ['"Asia/Tokyo"', '"Asia/Seoul"', "edited calendar shifts"],
    ['"16:00"', '"16:30"', "edited calendar shifts"],
    [', "2031-01-07"', "", "edited calendar shifts"],
    ["4h in shifts", "4h", "edited obligation note"],
    ["[urgent, legal]", "urgent", "edited scheme asked"],
    [" except $w", "", "edited obligation reply"],
    ["words > 10", "words > 1", "edited obligation reply"],
    [" unless dropped($q)", "", "edited obligation reply"],
    ["2 weeks", "14d", "edited obligation reply"],
    ["held($q) until freed", "freed($q) until held", "edited obligation reply"],
    ["$any", "_", "edited never pester"],
    [" since dropped(_)", "", "edited never pester"],
    ["1 year", "11 months", "edited never pester"],
    ["> 3 unless", "> 3 and", "edited never pester"],
    ["for 1d", "for 2d", "edited sanction reply"],
    ["assign $w to", "assign $q to", "edited sanction reply"],
    ["Who or Login", "Login or Who", "edited log a-*.csv"],
    ['"ping"', '"pong"', "edited log a-*.csv"],
    ["skip where", "attempt where", "edited log a-*.csv"],
    ['"UTC"', '"CET"', "edited log a-*.csv"],
    ["action ask", "names kubernetes\naction ask", "added names kubernetes"],
    ["category desk", "principal ivo in desk\ncategory desk", "added principal ivo"],
  ])("%j to %j is listed", async (from, to, change) => {
    expect(changes((await replaced(from, to)).json)).toEqual([change]);
  });

  test.each([
    ["2 weeks", "14 days"],
    ["1 year", "12 months"],
    ["[urgent, legal]", "[legal, urgent]"],
    ["[mon, tue]", "[tue, mon]"],
    ["$w", "$asker"],
    ["desk", "counter"],
    ['Login\n  timezone = "UTC"', "Login // why\n  timezone = UTC"],
  ])("%j to %j is no difference", async (from, to) => {
    expect((await replaced(from, to)).text()).toMatch(/no difference\n$/);
  });

  test("order matters among sanctions, and among logs that could take the same file", async () => {
    expect(changes((await moved("on violated note")).json)).toContain("reordered sanction note");
    expect(changes((await moved('log "*.csv"')).json)).toContain("reordered log *.csv");
    expect(changes((await moved('log "*.json"')).json)).toEqual([]);
  });

  test("the first category turns decisions on, and a log's groups pin the names", async () => {
    const bare = "event e = _ _ _\nnever n: e\n";
    expect(changes((await diffOf(bare, `${bare}category c`)).json)).toEqual(["added category c"]);
    const grouped = 'log "*" { groups = Teams }\ncategory ops\npermit ops to "*" "*"';
    expect((await diffOf(grouped, grouped.replaceAll("ops", "sre"))).json.newcomers.gained).toEqual([
      ["sre", "*", "*"],
    ]);
  });
});
