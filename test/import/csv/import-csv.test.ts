import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importCsv } from "../../../src/import/csv/import-csv.js";
import { policyFrom } from "../../support/policy.js";

/** Rows are separated by ` / ` and cells by commas, unless they come as arrays. */
type Cells = string | string[][];

function table(path: string, content: Cells) {
  const [header, ...rows] = typeof content === "string" ? content.split(" / ").map((row) => row.split(",")) : content;
  return {
    path,
    guessedEncoding: false,
    leftOut: [],
    header: { line: 1, cells: header },
    rows: rows.map((cells, at) => ({ line: at + 2, cells })),
  };
}

function run(grants: Cells, members?: Cells, hierarchy?: Cells) {
  return importCsv({
    grants: table("grants.csv", grants),
    members: members === undefined ? undefined : table("members.csv", members),
    hierarchy: hierarchy === undefined ? undefined : table("roles.csv", hierarchy),
  });
}

const MEMBERS = "user,role / ann,staff";
const GRANTS = "role,action,resource / staff,read,doc";

test("the output merges what is alike, and wraps long lists", () => {
  const reads = Array.from({ length: 14 }, (_, at) => `staff,read,folder-${at}`).join(" / ");
  const { text, warnings } = run(
    `role,action,resource / ${reads} / admin,read,log / admin,write,log / admin,write,log`,
    "user,role / ann,staff / bob,admin / cy,staff / Dee Dee,",
    "role,parent / staff, / admin,staff",
  );
  expect(warnings).toEqual([]);
  expect(text).toMatchInlineSnapshot(`
    "// Imported from members.csv, grants.csv and roles.csv.

    action read, write

    resource folder-0, folder-1, folder-2, folder-3, folder-4, folder-5, folder-6, folder-7, folder-8,
      folder-9, folder-10, folder-11, folder-12, folder-13, log

    category staff
    category admin in staff

    principal ann, cy in staff
    principal bob in admin
    principal "Dee Dee"

    permit staff to read [folder-0, folder-1, folder-2, folder-3, folder-4, folder-5, folder-6,
      folder-7, folder-8, folder-9, folder-10, folder-11, folder-12, folder-13]
    permit admin to [read, write] log
    "
  `);
});

describe("columns", () => {
  test.each([
    ["Resource Name, ACTION ,Role_ID / doc,read,staff", "Group,User Name / staff,ann"],
    ["group,privilege,object / staff,read,doc", "login,roles / ann,staff"],
    ["subject,operation,permission / staff,read,doc", "principal,category / ann,staff"],
  ])("are found in %s", (grants, members) => {
    expect(run(grants, members).text).toBe(run(GRANTS, MEMBERS).text);
  });

  test.each(["parent,child / staff,admin", "Senior,Junior / admin,staff", "role,inherits from / admin,staff"])(
    "give the direction in %s",
    (hierarchy) => {
      expect(run(GRANTS, MEMBERS, hierarchy).text).toContain("category admin in staff");
    },
  );
});

test("a table of users and permissions needs no members", () => {
  const policy = policyFrom(run("user,permission / ann,p1 / bob,p2").text);
  expect([policy.decide("ann", "use", "p1"), policy.decide("ann", "use", "p2")]).toEqual(["grant", "undetermined"]);
});

test("a grant to a user does not reach the role of the same name", () => {
  const grants = "user,role,action,resource / staff,,read,mine / ,staff,read,doc";
  const policy = policyFrom(run(grants, `${MEMBERS} / staff,`).text);
  expect([policy.decide("staff", "read", "mine"), policy.decide("staff", "read", "doc")]).toEqual([
    "grant",
    "undetermined",
  ]);
  expect(policy.decide("ann", "read", "mine")).toBe("undetermined");
});

test.each([
  ["effect", "Allow", "grant"],
  ["effect", "DENY", "deny"],
  ["allowed", "yes", "grant"],
  ["allowed", "no", "undetermined"],
  ["deny", "true", "deny"],
  ["deny", "", "grant"],
])("`%s` = `%s` gives %s", (column, value, decision) => {
  const other = column === "deny" ? "no" : "allow";
  const { text } = run(`role,action,resource,${column} / staff,read,log,${other} / staff,read,doc,${value}`, MEMBERS);
  expect(policyFrom(text).decide("ann", "read", "doc")).toBe(decision);
});

test.each([
  ["role,action,resource,status / staff,read,doc,old", MEMBERS, "grants.csv: `status` is not read"],
  ["role,action,resource / staff,read,doc/*", MEMBERS, "a `*` is plain text in `doc/*`"],
  ["role,action,resource / staff,read;write,doc", MEMBERS, "not a list, in `read;write`"],
  [`${GRANTS} / staff,READ,log`, MEMBERS, "kept apart: `read` and `READ`"],
  ["role,action,resource / staff,read,doc|log", MEMBERS, "not a list, in `doc|log`"],
  ["user,action,resource / staff,read,doc", MEMBERS, "a grant to `staff` goes to all in the role"],
  ["role,permission,allowed / staff,a,yes / staff,b,no", MEMBERS, "grants.csv:3: left out 1 row that says no"],
  ["role,permission,effect / staff,a,allow / stafff,a,deny", MEMBERS, "nobody is in the role `stafff`"],
  ["role,permission,effect / staff,pay,allow / staff,pya,deny", MEMBERS, "only denials name `pya`"],
  [GRANTS, "user,role / ann,Staff", "no grant names the role `Staff`"],
  [GRANTS, `${MEMBERS} / staff,all`, "both are named `staff`"],
  ["user,role,action,resource / ann,staff,read,doc", undefined, "grants to the user"],
])("warns about %s", (grants, members, message) => {
  expect(
    run(grants, members)
      .warnings.map((warning) => warning.message)
      .join("\n"),
  ).toContain(message);
});

test.each([
  ["who,action,resource / a,b,c", MEMBERS, "grants.csv has no column for the role or user, only `who`, `action` and"],
  ["role,deed,resource / a,b,c", MEMBERS, "no column for the action"],
  ["role,Role,permission / a,b,c", MEMBERS, "two columns for the role"],
  [`${GRANTS} / staff,,doc`, MEMBERS, "grants.csv:3: the cell under `action` is empty"],
  ["role,permission,effect / staff,p,maybe", MEMBERS, "grants.csv:2: cannot tell what `maybe` under `effect` means"],
  ["role,permission,effect / staff,p,", MEMBERS, "the cell under `effect` is empty"],
  ["role,permission,kind / staff,p,Deny", MEMBERS, "grants.csv:2: the column `kind` says `Deny`, and is not read"],
  [GRANTS, "user,role,state / ann,staff,revoked", "members.csv:2: the column `state` says `revoked`"],
  [GRANTS, undefined, "nothing says who is in them"],
  [GRANTS, "user,role", "members.csv has no members"],
  ["role,permission", MEMBERS, "grants.csv has no grants"],
])("refuses %s", (grants, members, message) => {
  expect(() => run(grants, members)).toThrow(message);
});

test("whatever the names, each decision is the tables' own", () => {
  const awkward = [
    "in",
    "to",
    "and",
    "_",
    "*",
    "a*",
    '"',
    "${x}",
    "a\nb",
    "\\",
    "__proto__",
    "//",
    "a,",
    "x".repeat(99),
  ];
  const anything = fc.string({ unit: "binary", minLength: 1, maxLength: 3 }).map((text) => `<${text}>`.normalize());
  const pool = fc.uniqueArray(fc.oneof(fc.constantFrom(...awkward), anything), { minLength: 4, maxLength: 4 });
  const rows = (width: number) =>
    fc.array(fc.array(fc.nat(3), { minLength: width, maxLength: width }), { minLength: 1 });
  fc.assert(
    fc.property(pool, rows(2), rows(4), rows(2), (names, members, grants, parents) => {
      const named = (row: number[]) => row.map((at) => names[at]);
      const effect = (row: number[]) => (row[3] === 0 ? "deny" : "allow");
      const { text } = run(
        [["role", "action", "resource", "effect"], ...grants.map((row) => [...named(row.slice(0, 3)), effect(row)])],
        [["user", "role"], ...members.map(named)],
        [["role", "parent"], ...parents.map(named)],
      );
      const policy = policyFrom(text);
      for (const user of names.keys()) {
        const roles = new Set(members.filter(([member]) => member === user).map(([, role]) => role));
        for (const role of roles) for (const [child, parent] of parents) if (child === role) roles.add(parent);
        for (const action of names.keys()) {
          for (const resource of names.keys()) {
            const effects = grants.filter(([r, a, o]) => roles.has(r) && a === action && o === resource).map(effect);
            const expected = effects.includes("deny") ? "deny" : effects.length > 0 ? "grant" : "undetermined";
            expect(policy.decide(names[user], names[action], names[resource])).toBe(expected);
          }
        }
      }
    }),
    { numRuns: Number(process.env.CBACO_FUZZ_RUNS ?? 100) },
  );
}, 600_000);
