import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { bfsFromNode } from "graphology-traversal";
import { describe, expect, it } from "vitest";
import { CbacoError, checkPolicy, loadPolicy } from "../../src/index.js";
import { folderWith, ROOT } from "../support/cli.js";

const hospital = () => loadPolicy(join(ROOT, "policies/hospital/policy.cbaco"));
const override = { subject: "rosa", action: "withdraw", resource: "drug/morphine", lock: "overridden" };

describe("a policy", () => {
  it("decides, explains and lists", () => {
    const policy = hospital();
    expect(["piotr", "rosa", "nobody"].map((who) => policy.decide(who, "prescribe", "drug/morphine"))).toEqual([
      "grant",
      "deny",
      "undetermined",
    ]);
    expect(policy.explain("rosa", "prescribe", "drug/morphine").because.at(-1).text).toBe(
      'forbid midwife to prescribe "drug/*"',
    );
    expect(policy.whoCan("prescribe", "drug/*")).toEqual({ principals: ["imani", "piotr"], partly: [] });
    expect(policy.whatCan("rosa")).toContainEqual({ action: "sign", resource: "register/*" });
    expect([...policy.relation("BAR")]).toEqual([["rosa", "prescribe", "drug/*"]]);
  });

  it("hands out its graph for graphology's library to work on", () => {
    const text = "action read\nresource __proto__\ncategory a\ncategory b in a\nprincipal ann in b with years = 3";
    const graph = loadPolicy({ text: `${text}\npermit a to read __proto__` }).graph();
    const reached = [];
    bfsFromNode(graph, "P:ann", (key) => void reached.push(key));
    expect(reached).toEqual(["P:ann", "C:b", "C:a", "Pr:(read, __proto__)", "A:read", "R:__proto__"]);
    expect(graph.getNodeAttributes("P:ann")).toEqual({ type: "P", ent: "ann", years: 3 });
    expect(graph.getEdgeAttributes(graph.edges("C:b", "C:a")[0])).toMatchObject({ type: "CC", fromPort: "Out" });
  });

  it("refuses to load with a mistake, which checkPolicy lists", () => {
    const source = { text: "category staff\nprincipal ann in staf", path: "p.cbaco" };
    expect(() => loadPolicy(source)).toThrow("p.cbaco:2: category `staf` is not declared");
    expect(checkPolicy(source)).toMatchObject([{ code: "undeclared", severity: "error", line: 2, column: 18 }]);
  });

  it("refuses what is not a name", () => {
    expect(() => hospital().decide(undefined, "withdraw", "drug/morphine")).toThrow(CbacoError);
    expect(() => hospital().whoCan("withdarw", "drug/morphine")).toThrow("no action `withdarw`");
  });
});

describe("a monitor", () => {
  it("says what each event did", () => {
    const monitor = hospital().monitor();
    expect(monitor.feed({ ...override, time: new Date("2026-03-01T09:00:00Z") })).toMatchObject({
      decision: "grant",
      duties: [{ state: "pending", resource: "register/morphine", deadline: "2026-03-01T21:00:00Z" }],
    });
    expect(monitor.advance("2026-03-01T21:00:00Z")).toEqual([]);
    expect(monitor.advance("2026-03-01T21:00:01Z")).toMatchObject([{ state: "violated", openedBy: 1 }]);
    expect(monitor.summary()).toMatchObject({ events: 1, violated: 1 });
  });

  it("changes its own state and no other", () => {
    const policy = loadPolicy(join(ROOT, "policies/payments/policy.cbaco"));
    const monitor = policy.monitor();
    const { assertions } = monitor.feed({
      time: 1,
      subject: "root",
      action: "enrol",
      resource: "role/inspector",
      member: "jon",
    });
    expect(assertions).toMatchObject([{ message: "`jon` is in `bookkeeper` and `inspector`" }]);
    expect([monitor, policy, policy.monitor()].map((each) => each.decide("jon", "inspect", "payment/1"))).toEqual([
      "grant",
      "undetermined",
      "undetermined",
    ]);
  });

  it("refuses a bad event, and goes on as if it had not come", () => {
    const monitor = hospital().monitor();
    monitor.feed({ ...override, time: 10 });
    expect(() => monitor.feed({ ...override, time: 9 })).toThrow("before the monitor's time");
    expect(() => monitor.feed({ ...override, time: "2026-03-01" })).toThrow("not a time of this history");
    expect(() => monitor.feed({ time: 11 })).toThrow("the action must be a string");
    expect(monitor.feed({ ...override, time: 10 }).duties).toMatchObject([{ openedBy: 2 }]);
  });
});

it("is typed for a strict caller", () => {
  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ compilerOptions: { strict: true, module: "nodenext", noEmit: true, types: [] } }),
    "use.ts": `import { CbacoError, type Decision, loadPolicy, rewrite } from "cbaco";
      export const decision: Decision = loadPolicy("p").decide("a", "b", "c");
      export const hint = (error: CbacoError): string | undefined => error.hint;
      export const steps: number | undefined = rewrite("id", { nodes: [] })[0]?.steps;
      // @ts-expect-error
      loadPolicy("p").monitor().feed({ time: 1 });`,
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/cbaco"));
  const { status, stdout } = spawnSync(
    process.execPath,
    [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", folder],
    { encoding: "utf8" },
  );
  expect([stdout, status]).toEqual(["", 0]);
});
