import { expect, test } from "vitest";
import { findingsOf, linesOf } from "../../support/findings.js";

const HEAD = `action read
resource "record/*", log-2026
category a, team-red
category "doctor-of/\${p}"
principal ann
event e($x, $y) = $x _ $y`;

test.each([
  [
    "a pattern beside all that is declared",
    `
    forbid a to read "recrod/*" // !
    forbid a to "write*" log-2026 // !`,
  ],
  [
    "not a pattern above or under something declared",
    `
    forbid a to "*" ["rec*", "record/7/*", "log-*"]`,
  ],
  [
    "a pattern that only other uses overlap",
    `
    permit a to read "x/*" // !
    forbid a to read "x/1/*" // !`,
  ],
  [
    "not a pattern that is a group",
    `
    resource chart in "papers/*"
    permit a to read "papers/*"`,
  ],
  [
    "a template by its end as by its start",
    `
    event f($y) = _ _ "\${y}-2026"
    event g($y) = _ _ "log-\${y}.gz" // !
    event h($y) = _ _ "re\${y}.gz"`,
  ],
  [
    "a template that leaves its hole empty",
    `
    event f($y) = _ _ "log-2026\${y}" // !`,
  ],
  [
    "a category's template",
    `
    permit "doctor-of/\${p}" to read log-2026
    permit "team-\${t}" to read log-2026
    permit "docter-of/\${p}" to read log-2026 // !`,
  ],
  [
    "not the principals that an effect makes",
    `
    on e($x, _) { assign "guest/\${x}" to a }
    event f = "guest/*" _ _
    event g = "gust/*" _ _ // !`,
  ],
])("%s", (_, text) => {
  const { found, marked } = linesOf("matches-nothing", HEAD + text);
  expect(found).toEqual(marked);
});

test("suggests what was meant", () => {
  const [finding] = findingsOf("matches-nothing", `${HEAD}\nforbid a to read "recrod/*"`);
  expect(finding?.hint).toBe("did you mean it to start with `record/`?");
});

test("a scheme with nothing in it, and a `revoke` that finds no grant", () => {
  const { found, marked } = linesOf(
    "matches-nothing",
    `action go
resource "gate/*"
category porter
permit porter to go "gate/*"
event hollow
event whole
event part($g) in whole = _ go $g
never a: hollow // !
never b: whole
on whole { revoke permit porter to go "gate/*" }
on whole { revoke permit porter to go "gate/1" } // !
on part($g) { forbid porter to go $g }
on whole { revoke forbid porter to go "gate/1" }`,
  );
  expect(found).toEqual(marked);
});

test("a policy with no category need not declare its resources", () => {
  expect(linesOf("matches-nothing", 'event e($n) = _ _ "case/${n}"\nnever n: e(_)').found).toEqual([]);
});

test("a clause whose event is also that of a clause which wins over it", () => {
  const { found, marked } = linesOf(
    "matches-nothing",
    `action go, halt
event went($x) = _ go $x
event halted($x) = _ halt $x
obligation a: anyone must go $x after went($x) within 1h paused from halted($x) until halted($x) // !
obligation b: anyone must go $x after went($x) within 1h paused from halted($x) until halted(_)
obligation c: anyone must go $x after went($x) before halted($x) unless halted($x) // !
obligation d: anyone must go $x after went($x) before halted(_) unless halted($x)
never e: went($x) where earlier(halted($x) since halted($x)) // !
never f: went($x) where earlier(halted(_) since halted($x))
`,
  );
  expect(found).toEqual(marked);
});
