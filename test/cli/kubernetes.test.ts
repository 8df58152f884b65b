import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cbaco, folderWith, ROOT } from "../support/cli.js";

const EXAMPLE = join(ROOT, "policies/kubernetes");
const BACKUP = "system:serviceaccount:prod:backup";

test("imports standard input beside a file", () => {
  const input = readFileSync(join(EXAMPLE, "chart-1.yaml"), "utf8").replaceAll(", namespace: prod", "");
  const { stdout, stderr } = cbaco("import kubernetes - cluster.yaml -n prod", EXAMPLE, { input });
  expect([stdout, stderr]).toEqual([readFileSync(join(EXAMPLE, "cluster.cbaco"), "utf8"), ""]);
});

test("refuses an empty input beside others, as a failed `helm template` leaves", () => {
  const { status, stdout, stderr } = cbaco("import kubernetes cluster.yaml -", EXAMPLE, { input: "" });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain("standard input is empty");
});

test("`diff` words what an upgrade grants as kubectl does", () => {
  const next = join(folderWith(), "next.cbaco");
  cbaco(`import kubernetes cluster.yaml chart-2.yaml -o ${next}`, EXAMPLE);
  expect(cbaco(`diff cluster.cbaco ${next}`, EXAMPLE).stdout).toContain(`${BACKUP}  create pods/exec in prod;`);
});

test("answers in kubectl's spelling, and cites the binding and the role", () => {
  const { status, stdout } = cbaco(
    "query can noor get deployments.apps -n prod --name web --as-group on-call",
    EXAMPLE,
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /`deployments.apps` named `web` in `prod`.*`RoleBinding prod\/lookers`.*`ClusterRole look@prod` is permitted to `get` `deployments.apps` in `prod`/s,
  );
  expect(cbaco("query who-can get secrets --format json", EXAMPLE).json()).toMatchObject({
    principals: ["group:system:masters"],
    partly: [BACKUP],
  });
  expect(cbaco(`query what-can ${BACKUP} -n prod --format json`, EXAMPLE).json().permissions).toContainEqual({
    action: "get",
    resource: "secrets",
    namespace: "prod",
    name: "backup-key",
  });
});

test("warns of words that the cluster never mentions, and refuses flags that cannot apply", () => {
  const { stderr } = cbaco("query who-can get deployments -n prdo", EXAMPLE);
  expect(stderr).toMatch(/namespace `prdo`.*did you mean `prod`.*did you mean `deployments.apps`/s);
  expect(cbaco("query who-can get secrets/db", EXAMPLE).stderr).toContain("write `secrets --name db`");
  expect(cbaco("query who-can create po/exec", EXAMPLE).stderr).toContain("did you mean `pods/exec`");
  expect(cbaco("query who-can get /healthz --name x", EXAMPLE).stderr).toContain("--name does not go with");
  expect(cbaco("query who-can a b -n prod", join(ROOT, "policies/hospital")).stderr).toContain("import kubernetes");
});

test("`query unused --fix` leaves what the log needed, and the log is then decided alike", () => {
  const folder = folderWith();
  cpSync(EXAMPLE, folder, { recursive: true });
  const before = cbaco("query unused --history audit.log -p cluster.cbaco --fix --format json", folder).json();
  expect(before.permits).toContainEqual(["Role prod/shell", "get@prod", "pods/exec"]);
  expect(before.permits).not.toContainEqual(["Role prod/shell", "create@prod", "pods/exec"]);
  expect(before.permits.flat()).not.toContain("built-in superuser");
  expect(cbaco("query unused --history audit.log -p cluster.cbaco --format json", folder).json()).toMatchObject({
    permits: [],
    assignments: [],
    history: { events: 5, granted: 5 },
  });
});

test("`diff` warns of a new or changed binding to an absent role, which it cannot compare", () => {
  const folder = folderWith();
  const imported = (role: string, group: string): string => {
    const input = `{apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRoleBinding, metadata: {name: b},
      roleRef: {kind: ClusterRole, name: ${role}}, subjects: [{kind: Group, name: ${group}}]}`;
    cbaco(`import kubernetes - -o ${role}-${group}.cbaco`, folder, { input });
    return `${role}-${group}.cbaco`;
  };
  const old = imported("view", "ops");
  const warnings = [old, imported("admin", "ops"), imported("view", "all")].map(
    (now) => cbaco(`diff ${old} ${now}`, folder).stderr,
  );
  const warning = expect.stringContaining("newly granted by `ClusterRoleBinding b`");
  expect(warnings).toEqual(["", warning, warning]);
});
