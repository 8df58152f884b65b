import { describe, expect, it } from "vitest";
import { cbaco, folderWith } from "../support/cli.js";

const POLICY = `action read, write
resource "rec/*"
category staff
category doctor in staff
category guest in staff for obligations
principal ann in doctor
principal bob in staff
principal __proto__, "=cmd()", "bell\\u0007" in guest
permit staff to read "rec/*"
permit guest to read "rec/1"
forbid doctor to read "rec/vip"
obligation sign: staff must write "rec/log"
`;
const ask = (args, files = {}) => cbaco(args, folderWith({ "policy.cbaco": POLICY, ...files }));

describe("query", () => {
  it("tells those granted all of a pattern from those granted most or part of it", () => {
    const answer = ask("query who-can read rec/* --why --format json").json();
    expect(answer).toMatchObject({
      principals: ["ann", "bob"],
      withExceptions: ["ann"],
      partly: ["=cmd()", "__proto__", "bell\u0007"],
    });
    expect(Object.keys(answer.reasons)).toContain("__proto__");
  });

  it("says who is permitted but denied, and by which line", () => {
    const answer = ask("query who-can read rec/vip --why --format json").json();
    expect(answer.excluded).toEqual(["ann"]);
    expect(answer.reasons.ann.at(-1)).toMatchObject({ line: 11, text: 'forbid doctor to read "rec/vip"' });
  });

  it("lists the pending duties that have no single holder too", () => {
    const files = {
      "policy.cbaco": `${POLICY}event seen($r) = _ read $r\nobligation pair: any doctor must write $r after seen($r)`,
      "log.csv": "time,subject,action,resource\n1,bob,read,rec/4\n",
    };
    const shared = (who) => ask(`query obligations ${who} --history log.csv --format json`, files).json().shared;
    expect([shared("ann"), shared("bob")]).toMatchObject([[{ obligation: "pair", resource: "rec/4" }], []]);
  });

  it("keeps the two orders of membership apart", () => {
    expect(ask("query members staff --format json").json()).toMatchObject({ members: ["ann", "bob"], direct: ["bob"] });
    expect(ask("query categories __proto__ --format json").json()).toEqual({
      categories: ["guest"],
      direct: ["guest"],
      forObligations: ["guest", "staff"],
    });
    expect(ask("query obligations __proto__ --format json").json().obligations).toEqual(["sign"]);
  });

  it("keeps names as text in a terminal's text and in CSV", () => {
    expect(ask("query members guest").stdout).toContain("bell\\u0007");
    expect(ask("query members guest --format csv").stdout).toContain(`\n"'=cmd()",direct\n`);
  });

  it.each([
    ["query whocan read rec/1", "did you mean `who-can`?"],
    ["query can ann read", "takes 3 names, and was given 2"],
    ["query what-can doctor", "it has that category"],
    ["query who-can read rce/1", "did you mean `rec/"],
    ["query members staff --now 5", "--now needs a history"],
    ["relations pendng", "did you mean `PENDING`?"],
  ])("refuses %s", (args, words) => {
    expect(ask(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  });

  it("warns of a name that only a used pattern covers, and of a conflict", () => {
    const { stdout, stderr } = ask("query who-can raed rec/1", {
      "policy.cbaco": `${POLICY}ban doctor to "*" "rec/1"`,
    });
    expect(stdout).toContain("Nobody can");
    expect(stderr).toContain("did you mean `read`?");
    expect(stderr).toContain("warning[conflict]");
  });

  it("answers through a hierarchy 100,000 deep", () => {
    const chain = Array.from(
      { length: 100_000 },
      (_, i) => `category c${i + 1} in c${i}\nprincipal p${i} in c${i + 1}`,
    );
    const policy = `action a\nresource r\ncategory c0\npermit c0 to a r\n${chain.join("\n")}`;
    const { stdout } = ask("query who-can a r", { "policy.cbaco": policy });
    expect(stdout).toContain("100,000 principals can");
    expect(stdout).toContain("… and 99,960 more rows: --all");
  });
});

describe("names that could be mistaken", () => {
  const files = {
    "policy.cbaco": `action run, grant
resource "job\\*", "job*"
category bots, paused, cleared, admin
category unvetted when not vetted == true
principal "bot-*" in bots
principal "bot-7" in paused
principal "::stop-commands::x" in cleared
principal "bot-9" with vetted = true
permit bots to run "job*"
permit unvetted to grant "job*"
forbid paused to run "job*"
permit [cleared, admin] to run "job\\*"
event granted($who) = $who grant _
on granted($who) { assign $who to admin }
`,
  };

  it("who-can names those whom a pattern does not cover, and where events add others", () => {
    const { stdout } = ask("query who-can run job1", files);
    expect(stdout).toContain("1 under a pattern above cannot:\n  bot-7  (under `bot-*`)\n");
    expect(ask("query who-can run job1 --format csv", files).stdout).toContain("bot-7,excluded");
    expect(ask("query who-can grant job1 --format json", files).json().uncovered).toEqual(["bot-9"]);
    expect(ask("query who-can run job\\*", files).stdout).toContain("Events can add others, through `admin`.");
    expect(ask("query can bot-* run job1", files).stderr).toContain("may not hold for `bot-7` and `bot-9`");
  });

  it("a star in a name is escaped, in JSON under `exact`", () => {
    const { permissions, exact } = ask("query what-can bot-1 --format json", files).json();
    const resources = (list) => list.filter(({ action }) => action === "run").map(({ resource }) => resource);
    expect([permissions, exact.permissions].map(resources)).toEqual([
      ["job*", "job*"],
      ["job*", "job\\*"],
    ]);
    expect(ask("relations ARCA", files).stdout).toMatch(/^run +job\\\* +admin$/m);
  });

  it.each(["relations PCA", "relations PCA --format csv", "query members cleared", "query who-can run job\\* --why"])(
    "no line of `%s` starts with `::`",
    (command) => {
      const { stdout } = ask(command, files);
      expect(stdout).toContain("stop-commands");
      expect(stdout).not.toMatch(/^\s*::/m);
    },
  );
});

describe("relations", () => {
  it("puts several in one sheet", () => {
    const lines = ask("relations FORBID OCA --format csv").stdout;
    expect(lines).toBe("relation,action,resource,category,obligation\nFORBID,read,rec/vip,doctor,\nOCA,,,staff,sign\n");
  });

  it("leaves out the huge ones unless they are named", () => {
    expect(Object.keys(ask("relations --format json").json()).join(" ")).toBe(
      "PCA ARCA BARCA FORBID PAR BAR OCA OPA ET DA FULFILLED PENDING VIOLATED",
    );
  });

  it("orders events by time, under their numbers in the file", () => {
    const history = "time,subject,action,resource\n9,bob,write,rec/log\n1,ann,read,rec/1\n5,bob,read,rec/1\n";
    expect(ask("relations EI FULFILLED --history h.csv --format json", { "h.csv": history }).json()).toEqual({
      EI: [
        [2, 3],
        [2, 1],
        [3, 1],
      ],
      FULFILLED: [["sign", "bob", "write", "rec/log", null, 1]],
    });
  });
});

describe("finding the policy", () => {
  const args = "query can bob read rec/1";

  it("takes the only one, and lists several", () => {
    expect(cbaco(args, folderWith({ "a.cbaco": POLICY })).status).toBe(0);
    expect(cbaco(args, folderWith({ "a.cbaco": POLICY, "b.cbaco": "" })).stderr).toContain("a.cbaco and b.cbaco");
    expect(cbaco("check", folderWith({ "a.cbaco": POLICY })).status).toBe(0);
  });

  it("prefers the flag, then the environment", () => {
    const folder = folderWith({ "policy.cbaco": "", "a.cbaco": POLICY });
    expect(cbaco(args, folder, { env: { CBACO_POLICY: "a.cbaco" } }).status).toBe(0);
    expect(cbaco(`${args} -p policy.cbaco`, folder, { env: { CBACO_POLICY: "a.cbaco" } }).status).toBe(2);
  });

  it("does not look beside the history", () => {
    const folder = folderWith({ "logs/policy.cbaco": POLICY, "logs/h.json": "[]" });
    expect(cbaco("simulate logs/h.json", folder).stderr).toContain("there is no policy in the current folder");
  });
});
