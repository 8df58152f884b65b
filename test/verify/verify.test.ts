// What `verify` answers for each form of the language, through the library.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadPolicy } from "../../src/library/policy.js";
import { cbaco, folderWith, ROOT } from "../support/cli.js";

const OFFICE = `
action ask, grant, leave, work, file
resource desk, "user/*", "case/*"
category staff, boss, a, b
principal ada in staff, boss
principal cy in staff
permit staff to [ask, leave] [desk, "case/*"]
permit boss to grant "user/*"
event asked($who) = $who ask desk
event opened($who, $c) = $who ask "case/\${c}"
event left($who) = $who leave desk
event given($who) = _ grant "user/\${who}"
`;

const verified = (text: string, options = {}) => loadPolicy({ text: OFFICE + text }).verify(options);
/** "proved", "bounded", or the number of events. */
const answers = (text: string, options = {}) =>
  verified(text, options).map(({ result, history, shortest }) =>
    result !== "broken" ? result : shortest ? history.length : "longer",
  );

describe("strangers and values", () => {
  test.each([
    ["a stranger is one too many", "on granted given($w) { assign $w to a }\nassert at most 6 in a", 7],
    [
      "two roles exclude each other for any number of strangers",
      `event one($w) = _ grant "user/\${w}" where role == a and not $w in b
       event two($w) = _ grant "user/\${w}" where role == b and not $w in a
       on granted one($w) { assign $w to a }\non granted two($w) { assign $w to b }\nassert nobody in a and b`,
      "proved",
    ],
    [
      "one event fits both schemes before either runs",
      `event one($w) = _ grant "user/\${w}" where n > 3 and not $w in b
       event two($w) = _ grant "user/\${w}" where n < 3.5 and not $w in a
       on granted one($w) { assign $w to a }\non granted two($w) { assign $w to b }\nassert nobody in a and b`,
      1,
    ],
    [
      "no number is on both sides",
      `event rated($w, $n) = _ grant "user/\${w}" where n == $n\non granted rated($w, $n) { set $w.level = $n }
       category a when level > 3\ncategory b when level <= 3\nassert nobody in a and b`,
      "proved",
    ],
    [
      "a key that changes hands is never with two",
      `principal ada in a\npermit a to file "user/*"\nevent handed($from, $to) = $from file "user/\${to}"
       on granted handed($from, $to) { unassign $from from a\n assign $to to a }\nassert at most 1 in a`,
      "proved",
    ],
    ...[
      'note == ""',
      "note != x and not note matches _",
      'f == true and f != "true"',
      'd > "2030-01-01" and d < "2030-01-01T00:00:05Z"',
    ].map((condition) => [
      `some value has ${condition}`,
      `event odd($w) = $w ask desk where ${condition}\non granted odd($w) { assign $w to a }\nassert nobody in a`,
      1,
    ]),
    [
      "two unnamed values reach a wider scheme as two",
      `event noted($v)\nevent first($v) in noted($v) = _ ask desk where f == $v and $v != k
       event second($v) in noted($v) = _ ask desk where g == $v and $v == k
       event third($v) in noted($v) = _ ask desk where h == $v and $v != k
       event whole = _ ask desk where f != k and g == k and h != k
       on granted noted($v) { set cy.last = $v\n set cy.whole = false }\non granted whole { set cy.whole = true }
       category a when whole == true and last != k\nassert nobody in a`,
      1,
    ],
    [
      "a list fits two tests",
      `event both($w) = $w ask desk where tags matches x and tags matches y\non granted both($w) { assign $w to a }\nassert nobody in a`,
      1,
    ],
    [
      "a family passes on its parent",
      `category "lead/\${c}" in staff\npermit "lead/\${c}" to work "case/\${c}"
       on granted opened($w, $c) { assign $w to "lead/\${c}" }\non granted left($w) { unassign $w from staff }
       assert only staff can work "case/*"`,
      "proved",
    ],
    [
      "so does one with an ending",
      `category "Lead(\${c})" in a\npermit "Lead(\${c})" to work "case/\${c}"
       on granted opened($w, $c) { assign $w to "Lead(\${c})" }\nassert only a can work "case/*"`,
      "proved",
    ],
    [
      "a name with a slash reaches into another tenant",
      `category "in/\${c}"\npermit "in/\${c}" to work "case/\${c}/*"
       on granted opened($w, $c) { assign $w to "in/\${c}" }\nassert only "in/acme" can work "case/acme/*"`,
      1,
    ],
    [
      "a ban passes up from a family once it is in use",
      `category "lead/\${c}" in staff\nban "lead/\${c}" to ask "case/\${c}"\non granted given($w) { assign boss-of-all to "lead/\${w}" }\nprincipal boss-of-all`,
      1,
    ],
    [
      "the time of an event is an attribute",
      `event late($w) = $w ask desk where time > "2031-01-01"\non granted late($w) { assign $w to a }\nassert nobody in a`,
      1,
    ],
  ])("%s", (_, text, answer) => expect(answers(text)).toEqual([answer]));
});

test("with finitely many names, a template of several holes is exact", () => {
  const pairs = `resource x, y\npermit staff to work [x, y]\nevent worked($w, $r) = $w work $r where not $w in boss
    category "pair/\${p}/\${r}" in a\npermit "pair/\${p}/\${r}" to file "case/\${r}/\${p}"
    on granted worked($w, $r) { assign $w to "pair/\${w}/\${r}" }`;
  const claims = [
    'cy cannot file "case/y/cy"',
    'nobody can file "case/x/ada"',
    'only a can file "case/*"',
    'nobody can file "case/x/*" and file "case/y/*"',
  ];
  expect(answers(`${pairs}${claims.map((claim) => `\nassert ${claim}`).join("")}`)).toEqual([1, "proved", "proved", 2]);
});

test.each([
  ["an empty item", 'desk where tags matches ""'],
  ["an accent apart from its letter", '"case/e${rest}" where $rest == "\u0301"'],
])("no history has %s, since no reader keeps one", (_, rest) => {
  const text = `event odd($w) = $w ask ${rest}\non granted odd($w) { assign $w to a }\nassert nobody in a`;
  expect(answers(text)).toEqual(["bounded"]);
});

test("a pattern that a template makes covers its bare prefix", () => {
  const text = `resource "*"\npermit staff to work "*"\nevent worked($w) = $w work $r where area == $x and $x == case
    and $r matches "\${x}/new/*" and not $r matches "case/new/\${rest}"\non granted worked($w) { assign $w to a }\nassert nobody in a`;
  expect(verified(text)[0].history).toMatchObject([{ resource: "case/new/" }]);
});

test("a `when` brings its family's parent into use, for an effect to name", () => {
  const text = `category "team/\${t}" in "unit/\${t}" when team == $t\non granted given($t) { set cy.team = $t }
    on granted opened(_, $t) { permit "unit/\${t}" to work desk }\nassert cy cannot work desk`;
  expect(answers(text)).toEqual([2]);
});

describe("one event that closes many duties", () => {
  const closedOnce = (opening: string, rest: string) =>
    loadPolicy({
      text: `action book, end, pay\nresource ada, cy, till\ncategory staff, a\nprincipal ada, cy in staff
        permit staff to book [ada, cy]\npermit staff to end till\nevent ended = _ end till\nevent booked($x, $y) = ${opening}
        obligation settle: anyone must pay till after booked($x, $y) before ended
        on granted ended { revoke permit staff to end till }\n${rest}`,
    }).verify();

  test("gives a template a name for each of them", () => {
    const [{ result, history }] = closedOnce(
      "_ book cy where x == $x and y == $y",
      'category "eu-pay", "us-audit"\non violated settle { assign cy to "${x}-${y}" }\nassert nobody in "eu-pay" and "us-audit"',
    );
    expect([result, history.length]).toEqual(["broken", 3]);
  });

  test("runs the sanction twice for two that are alike", () => {
    const rest = `category "team/\${t}" in "unit/\${t}"\npermit "unit/\${t}" to pay till
      on violated settle { assign cy to "unit/\${y}"\n assign ada to "team/\${y}" }\nassert cy cannot pay till`;
    expect(closedOnce("$x book $y", rest)).toMatchObject([
      { result: "broken", shortest: true, history: { length: 3 } },
    ]);
  });

  test("is decided though their order matters, if there are finitely many names", () => {
    const rest = `on violated settle { unassign ada from a\n unassign cy from a\n assign $y to a }
      assert at most 1 in a\nassert nobody in a`;
    expect(closedOnce("$x book $y where $x == ada and n > 3", rest)).toMatchObject([
      { result: "proved" },
      { result: "broken", shortest: true, history: { length: 2 } },
    ]);
  });
});

test("with finitely many names, a long chain of templates with several holes is decided", () => {
  const steps = [1, 2, 3, 4, 5, 6];
  const links = steps.map(
    (step) => `action step${step + 1}\nevent did${step}($w, $r) = $w step${step} $r
      on granted did${step}($w, $r) { permit all to step${step + 1} "\${r}.\${w}" }`,
  );
  const text = `action step1\nresource r\ncategory all, a, b\nprincipal p in all\npermit all to step1 r\n${links.join("\n")}
    event long($w) = $w step7 $r where $r matches "\${head}.p.p.p.p.p.p"\non granted long($w) { assign $w to a }
    event other($w) = $w step7 $r where $r matches "\${head}.q.\${tail}"\non granted other($w) { assign $w to b }
    assert nobody in a\nassert nobody in b`;
  expect(loadPolicy({ text }).verify()).toMatchObject([
    { result: "broken", shortest: true, history: { length: 7 } },
    { result: "proved" },
  ]);
});

test.each([
  ["a namespace", 'action "@prod"\nresource pods\npermit dev to "@prod" pods', '"get@${n}" pods'],
  ["an object", 'action get\nresource "\\*.\\*"\npermit dev to get "\\*.\\*:db"', 'get "pods/exec:${n}"'],
])("a template that starts with what no role mentions meets a grant on %s", (_, grant, request) => {
  const text = `names kubernetes\ncategory dev, a\nprincipal cy in dev\n${grant}
    event seen($w, $n) = $w ${request}\non granted seen($w, $n) { assign $w to a }\nassert nobody in a`;
  expect(loadPolicy({ text }).verify()).toMatchObject([{ result: "broken", shortest: true }]);
});

test.each([
  ["a forbid on the resource", 'forbid dev to "*" "pods/"', 'resource == "pods/"'],
  ["a forbid on the action", 'forbid dev to "get@" "*"', 'action == "get@"'],
  ["a scheme", 'event odd($w) = $w _ "pods/"\non granted odd($w) { unassign $w from a }', 'resource == "pods/"'],
  [
    "an effect's forbid",
    'on granted seen(_) { forbid dev to "*" "pods/" }',
    'resource == "pods/" and earlier(seen(_))',
  ],
])("a cluster reads an oddly spelt request by its parts, so %s misses it", (_, statement, condition) => {
  const text = `names kubernetes\naction "*", get, "get@"\nresource "*", pods, "pods/"\ncategory dev, a
    principal cy in dev\npermit dev to "*" "*"\nevent seen($w) = $w _ _\nevent hit($w) = $w _ _ where ${condition}
    on granted hit($w) { assign $w to a }\n${statement}\nassert nobody in a`;
  expect(loadPolicy({ text }).verify()).toMatchObject([{ result: "broken" }]);
});

describe("dates", () => {
  test("with no history, a date with no zone is in that of `--timezone`", () => {
    const folder = folderWith({
      "policy.cbaco": `${OFFICE}event odd($w) = $w ask desk where due matches "2030-01-01T03:00:00" and due > "2030-01-01T00:00:00Z"
        on granted odd($w) { assign $w to a }\nassert nobody in a`,
    });
    expect(cbaco("verify policy.cbaco --timezone Europe/Lisbon", folder).stdout).toMatch(/^broken/);
    expect(cbaco("verify policy.cbaco --timezone Asia/Tokyo", folder).stdout).toMatch(/^bounded/);
  });

  test.each([
    ["`time` is an instant however it is spelt", 'time == $d and $d matches "1700000000" and time > "2020-01-01"'],
    ["a log has its own zone", 'due == $d and $d matches "2030-01-01T03:00:00" and $d < "2030-01-01T00:00:00Z"'],
  ])("%s, so there is no proof", (_, condition) => {
    const text = `event odd($w) = $w ask desk where ${condition}\non granted odd($w) { assign $w to a }`;
    expect(answers(`${text}\nassert nobody in a`)).toEqual(["bounded"]);
  });

  test("a `when` does not read them in the history's zone", () => {
    const folder = folderWith({
      "policy.cbaco": `${OFFICE}category a when hired > "2030-01-01T00:00:00Z"
        on granted asked($w) { set $w.hired = "2030-01-01T03:00:00" }\nassert nobody in a`,
      "log.csv": "time,subject,action,resource\n2026-01-01T00:00:00Z,cy,leave,desk\n",
    });
    expect(cbaco("verify policy.cbaco --history log.csv --timezone Asia/Tokyo", folder).stdout).toMatch(/^broken/);
  });
});

describe("clocks", () => {
  test("a member by a sanction gets the duty on joining only once", () => {
    const text = `category c\nevent quit($w) = $w leave desk where $w in a
      obligation reply: staff must ask "case/1" after asked($self) within 1h\non violated reply { assign $self to a }
      obligation note: a must file desk before quit($self)\non violated note { unassign $self from b }
      on granted given($w) { assign $w to b\n unassign $w from c }\non granted quit($w) { assign $w to c }
      assert nobody in b and c`;
    expect(verified(text)[0].history).toHaveLength(4);
  });

  test("a calendar's days can be short, when it closes early and the clocks go forward", () => {
    const text = `calendar night {\nzone "Europe/Lisbon"\nopen [mon, tue, wed, thu, fri, sat, sun] "00:00" to "00:10"\n}
      event quit($w) = $w leave desk where $w in a and not $w in b
      on granted asked($w) { assign $w to a for 23h30m\n assign $w to b for 2 days in night }
      on granted quit($w) { assign $w to boss }\nassert at most 1 in boss`;
    expect(answers(text)).not.toEqual(["proved"]);
  });

  const session = (length: string, deadline: string) => `permit a to file desk
    on granted asked($w) { assign $w to a for ${length} }
    obligation note: staff must file desk after asked($self) within ${deadline}`;

  test.each([
    ["8h", "1h", "proved"],
    ["8h", "8h", "proved"],
    ["8h", "8h1s", 1],
    ["30 days", "1 week", "proved"],
    ["1 week", "1 month", 1],
  ])("a session of %s with a duty due in %s", (length, deadline, answer) => {
    expect(answers(session(length, deadline))).toEqual([answer]);
  });

  test("says until when time must pass", () => {
    const [{ history, now }] = verified(session("1h", "2h"));
    expect(Date.parse(now) - Date.parse(history[0].time)).toBe(61 * 60_000);
  });

  test("a sanction takes the right that a later duty needs", () => {
    const text = `permit staff to file desk\nobligation note: staff must file desk after asked($self) within 1d
      on violated note { unassign $self from staff }`;
    const [{ history, now }] = verified(text);
    expect(history.map(({ action }) => action)).toEqual(["ask", "ask"]);
    expect(history[0].time < history[1].time && history[1].time < now).toBe(true);
  });

  test("a short session must start late to overlap with a sanction", () => {
    const text = `obligation note: anyone must file desk after opened($w, _) within 1d\non violated note { assign $w to b }
      on granted asked($w) { assign $w to a for 1h }\nassert nobody in a and b`;
    expect(answers(text)).toEqual([2]);
  });

  test("a membership that one instant gives and takes leaves the duty on joining still to come", () => {
    const text = `obligation note: anyone must file desk after asked($w) within 1h
      on violated note { assign $w to a }\non violated note { unassign $w from a\n assign $w to b }
      event joined($w) = $w leave desk where $w in b\non granted joined($w) { assign $w to a\n forbid a to work desk }
      permit staff to work desk\nobligation train: a must work desk before joined(_)`;
    expect(answers(text)).toEqual([2]);
  });

  test("a pause or a `by` date outlasts any session", () => {
    expect(answers(`${session("8h", "1h")} paused from left($self) until given($self)`)).toEqual([2]);
    const text = `permit a to file desk\nevent due($w, $d) = $w ask desk where due == $d
      on granted due($w, _) { assign $w to a for 1w }\nobligation note: staff must file desk after due($self, $d) by $d`;
    expect(answers(text)).toEqual([1]);
  });
});

describe("look-backs", () => {
  const gate = (condition: string) => `event passed($w) = $w leave desk where ${condition}
    on granted passed($w) { assign $w to a }\nassert nobody in a\n`;

  test.each([
    ["earlier(asked($w) within 1h)", 2],
    ["earlier(asked($w) within 2d to 3d)", 2],
    ["earlier(asked($w)) and not earlier(asked($w) within 1h)", 2],
    ["earlier(asked($w) within 1h) and not earlier(asked($w) within 2h)", "proved"],
    ["earlier(asked($other) where $other != $w) and not earlier(asked(_))", "proved"],
    ["count(asked($w) within 10m) >= 5", 6],
    ["count(left($w) since left($w)) > 0", "proved"],
    ["distinct($c of opened($w, $c)) >= 3", 4],
    ["last($c of opened($w, $c)) == x", 2],
  ])("%s", (condition, answer) => expect(answers(gate(condition))).toEqual([answer]));

  test.each([
    ["a key", "earlier(opened(_, $c))"],
    ["a key of several values", "earlier(opened($w, $c))"],
    ["a value", "last($d of opened(_, $d)) == $c"],
    ["an event to look at", "earlier(opened($o, $c) where $o != $w)"],
  ])("a history goes on with a name that is remembered as %s", (_, condition) => {
    const text = `event closed($w, $c) = $w leave "case/\${c}" where ${condition}
      on granted closed($w, _) { assign $w to a }\nassert nobody in a`;
    const monitor = loadPolicy({ text: OFFICE + text }).monitor();
    monitor.feed({ time: 0, subject: "cy", action: "ask", resource: "case/7:1" });
    expect(monitor.verify()).toMatchObject([{ shortest: true, history: [{ resource: "case/7:1" }] }]);
  });

  test("a sum is tried, and never proved", () => {
    const paid = "event paid($w, $n) = $w ask desk where n == $n and $n <= 40\n";
    expect(verified(paid + gate("sum($n of paid($w, $n)) > 70"))[0].history).toHaveLength(3);
    const [{ result, caveats }] = verified(
      `event paid($w, $n) = $w work desk where n == $n\n${gate("sum($n of paid($w, $n)) > 70")}`,
      { depth: 2 },
    );
    expect([result, caveats[0].message]).toEqual(["bounded", expect.stringContaining("look-back")]);
  });
});

describe("`run`", () => {
  const rules = `rule demote {\n match p: P { ent == "ada" }, c: C { ent == "boss" }, e: p -- c\n delete e\n}`;
  const withRun = (text: string) => {
    const folder = folderWith({ "rules.strat": rules });
    return loadPolicy({ text: `use "rules.strat"\n${OFFICE}${text}`, path: join(folder, "policy.cbaco") }).verify({
      depth: 2,
    });
  };

  test("is tried in the simulation", () => {
    const [broken, open] = withRun(
      'on granted left(_) { run demote }\nassert ada can grant "user/*"\nassert nobody in a',
    );
    expect(broken).toMatchObject({ result: "broken", history: [{ action: "leave" }] });
    expect(open).toMatchObject({ result: "bounded", caveats: [{ message: expect.stringContaining("`run`") }] });
  });

  test("does not stand in the way of a proof if it can never fire", () => {
    expect(withRun("event worked = _ work desk\non granted worked { run demote }\nassert nobody in a")[0].result).toBe(
      "proved",
    );
  });
});

describe("what is asked", () => {
  const plain =
    "event worked($w) = $w work desk\non worked($w) { assign $w to a }\non asked($w) { assign $w to b }\nassert nobody in a";

  test("a proof names the plain `on` that matters, and `anyEvent` fires it", () => {
    expect(verified(plain)).toMatchObject([{ result: "proved", caveats: [{ line: 14 }] }]);
    expect(answers(plain, { anyEvent: true })).toEqual([1]);
  });

  test("a depth bounds the history, and not the proof", () => {
    const text = "on granted given($w) { assign $w to a }\nassert at most 3 in a\nassert nobody in b";
    expect(verified(text, { depth: 3 })).toMatchObject([
      { result: "bounded", depth: 3, limit: "depth" },
      { result: "proved" },
    ]);
    expect(answers(text, { depth: 4 })).toEqual([4, "proved"]);
  });

  test("a timeout ends a search that would be long", () => {
    const text = "on granted given($w) { assign $w to a }\nassert at most 100000 in a";
    expect(verified(text, { timeout: 50 })).toMatchObject([{ result: "bounded", limit: "time" }]);
  });

  test("a monitor starts from its own state", () => {
    const text = `permit a to file desk\non granted given($w) { assign $w to a for 1h }
      event told($w) = $w leave desk where $w in a\nobligation note: staff must file desk after told($self) within 30m`;
    const monitor = loadPolicy({ text: OFFICE + text }).monitor();
    expect(monitor.verify()[0].history).toHaveLength(2);
    monitor.feed({ time: 0, subject: "ada", action: "grant", resource: "user/cy" });
    monitor.feed({ time: 3000, subject: "cy", action: "leave", resource: "desk" });
    expect(monitor.verify()).toMatchObject([{ result: "broken", history: [], now: 3660 }]);
    expect(monitor.duties("pending")).toHaveLength(1);
  });

  test("an obligation can be silenced, and nothing to verify is an error", () => {
    const duty = "obligation note: staff must file desk after asked($self)";
    expect(answers(duty)).toEqual([1]);
    expect(() => verified(`${duty} // cbaco-ignore accountability: on paper`)).toThrow("nothing to verify");
    expect(() => verified(duty, { depth: -1 })).toThrow("whole number");
  });
});

test("every example with no `run` effect is proved or broken", () => {
  const paths = readdirSync(join(ROOT, "policies"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".cbaco"))
    .map((path) => join(ROOT, "policies", path));
  const judged = paths.filter((path) => {
    const text = readFileSync(path, "utf8");
    return /^(?:assert|obligation(?!.*anyone))/m.test(text) && !/^use /m.test(text);
  });
  const results = judged.flatMap((path) => loadPolicy(path).verify());
  expect(results.length).toBeGreaterThan(15);
  expect(results.filter(({ result, shortest }) => result === "bounded" || shortest === false)).toEqual([]);
});

describe("what a `log` says of an event", () => {
  const log = (...lines: string[]) => `\nlog "*.csv" {\n${lines.join("\n")}\n}`;
  const [groups, attempts] = ["groups = roles", "attempt where outcome == failed"];
  const once = `event first($w) = $w ask desk where not earlier(asked(_))
    on granted first($w) { assign $w to a }\nassert at most 1 in a`;
  const lastTask = `permit a to file desk\nprincipal ada in a\nevent filed($w) = $w file desk
    on granted filed($w) { unassign $w from a }\nobligation note: a must file desk`;

  test.each([
    [
      "a group gets an event granted",
      "event worked($w) = $w work desk\npermit b to work desk\non granted worked($w) { assign $w to a }\nassert nobody in a",
      groups,
    ],
    [
      "a group meets a condition",
      "event inside($w) = $w ask desk where $w in b\non granted inside($w) { assign $w to a }\nassert nobody in a",
      groups,
    ],
    ["a group brings a ban into use", 'category "on/${c}" in staff\nban "on/${c}" to ask "case/${c}"', groups],
    [
      "a group brings a family's parent into use",
      `category "team/\${c}" in "floor/\${c}"\npermit "floor/\${c}" to work desk
       on granted opened($w, $c) { assign $w to "floor/\${c}" }\nassert nobody can work desk`,
      groups,
    ],
    [
      "an attempt reaches a wider scheme in another order",
      `event chosen($v)\nevent one in chosen(x) = _ ask desk\nevent two in chosen(y) = _ ask desk where not outcome == odd
       event three in chosen(y) = _ ask desk where outcome == odd
       on granted chosen($v) { set cy.choice = $v }\ncategory a when choice == x\nassert nobody in a`,
      attempts,
    ],
    ["no look-back sees an attempt", once, attempts],
    ["an attempt fulfils nothing", lastTask, attempts],
  ])("%s, so there is no proof", (_, text, line) => {
    expect(answers(text)).toEqual(["proved"]);
    const [{ result, caveats }] = verified(text + log(line));
    expect([result, caveats.map(({ message }) => message)]).toEqual(["bounded", [expect.stringContaining("this log")]]);
  });

  test("stands in the way only where it matters", () => {
    const swap =
      "on granted given($w) { assign $w to a\n unassign $w from b }\non granted left($w) { assign $w to b\n unassign $w from a }";
    expect(answers(`${swap}\nassert nobody in a and b\nassert nobody in a${log(groups, attempts)}`)).toEqual([
      "proved",
      1,
    ]);
    for (const setting of ["keep", "skip"])
      expect(answers(once + log(attempts, `attempts = ${setting}`))).toEqual(["proved"]);
  });
});

test("a proof of accountability says if no granted event opens the duty", () => {
  const duty = (after: string) =>
    `event worked($w) = $w work desk\nobligation note: staff must leave desk after ${after}($self)`;
  const caveats = (after: string, options = {}) =>
    verified(duty(after), options)[0].caveats.map(({ message }) => message);
  expect(caveats("worked")).toEqual([expect.stringContaining("no granted event opens")]);
  expect([caveats("asked"), caveats("worked", { anyEvent: true })]).toEqual([[], []]);
});

test("a family reads a name otherwise than an effect filled it", () => {
  const [{ result, history }] =
    verified(`category "seat/\${row}-\${n}"\npermit "seat/\${row}-\${n}" to work "case/\${n}"
    event sat($w, $row, $n) = $w ask desk where row == $row and n == $n and $n == low
    on granted sat($w, $row, $n) { assign $w to "seat/\${row}-\${n}" }\nassert nobody can work "case/top-low"`);
  expect([result, history]).toMatchObject(["broken", [{ row: expect.stringMatching(/-top$/), n: "low" }]]);
});
