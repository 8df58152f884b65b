import { describe, expect, test } from "vitest";
import { ALLOW_AND_NO_DENY, fromCasbin, type ModelParts, modelText, NO_DENY, PRIORITY } from "../../support/casbin.js";
import { messagesOf } from "../../support/findings.js";
import { policyFrom } from "../../support/policy.js";

const EFFECTS = { p: "sub, obj, act, eft", e: ALLOW_AND_NO_DENY };
const RULE = "p, ann, doc, read";
const matching = (name: string) => `g(r.sub, p.sub) && ${name}(r.obj, p.obj) && r.act == p.act`;
const drifts = (model: ModelParts, policy: string) =>
  fromCasbin(model, policy).inexact.map(({ place, drift }) => `${place} ${drift}`);

describe("the output", () => {
  test("has categories for roles, and one of its own for a user that a line names", () => {
    const policy =
      "p, staff, doc, read, allow\np, staff, doc, write, allow\np, bob, doc, write, deny\ng, admin, staff\ng, ann, admin\ng, bob, staff";
    expect(fromCasbin(EFFECTS, policy).text).toMatchInlineSnapshot(`
      "// Imported from policy.csv, with the Casbin model model.conf.
      // The principal is r.sub, the action r.act and the resource r.obj.

      action read, write

      resource doc

      category staff, bob
      category admin in staff

      principal bob in staff, bob
      principal ann in admin

      permit staff to [read, write] doc

      forbid bob to write doc
      "
    `);
  });

  test("keeps a user apart from a role's category that would have its name", () => {
    const model = {
      r: "sub, dom, obj, act",
      g: "g = _, _, _",
      m: "g(r.sub, p.sub, r.dom) && r.dom == p.dom && r.obj == p.obj && r.act == p.act",
    };
    const policy = policyFrom(fromCasbin(model, "p, d/staff, d, doc, read\ng, ann, staff, d").text);
    expect(policy.decide("d/staff", "read", "d/doc")).toBe("grant");
    expect(policy.decide("ann", "read", "d/doc")).toBe("undetermined");
  });

  test("takes a star for text unless the matcher gives it a meaning", () => {
    const policy = policyFrom(fromCasbin({}, "p, ann, doc*, read").text);
    expect(policy.decide("ann", "read", "doc*")).toBe("grant");
    expect(policy.decide("ann", "read", "doc1")).toBe("undetermined");
  });

  test("needs no `p` line if the matcher reads none", () => {
    const policy = policyFrom(fromCasbin({ m: 'g(r.sub, "admin")' }, "g, ann, admin").text);
    expect(policy.decide("ann", "read", "doc")).toBe("grant");
  });
});

describe("a name that may be a person", () => {
  const hints = (model: ModelParts, policy: string, options = {}) =>
    fromCasbin(model, policy, options).warnings.map(({ message, hint }) => `${message}; ${hint}`);

  test("is named if Casbin grants it something", () => {
    const policy = "p, staff, doc, read\ng, lead, staff\ng, deputy, lead\ng, ann, guest";
    expect(hints({}, policy)).toEqual([expect.stringMatching(/^`lead` and `staff` are taken.*--roles-as-principals/)]);
    expect(hints({}, policy, { rolesAsPrincipals: true })).toEqual([]);
    expect(hints({}, `${RULE}\ng, ann, guest`)).toEqual([]);
  });

  test("keeps its denials where everyone is granted everything else", () => {
    const { text } = fromCasbin({ ...EFFECTS, e: NO_DENY }, "p, temp, doc, read, deny\ng, lead, temp\ng, deputy, lead");
    const decisions = ["temp", "lead", "deputy", "stranger"].map((who) => policyFrom(text).decide(who, "read", "doc"));
    expect(decisions).toEqual(["deny", "deny", "deny", "grant"]);
  });
});

describe("domains", () => {
  const tenants = (domains: string) => ({
    r: "sub, dom, obj, act",
    g: "g = _, _, _",
    m: `g(r.sub, p.sub, r.dom) && ${domains} && keyMatch(r.obj, p.obj) && r.act == p.act`,
  });

  test("a pattern in one does not reach into another that only a `g` line names", () => {
    const links = "g, ann, admin, org\ng, bob, admin, org/sub";
    const { text, warnings } = fromCasbin(tenants("r.dom == p.dom"), `p, admin, org, *, read\n${links}`);
    expect(warnings[0].message).toContain("fields are joined by `:`");
    expect(policyFrom(text).decide("ann", "read", "org:doc")).toBe("grant");
    expect(policyFrom(text).decide("ann", "read", "org/sub:doc")).toBe("undetermined");
    expect(fromCasbin(tenants("r.dom == p.dom"), `p, admin, org, doc, read\n${links}`).text).toContain('"org/doc"');
  });

  test("a star is text, with a warning, unless it is asked to be a pattern", () => {
    const [model, policy] = [tenants("keyMatch(r.dom, p.dom)"), "p, admin, shop, doc, read\ng, ann, admin, *"];
    const [plain, wide] = [fromCasbin(model, policy), fromCasbin(model, policy, { domainPatterns: true })];
    expect(plain.warnings[0].hint).toMatch(/Go's Casbin reads it as a pattern; --domain-patterns/);
    expect(policyFrom(plain.text).decide("ann", "read", "shop/doc")).toBe("undetermined");
    expect(policyFrom(wide.text).decide("ann", "read", "shop/doc")).toBe("grant");
  });
});

describe("constraints", () => {
  const constrained = (constraint: string, parts: ModelParts = {}) =>
    `${modelText(parts)}[constraint_definition]\nc = ${constraint}`;
  const failures = (model: string, policy: string) => messagesOf("assertion-failed", fromCasbin(model, policy).text);

  test.each([
    ['sod("a", "b")', "g, ann, a\ng, bob, b", "g, ann, b"],
    ['sodMax(["a", "b", "c", "d"], 2)', "g, ann, a\ng, ann, d\ng, bob, b", "g, ann, c"],
    ['sodMax(["a", "b"], 0)', "g, ann, c", "g, ann, b"],
    ['roleMax("a", 2)', "g, ann, a\ng, bob, a", "g, cy, a"],
    ['rolePre("a", "b")', "g, ann, a\ng, ann, b", "g, bob, a"],
  ])("%s holds until a line breaks it", (constraint, links, breaking) => {
    expect(failures(constrained(constraint), `${RULE}\n${links}`)).toEqual([]);
    expect(failures(constrained(constraint), `${RULE}\n${links}\n${breaking}`)).toHaveLength(1);
  });

  test("span domains, and count roles that the matcher never reads", () => {
    const model = constrained('sod("a", "b")', { g: "g = _, _, _", m: "r.sub == p.sub" });
    expect(failures(model, `${RULE}\ng, bob, a, east\ng, bob, b, west`)).toHaveLength(1);
  });

  test("a misspelt role gets a warning, and a misspelt constraint is refused", () => {
    expect(fromCasbin(constrained('roleMax("amdin", 1)'), `${RULE}\ng, ann, admin`).warnings[0].message).toBe(
      "model.conf:12: no `g` line gives the role `amdin`",
    );
    expect(() => fromCasbin(constrained('sod("a")'), RULE)).toThrow(
      /model.conf:12: .* not one of Casbin's constraints/,
    );
  });
});

describe("what cannot be exact", () => {
  test("a cut pattern is wider in an allow and narrower in a deny, and each is marked above its rule", () => {
    const { text } = fromCasbin(
      { ...EFFECTS, m: matching("keyMatch2") },
      "p, ann, /a/:id, read, allow\np, ann, /a/b/:id, read, deny",
    );
    expect(text).toMatch(/\/\/ policy.csv:1: wider: .*\npermit ann to read "\/a\/\*"/);
    expect(text).toMatch(/\/\/ policy.csv:2: narrower: .*\nforbid ann to read "\/a\/b\/\*"/);
  });

  test("a condition on attributes errs towards access", () => {
    const model = { ...EFFECTS, m: "r.sub.age > 18 && r.obj == p.obj && r.act == p.act" };
    const lines = "p, x, doc, read, allow\np, x, doc, read, deny";
    expect(drifts(model, lines)).toEqual(["policy.csv:1 wider", "policy.csv:2 wider"]);
    expect(policyFrom(fromCasbin(model, lines).text).decide("ann", "read", "doc")).toBe("grant");
  });

  test.each<[string, ModelParts, string, string[]]>([
    [
      "an unknown function",
      { m: matching("mine") },
      `${RULE}\np, ann, */*, read`,
      ["model.conf:10 wider or narrower", "policy.csv:2 wider"],
    ],
    ["an unanchored resource", { m: matching("regexMatch") }, RULE, ["policy.csv:1 narrower"]],
    ["an invalid expression", { m: matching("regexMatch") }, "p, ann, *, read", ["policy.csv:1 wider"]],
    [
      "a second policy definition",
      { p: "sub, obj, act\np2 = sub, act" },
      `${RULE}\np2, ann, read`,
      ["policy.csv:2 narrower"],
    ],
    [
      "fields that run together, whatever joins them",
      { r: "sub, dom, obj, act", m: "r.sub == p.sub && r.dom == p.dom && r.obj == p.obj && r.act == p.act" },
      "p, ann, a, b/c, read\np, bob, a/b, c, read\np, bob, a:, c, read\np, bob, a|, c, read\np, bob, a#, c, read",
      ["policy.csv:1 wider", "policy.csv:2 wider"],
    ],
    ["a deny that yields to an allow", { ...EFFECTS, e: PRIORITY }, `${RULE}, allow\n${RULE}, deny`, []],
    [
      "a deny between two allows",
      { ...EFFECTS, e: PRIORITY },
      `${RULE}, allow\n${RULE}, deny\n${RULE}, allow`,
      ["policy.csv:2 narrower"],
    ],
    [
      "priority by subject",
      { ...EFFECTS, e: "subjectPriority(p.eft) || deny" },
      `p, staff, doc, read, deny\np, staff, log, read, deny\n${RULE}, allow\ng, ann, staff`,
      ["policy.csv:1 narrower"],
    ],
  ])("%s", (_, model, policy, expected) => {
    expect(drifts(model, policy)).toEqual(expected);
  });
});

test.each<[ModelParts, string, string]>([
  [{ p: EFFECTS.p }, `${RULE}, deny`, "policy.csv:1: left out, as the model's effect never looks at `deny`"],
  [EFFECTS, `${RULE}, Deny`, "ignores the effect `Deny`"],
  [EFFECTS, RULE, "a line with no effect allows"],
  [{}, `${RULE}\nP, bob, doc, read\ng2, a, b`, "policy.csv:2 and 1 more: left out"],
  [{ m: "r.sub == p.sub" }, `${RULE}\ng, bob, ann`, "never reads `g` lines"],
  [{}, `${RULE}\ng, *, ann`, "read as plain text"],
  [{}, "p, \u00e9, doc, read\np, e\u0301, log, read", "two Unicode forms"],
  [{ m: "r.sub == p.sub && regexMatch(r.act, p.act)" }, RULE, "no `^`"],
  [{}, "p, ann , doc, read", "policy.csv:1: a space before a comma"],
  [{ m: matching("keyMatch2") }, "p, ann, /jobs/all:cancel, POST", "policy.csv:1: a `:` inside a segment"],
  [{ m: matching("keyMatch3") }, "p, ann, /jobs/x{id}, POST", "a `{` inside a segment"],
  [{ g: "g = _, _\ng3 = _, _" }, RULE, "model.conf:7: `g3` is left out"],
  [{ m: "false\nm = r.sub == p.sub" }, RULE, "model.conf:10: left out, as `m` is defined again"],
  [{ m: "r.sub == p.sub\nm2 = true" }, RULE, "model.conf:11: `m2` is left out"],
  [{ m: 'r.sub == p.sub\n[constraints]\nc = sod("a", "b")' }, RULE, "no section `[constraints]`"],
  [{ m: "r.sub == p.sub || r.obj in ('a', 'b')" }, RULE, "`in` is read"],
  [
    {},
    `${RULE}\n${Array.from({ length: 11 }, (_, at) => `g, r${at + 1}, ${at ? `r${at}` : "ann"}`).join("\n")}`,
    "10 links",
  ],
])("warns of a surprise: %#", (model, policy, message) => {
  expect(
    fromCasbin(model, policy)
      .warnings.map((warning) => warning.message)
      .join("\n"),
  ).toContain(message);
});

describe("the files", () => {
  const clean = fromCasbin({}, RULE).text;

  test("a model may have comments, joined lines and any line ends", () => {
    const model = modelText({
      m: "g(r.sub, p.sub) \\ # who\n; a comment\n && r.obj == p.obj \\\n && r.act == p.act \\",
    });
    expect(fromCasbin(model.replaceAll("\n", "\r\n"), RULE).text).toBe(clean);
  });

  test("a policy may have comments, quotes, empty rows and padding", () => {
    expect(fromCasbin({}, ' # "who\r\n,,,\r\n"p", "ann",doc,\tread,,\r\n').text).toBe(clean);
  });

  test.each<[string | ModelParts, string, string]>([
    [RULE, RULE, "model.conf:1: expected a section"],
    ["", RULE, "model.conf has no `r = …` under `[request_definition]`"],
    [`${modelText()}[matchers]`, RULE, "model.conf:11: the section `[matchers]` comes twice"],
    [{ m: "r.sub == p.sub\n && r.obj == p.obj" }, RULE, "model.conf:11: expected a name"],
    [{ m: "r.sub == p.who" }, RULE, "model.conf:10: the matcher uses `p.who`"],
    [{ m: "r.sub == p.sub & r.obj == p.obj" }, RULE, "found `&`"],
    [{ m: "(r.sub == p.sub" }, RULE, "expected `)` in the matcher, found its end"],
    [{ m: "(".repeat(100_000) }, RULE, "nested more than 200 deep"],
    [{ m: Array(30).fill("(r.sub == p.sub || r.obj == p.obj)").join(" && ") }, RULE, "more than 1,000 ways"],
    [{ m: "g(r.sub, p.sub, r.obj)" }, RULE, "does not fit any definition"],
    [{ g: "g = _, _, (_, _)" }, RULE, "model.conf:6: the role definition"],
    [{ e: "any(p.eft)" }, RULE, "model.conf:8: `any(p.eft)` is not one of Casbin's effects"],
    [{ r: "sub, sub" }, RULE, "the field `sub` comes twice"],
    [{}, `\n${RULE}, deny`, "policy.csv:2: the line has 4 values, but the model gives `p` 3 fields"],
    [{}, 'p, "ann, doc, read', "policy.csv:1: a quote is not closed"],
    [{}, "p;ann;doc;read", "policy.csv:1: expected a line such as"],
    [{}, "g, ann, staff", "there is no `p` line in policy.csv"],
    [
      { p: "priority, sub, obj, act", e: PRIORITY },
      "p, high, ann, doc, read",
      "the priority `high` is not a whole number",
    ],
  ])("a fault is named: %#", (model, policy, message) => {
    expect(() => fromCasbin(model, policy)).toThrow(message);
  });
});

test("a hierarchy 50,000 deep is no trouble", () => {
  const chain = Array.from({ length: 50_000 }, (_, at) => `g, r${at + 1}, r${at}`).join("\n");
  const { text } = fromCasbin({}, `p, r49995, doc, read\n${chain}`);
  expect(text).toContain("principal r50000 in r49999");
  expect(text).toContain("permit r49995 to read doc");
});
