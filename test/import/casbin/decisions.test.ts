import { newEnforcer, newModelFromString, StringAdapter, Util } from "casbin";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ALLOW_AND_NO_DENY, fromCasbin, type ModelParts, modelText, NO_DENY, PRIORITY } from "../../support/casbin.js";
import { policyFrom } from "../../support/policy.js";

const RUNS = Number(process.env.CBACO_FUZZ_RUNS ?? 20);
const SUBJECTS = ["ann", "bob", "root", "staff", "admin"];
const OBJECTS = ["doc", "doc2", "docs", "log"];
const PATHS = ["/a", "/a/", "/a/1", "/a/1/x", "/ab", "/a.b", "/axb", "/b", "/a?q=1"];
const DOMAINS = ["d1", "d2"];
const VERBS = ["GET", "PUT", "FORGET"];
const EFFECTS = ["allow", "allow", "deny"];

interface Kind extends ModelParts {
  /** For each value of a line, what it may be. */
  lines: string[][][];
  /** For each field of the request, the values to ask about. */
  ask?: Record<string, string[]>;
  /** Whether no policy of this kind may need `--approximate`. */
  exact: boolean;
  domainPatterns?: boolean;
}

const RULE = [["p"], SUBJECTS, OBJECTS, VERBS];
const ROLE = [["g"], SUBJECTS, SUBJECTS];
const GROUP = [["g2"], OBJECTS, OBJECTS];
const WITH_EFFECT = { p: "sub, obj, act, eft", lines: [[...RULE, EFFECTS], ROLE] };
const DENY = { p: "sub, obj, act, eft", e: ALLOW_AND_NO_DENY };
const TENANTS = { r: "sub, dom, obj, act", p: "sub, dom, obj, act, eft", e: ALLOW_AND_NO_DENY, g: "g = _, _, _" };
const REST = "r.obj == p.obj && r.act == p.act";

function tenantLines(domains = DOMAINS, objects = OBJECTS) {
  return [
    [["p"], SUBJECTS, domains, objects, VERBS, EFFECTS],
    [...ROLE, domains],
  ];
}

function paths(name: string, patterns: string[], exact: boolean): Kind {
  return {
    ...DENY,
    m: `g(r.sub, p.sub) && ${name}(r.obj, p.obj) && r.act == p.act`,
    lines: [[["p"], SUBJECTS, patterns, ["GET"], EFFECTS], ROLE],
    ask: { obj: PATHS, act: ["GET"] },
    exact,
  };
}

const KINDS: Record<string, Kind> = {
  "access lists": { m: `r.sub == p.sub && ${REST}`, lines: [RULE, ROLE], exact: true },
  "other names in another order": {
    r: "act, thing, user",
    p: "a, b, c",
    m: "p.c==r.act&&(r.thing==p.b)&&g( r.user,p.a )",
    lines: [RULE, ROLE],
    ask: { thing: OBJECTS, user: SUBJECTS },
    exact: true,
  },
  "no users": { r: "obj, act", m: REST, lines: [[["p"], OBJECTS, VERBS]], exact: true },
  "no resources": {
    r: "sub, act",
    m: "g(r.sub, p.sub) && r.act == p.act",
    lines: [[["p"], SUBJECTS, VERBS], ROLE],
    exact: true,
  },
  roles: { lines: [RULE, ROLE], exact: true },
  "deny that the effect ignores": { ...WITH_EFFECT, exact: true },
  "allow and deny": { ...WITH_EFFECT, e: ALLOW_AND_NO_DENY, exact: true },
  "deny alone": { ...WITH_EFFECT, e: NO_DENY, exact: true },
  "a superuser": { ...WITH_EFFECT, ...DENY, m: `g(r.sub, p.sub) && ${REST} || r.sub == "root"`, exact: true },
  "a role above all": { m: `g(r.sub, 'admin') || g(r.sub, p.sub) && ${REST}`, lines: [RULE, ROLE], exact: true },
  "two roles at once": { m: `g(r.sub, "staff") && g(r.sub, p.sub) && ${REST}`, lines: [RULE, ROLE], exact: true },
  "stars that the matcher spells out": {
    ...DENY,
    m: `(g(r.sub, p.sub) || p.sub == "*") && (r.obj == p.obj || !(p.obj != "*")) && r.act == p.act`,
    lines: [[["p"], [...SUBJECTS, "*"], [...OBJECTS, "*"], [...VERBS, "*"], EFFECTS], ROLE],
    exact: true,
  },
  // node-casbin garbles a matcher that has both `in` and a space before a bracket.
  "a list": { m: `g(r.sub, p.sub)&&(r.act in ["PUT", p.act])&&r.obj == p.obj`, lines: [RULE, ROLE], exact: true },
  "resource roles": {
    ...DENY,
    g: "g = _, _\ng2 = _, _",
    m: "g(r.sub, p.sub) && g2(r.obj, p.obj) && r.act == p.act",
    lines: [[...RULE, EFFECTS], ROLE, GROUP],
    exact: true,
  },
  "action roles beside prefixes": {
    g: "g = _, _\ng2 = _, _",
    m: "g(r.sub, p.sub) && r.obj == p.obj && (g2(r.act, p.act) || keyMatch(r.act, p.act))",
    lines: [[["p"], SUBJECTS, OBJECTS, [...VERBS, "G*"]], ROLE, [["g2"], VERBS, VERBS]],
    exact: true,
  },
  "roles held on a resource": {
    g: "g = _, _, _\ng2 = _, _",
    m: "g(r.sub, p.sub, r.obj) && g2(r.obj, p.obj) && r.act == p.act",
    lines: [RULE, [...ROLE, OBJECTS], GROUP],
    exact: true,
  },
  domains: { ...TENANTS, m: `g(r.sub, p.sub, r.dom) && r.dom == p.dom && ${REST}`, lines: tenantLines(), exact: true },
  "domains with resource roles": {
    ...TENANTS,
    g: "g = _, _, _\ng2 = _, _, _",
    m: "g(r.sub, p.sub, p.dom) && r.dom == p.dom && g2(r.obj, p.obj, r.dom) && r.act == p.act",
    lines: [...tenantLines(), [...GROUP, DOMAINS]],
    exact: true,
  },
  "rules for every domain": {
    ...TENANTS,
    m: "g(r.sub, p.sub, r.dom) && keyMatch(r.dom, p.dom) && keyMatch(r.obj, p.obj) && r.act == p.act",
    lines: tenantLines([...DOMAINS, "*"], ["doc", "do*", "*"]),
    exact: false,
  },
  "domains with slashes": {
    ...TENANTS,
    m: "g(r.sub, p.sub, r.dom) && r.dom == p.dom && keyMatch(r.obj, p.obj) && r.act == p.act",
    lines: tenantLines(["a", "b/c"], ["doc", "*"]),
    ask: { dom: ["a", "b/c"] },
    exact: true,
  },
  "one domain inside another": {
    ...TENANTS,
    m: "g(r.sub, p.sub, r.dom) && r.dom == p.dom && keyMatch(r.obj, p.obj) && r.act == p.act",
    lines: [
      [["p"], SUBJECTS, ["org", "org/sub"], ["doc", "sub/doc", "s*", "*"], ["GET"], EFFECTS],
      [...ROLE, ["org", "org/sub"]],
    ],
    ask: { dom: ["org", "org/sub"], obj: ["doc", "sub/doc"], act: ["GET"] },
    exact: true,
  },
  "patterns in domains": {
    ...TENANTS,
    m: "g(r.sub, p.sub, r.dom) && keyMatch(r.dom, p.dom) && keyMatch(r.obj, p.obj) && r.act == p.act",
    lines: tenantLines(["d1", "e1", "d*", "*"], ["*"]),
    ask: { dom: ["d1", "d2", "e1", "f1"], obj: ["doc"] },
    domainPatterns: true,
    exact: true,
  },
  "patterns in the domains of roles alone": {
    ...TENANTS,
    m: `g(r.sub, p.sub, r.dom) && r.dom == p.dom && ${REST}`,
    lines: [tenantLines()[0], [...ROLE, ["d1", "d*", "*"]]],
    domainPatterns: true,
    exact: true,
  },
  "priority by order": { ...WITH_EFFECT, e: PRIORITY, exact: false },
  "priority by number": {
    p: "priority, sub, obj, act, eft",
    e: PRIORITY,
    m: "g(r.sub, p.sub) && keyMatch(r.obj, p.obj) && r.act == p.act",
    lines: [[["p"], ["1", "2", "10"], SUBJECTS, ["doc", "doc*", "log"], ["GET"], EFFECTS], ROLE],
    exact: false,
  },
  "conditions that cannot be stated": {
    ...WITH_EFFECT,
    ...DENY,
    m: `g(r.sub, p.sub) && ${REST} && (p.act == "GET" || r.sub != "bob")`,
    exact: false,
  },
  "alternatives of actions": {
    m: "g(r.sub, p.sub) && r.obj == p.obj && regexMatch(r.act, p.act)",
    lines: [
      [["p"], SUBJECTS, OBJECTS, ["GET", "(GET)|(PUT)", "^(GET|PUT)$", "^GET|PUT$", "GET$", ".*", "FORGET"]],
      ROLE,
    ],
    exact: true,
  },
  keyMatch: paths("keyMatch", ["/a", "/a*", "/a/*", "/a/*/x", "*", "/a.b"], true),
  "keyMatch2 prefixes": paths("keyMatch2", ["/a", "/a/*", "*", "/*", "/(a|b)"], true),
  keyMatch2: paths("keyMatch2", ["/a", "/a/:id", "/a/:id/x", "/a*", "/a/*/x", "/a.b", "/ab*"], false),
  keyMatch3: paths("keyMatch3", ["/a", "/a/*", "/a/{id}", "/{x}/1"], false),
  keyMatch4: paths("keyMatch4", ["/a", "/a/*", "/{x}/{x}"], false),
  keyMatch5: paths("keyMatch5", ["/a", "/a/*", "/b"], true),
  "anchored expressions": paths("regexMatch", ["^/a$", "^/a/", "^/a\\.b$", "^/(a|b)$", "^/a/?$", "^/a.*$"], true),
  "other expressions": paths("regexMatch", ["/a", "/1$", "^/a/[0-9]+$", "^/a.b$", "^/ab*", "x|^/b", "^/(?!a)"], false),
  globMatch: paths("globMatch", ["/b", "/a/*", "/a/**", "/a?", "/[ab]"], false),
  ipMatch: {
    m: `ipMatch(r.sub, p.sub) && ${REST}`,
    lines: [[["p"], ["10.0.0.1", "10.0.0.0/24", "10.0.0.0/8", "10.0.0.0/30", "0.0.0.0/0"], ["doc"], VERBS]],
    ask: { sub: ["10.0.0.1", "10.0.0.12", "10.1.0.1", "100.0.0.1"] },
    exact: false,
  },
};

function requestsOf(kind: Kind) {
  const values: Record<string, string[]> = {
    sub: [...SUBJECTS, "stranger"],
    obj: [...OBJECTS, "other"],
    dom: [...DOMAINS, "d3"],
    act: VERBS,
    ...kind.ask,
  };
  return (kind.r ?? "sub, obj, act")
    .split(", ")
    .reduce(
      (requests, field) =>
        requests.flatMap((request) => values[field].map((value) => ({ ...request, [field]: value }))),
      [{}] as Record<string, string>[],
    );
}

/** Holds each decision to node-casbin's, allowing only the drift that the import owns up to. */
async function compare(kind: Kind, lines: string[][], rolesAsPrincipals: boolean) {
  const policy = lines.map((line) => line.join(", ")).join("\n");
  const { text, inexact, warnings } = fromCasbin(kind, policy, { ...kind, rolesAsPrincipals });
  if (kind.exact) expect(inexact).toEqual([]);
  const enforcer = await newEnforcer(newModelFromString(modelText(kind)), new StringAdapter(policy));
  if (kind.domainPatterns) await enforcer.addNamedDomainMatchingFunc("g", Util.keyMatchFunc);
  const imported = policyFrom(text);
  const separator = /the resource r\.\w+(\W)r\./.exec(text)?.[1] ?? "/";
  const drifts = new Set(inexact.map(({ drift }) => drift));
  const roles = new Set(lines.filter(([type]) => type === "g").map((line) => line[2]));
  const unanchored = warnings.some(({ message }) => message.includes("no `^`"));
  for (const request of requestsOf(kind)) {
    const { sub, user, act, ...rest } = request;
    const subject = sub ?? user ?? "anyone";
    // A path in `org` can be told from the domain `org/sub` only if the policy has a rule for `org`, and that domain.
    const ruled = lines.some((line) => line[0] === "p" && line[2] === "org");
    if (request.dom === "org" ? !ruled : request.dom === "org/sub" && !policy.includes("org/sub")) continue;
    if (unanchored && !policy.includes(act)) continue;
    const allowed = enforcer.enforceSync(...Object.values(request));
    const granted = imported.decide(subject, act, Object.values(rest).join(separator) || "anything") === "grant";
    if (granted === allowed || drifts.has(granted ? "wider" : "narrower")) continue;
    // A role that is no principal may get less, if the import says so.
    if (!granted && roles.has(subject) && warnings.some(({ hint }) => hint?.includes("--roles-as"))) continue;
    expect.fail(`Casbin says ${allowed} to ${Object.values(request)} under\n${policy}\n\n${text}`);
  }
}

describe("an import decides as node-casbin does", () => {
  test.each(Object.entries(KINDS))("%s", { timeout: 600_000 }, async (_, kind) => {
    const [rule, ...links] = kind.lines.map((line) => fc.tuple(...line.map((values) => fc.constantFrom(...values))));
    const lines = fc
      .tuple(fc.array(rule, { minLength: 1, maxLength: 6 }), ...links.map((link) => fc.array(link, { maxLength: 5 })))
      .map((parts) => parts.flat());
    await fc.assert(
      fc.asyncProperty(lines, fc.boolean(), (policy, flag) => compare(kind, policy, flag)),
      { numRuns: RUNS },
    );
  });

  test.each([true, false])("in chains around Casbin's limit on depth, with roles as principals: %s", async (flag) => {
    const levels = Array.from({ length: 14 }, (_, level) => `n${level}`);
    const kind = {
      ...KINDS["resource roles"],
      ask: { sub: [...levels, ...levels.map((name) => `u${name}`)], obj: levels, act: ["GET"] },
    };
    const chain = (type: string) => levels.slice(1).map((name, level) => [type, name, levels[level]]);
    const lines = [
      ["p", "n0", "n1", "GET", "allow"],
      ["p", "n2", "n12", "GET", "deny"],
      ["p", "n5", "n5", "GET", "allow"],
      ...chain("g"),
      ...chain("g2"),
      ...levels.map((name) => ["g", `u${name}`, name]),
    ];
    await compare(kind, lines, flag);
  });
});
