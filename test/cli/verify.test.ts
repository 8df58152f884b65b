import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const POLICY = `action lend, return, clean
resource key, room
category member, holder
principal "Jo, Jr." in member
permit member to lend key
permit holder to clean room
event lent($who) = $who lend key where floor > 2
on granted lent($who) { assign $who to holder for 1h }
obligation tidy: member must clean room after lent($self) within 2h
assert only member can clean room
never twice: lent($who) where earlier(lent($who))
`;

test("tells the story, and saves a history that `simulate` replays to the same end", () => {
  const folder = folderWith({ "policy.cbaco": POLICY });
  const { status, stdout, stderr } = cbaco("verify -o found.csv --trace steps.html", folder);
  expect(status).toBe(1);
  expect(stdout).toMatchInlineSnapshot(`
    "proved  assert only member can clean room  policy.cbaco:10

    broken  \`tidy\` asks only what is permitted  policy.cbaco:9
      by 1 event:
      1. \`Jo, Jr.\` \`lend\` \`key\` with floor = 3, at 2026-01-05T09:00:00Z
           policy.cbaco:5  \`member\` is permitted to \`lend\` \`key\`
           policy.cbaco:8  assign "Jo, Jr." to holder for 1h
           policy.cbaco:9  obliges \`Jo, Jr.\` to \`clean\` \`room\`
         time passes, until 2026-01-05T10:01:00Z
           policy.cbaco:8  end the assignment of "Jo, Jr." to holder
      then \`Jo, Jr.\` must \`clean\` \`room\`, and nothing permits it

    1 broken, 1 proved; a proof covers every history of granted events; 1 \`never\` rule is about logs, and left out
    "
  `);
  const [, command] = /cbaco (simulate .*)/.exec(stderr);
  const { duties } = cbaco(`${command} --format json`, folder).json();
  expect(duties).toMatchObject([{ holder: "Jo, Jr.", state: "pending", permitted: "sometimes" }]);
  expect(readFileSync(join(folder, "steps.html"), "utf8")).toContain("<!doctype html>");
});

test("the test that it prints fails until the policy is mended", () => {
  const folder = folderWith({ "policy.cbaco": POLICY });
  const block = cbaco("verify --format test", folder).stdout;
  writeFileSync(join(folder, "policy.cbaco"), POLICY + block);
  expect(cbaco("test", folder).status).toBe(1);
  writeFileSync(join(folder, "policy.cbaco"), POLICY.replace("for 1h", "for 2h") + block);
  expect(cbaco("test", folder).status).toBe(0);
  const mended = cbaco("verify -o none.json", folder);
  expect([mended.status, existsSync(join(folder, "none.json"))]).toEqual([0, false]);
});

test("starts after a history, and annotates for CI", () => {
  const history = '{"time": 10, "subject": "Jo, Jr.", "action": "lend", "resource": "key", "floor": 3}\n';
  const folder = folderWith({ "policy.cbaco": POLICY, "log.jsonl": history });
  expect(cbaco("verify --history log.jsonl --format json", folder).json().properties).toMatchObject([
    { kind: "assertion", line: 10, result: "proved" },
    { kind: "accountability", name: "tidy", result: "broken", history: [], now: 3670 },
  ]);
  expect(cbaco("verify --format github", folder).stdout).toMatch(
    /^::error file=policy.cbaco,line=9,.*title=cbaco accountability::/,
  );
  cbaco("verify --format sarif -o out.sarif", folder);
  const [{ results, tool }] = JSON.parse(readFileSync(join(folder, "out.sarif"), "utf8")).runs;
  expect(results.map(({ level, ruleIndex }) => [level, tool.driver.rules[ruleIndex].id])).toEqual([
    ["error", "accountability"],
  ]);
});

test("`bounded` fails unless it is allowed, and the search ends before the memory does", () => {
  const crowd = `action ask\nresource desk\ncategory all, a\nprincipal "*" in all\npermit all to ask desk
    event asked($a, $b) = $a ask desk where whom == $b\non granted asked($a, $b) { assign $a to a\n assign $b to a }\nassert at most 3000 in a`;
  const folder = folderWith({ "policy.cbaco": crowd });
  expect(cbaco("verify --timeout 100ms", folder)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("out of time"),
  });
  const small = cbaco("verify --allow-bounded --format json", folder, {
    env: { NODE_OPTIONS: "--max-old-space-size=80" },
  });
  expect([small.status, small.json().properties[0].limit]).toEqual([0, "memory"]);
});

test("nothing to verify, and a bad limit, exit with 2", () => {
  const folder = folderWith({
    "policy.cbaco": POLICY.replace(/^assert.*/m, "").replace("within 2h", "// cbaco-ignore accountability"),
  });
  expect(cbaco("verify", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("accountability is silenced"),
  });
  expect(cbaco("check", folder).stdout).not.toContain("unused-ignore");
  expect(cbaco("verify --timeout soon", folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("30s") });
});

test("a saved history replays with a list and with no subject, or a warning says why it will not", () => {
  const policy = (condition: string) => `action ring\ncategory woken\nprincipal eli
    event rung = _ ring _ where ${condition}\non rung { assign eli to woken }\nassert nobody in woken\n`;
  const folder = folderWith({
    "list.cbaco": policy("tones matches high and tones matches low and not subject matches _"),
    "sign.cbaco": `${policy('tone == "+high"')}log "*.csv" {\n  time = when\n}`,
  });
  for (const file of ["found.csv", "found.json"]) {
    expect(cbaco(`verify list.cbaco --any-event -o ${file}`, folder).stderr).toBe("");
    expect(cbaco(`simulate ${file} -p list.cbaco`, folder).stdout).toContain("1 assertion broken");
  }
  expect(cbaco("verify sign.cbaco --any-event -o found.csv", folder).stderr).toMatch(
    /CSV changes.*`log` statement fits/s,
  );
});
