import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { importKubernetes } from "../../../src/import/kubernetes/import-kubernetes.js";
import { Source } from "../../../src/source/source.js";
import { API_VERSION, fromManifests } from "../../support/clusters.js";
import { diffOf } from "../../support/diff.js";
import { compiled, policyFrom } from "../../support/policy.js";
import { simulated } from "../../support/simulation.js";

const head = (kind: string, metadata = "{ name: x }") =>
  `apiVersion: ${API_VERSION}\nkind: ${kind}\nmetadata: ${metadata}\n`;
const RULES = 'rules:\n- { verbs: [get], apiGroups: [""], resources: [pods] }\n';
const ROLE = head("ClusterRole") + RULES;
const BINDING = `${head("RoleBinding", "{ name: b, namespace: dev }")}roleRef: { kind: ClusterRole, name: x }\nsubjects: [{ kind: User, name: ann }]\n`;
const CLUSTER = `${ROLE}---\n${BINDING}`;
const example = (name: string) =>
  new Source(name, readFileSync(new URL(`../../../policies/kubernetes/${name}`, import.meta.url), "utf8"));

test("the example's policy is the import of its manifests", () => {
  const imported = importKubernetes([example("cluster.yaml"), example("chart-1.yaml")], undefined);
  expect(imported).toEqual({ text: example("cluster.cbaco").text, warnings: [] });
});

describe("reads the same objects from", () => {
  const role = { metadata: { name: "x" }, rules: [{ verbs: ["get"], apiGroups: [""], resources: ["pods"] }] };
  const typed = { apiVersion: API_VERSION, kind: "ClusterRole", ...role };
  const binding = {
    apiVersion: API_VERSION,
    kind: "RoleBinding",
    metadata: { name: "b", namespace: "dev" },
    roleRef: { kind: "ClusterRole", name: "x" },
    subjects: [{ kind: "User", name: "ann" }],
  };
  test.each([
    ["a List", JSON.stringify({ apiVersion: "v1", kind: "List", items: [binding, typed] })],
    ["an array", JSON.stringify([binding, typed])],
    ["JSON values in a row", [typed, binding].map((each) => JSON.stringify(each, null, 2)).join("\r\n")],
    [
      "a list whose items name no kind",
      `${JSON.stringify({ apiVersion: API_VERSION, kind: "ClusterRoleList", items: [role] })}\n---\n${BINDING}`,
    ],
    [
      "empty documents and other kinds",
      `---\n# none\n---\nkind: ConfigMap\ndata: { a: "{{ b }}", a: 2 }\n---\n${CLUSTER}---\napiVersion: iam.example.com/v1\nkind: Role\nspec: {}\n`,
    ],
    [
      "anchors and merge keys",
      `${head("ClusterRole")}rules:\n- &r { verbs: [get], apiGroups: [""] , resources: [pods] }\n- { <<: *r }\n---\n${BINDING}`,
    ],
    ["a repeated label", CLUSTER.replace("{ name: x }", "{ name: x, labels: { a: b, a: b } }")],
    ["lines that end in a carriage return", `# ours\n${CLUSTER}`.replaceAll("\n", "\r")],
    ["an object that comes twice", `${CLUSTER}---\n${ROLE}`],
    ["an object that --namespace places", CLUSTER.replace(", namespace: dev", "")],
  ])("%s", (_, text) => {
    expect(fromManifests(text, "dev")).toEqual(fromManifests(CLUSTER));
    expect(policyFrom(fromManifests(text, "dev").text).decide("ann", "get@dev", "pods:web")).toBe("grant");
  });
});

test.each([
  [BINDING, "`ClusterRole x` is absent, so nothing is granted by `RoleBinding dev/b`"],
  [`${head("ClusterRole")}---\n${CLUSTER}`, "`ClusterRole x` replaces a different one"],
  [CLUSTER.replace('apiGroups: [""], ', ""), "has a rule that allows nothing"],
  [`${ROLE}aggregationRule: { clusterRoleSelectors: [{}] }\n---\n${BINDING}`, "selects no role"],
  [
    CLUSTER.replace("kind: RoleBinding", "kind: ClusterRoleBinding").replace("User", "ServiceAccount"),
    "grants nothing to the ServiceAccount",
  ],
  [`${CLUSTER}---\nkind: Kustomization`, "is not applied"],
])("warns: %#", (text, message) => {
  expect(fromManifests(text).warnings.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
});

const bomb = (first: string) =>
  [`- &a0 ${first}`, ...Array.from({ length: 30 }, (_, at) => `- &a${at + 1} [${`*a${at}, `.repeat(9)}]`)].join("\n");
const selecting = (selector: string) =>
  `${head("ClusterRole")}aggregationRule:\n  clusterRoleSelectors:\n  - ${selector}\n`;

test.each([
  [`{{- if .Values.rbac }}\n${ROLE}{{- end }}\n`, "1: this is a template"],
  [head("ClusterRole", "\n  name: {{ .Values.name }}"), "4: this is a template"],
  [head("ClusterRole", "\n  name: x-{{ .Release.Name }}"), "4: this is a template"],
  [`${ROLE}- verbs: [get\n  resources: []`, "7: this is not valid YAML"],
  [bomb("[x, x]"), "7: the aliases up to here stand for more than"],
  [bomb("[]"), "7: the aliases up to here stand for more than"],
  ["&a { kind: List, items: [*a] }", "1: the aliases"],
  ["a: 1\nb: *c", "2: no anchor `&c`"],
  ["just words", "1: this is not a Kubernetes object"],
  [`${ROLE}- verbs: [get]\n  resourceName: [db]`, "7: the field `resourceName` is not understood"],
  [`${ROLE}- verbs: get`, "6: `verbs` must be a list"],
  [`${ROLE}- apiGroups:\n  -\n`, "7: an item of `apiGroups` must be text"],
  [ROLE + RULES, "6: the field `rules` comes twice"],
  [head("ClusterRole", "{ name: !Ref x }"), "3: Unresolved tag"],
  [head("Clusterrole"), "2: `kind` cannot be `Clusterrole`"],
  [ROLE.replace("/v1", "/v1alpha1"), "1: `apiVersion` cannot be"],
  [ROLE.replace("kind: ClusterRole\n", ""), "1: `kind` is missing"],
  [head("Role"), "3: `Role x` names no namespace"],
  [head("Role", "{ name: x, namespace: $NS }"), "3: `$NS` is not the name of a namespace"],
  [head("Role", "{ name: x, namespaces: dev }"), "3: the field `namespaces`"],
  [BINDING.replace("User", "Person"), "5: `kind` cannot be `Person`"],
  [`${head("ClusterRoleBinding")}roleRef: { kind: Role, name: x }`, "4: `kind` cannot be `Role`"],
  [selecting("matchFields: {}"), "6: the field `matchFields`"],
  [selecting("matchLabels: { a: true }"), "6: `a` must be text"],
  [selecting("matchExpressions: [{ key: a, operator: Gt }]"), "6: `operator` cannot be `Gt`"],
  [selecting("matchExpressions: [{ key: a, operator: NotIn }]"), "6: `NotIn` needs `values`"],
  [
    `{ "kind": "List", "items": [\n{ "apiVersion": "${API_VERSION}", "kind": "Role",\n"rule": [] }] }`,
    "3: the field `rule`",
  ],
])("refuses with the file and line: %#", (text, message) => {
  expect(() => fromManifests(text)).toThrow(`rbac.yaml:${message}`);
});

test("refuses manifests with no RBAC", () => {
  expect(() => fromManifests("kind: Service")).toThrow("there is no role and no binding in rbac.yaml");
});

describe("diff of two imports", () => {
  const groups = CLUSTER.replace("kind: User, name: ann", "kind: Group, name: ops");
  const after = (from: string, to: string) =>
    diffOf(fromManifests(groups).text, fromManifests(groups.replaceAll(from, to)).text);

  test.each([
    ["name: x", "name: y"],
    ["name: b", "name: c"],
    ["[pods] }", '[pods] }\n- { verbs: [get], apiGroups: [""], resources: [pods], resourceNames: [web] }'],
  ])("finds no difference when %s becomes %s", async (from, to) => {
    expect((await after(from, to)).text()).toMatch(/^no difference$/m);
  });

  test("gives a gain once, by its broadest name", async () => {
    expect((await after("[pods]", '["*"]')).json).toMatchObject({
      gained: [["group:ops", "get@dev", "*."]],
      lost: [],
      changed: [],
      newcomers: { gained: [] },
    });
  });
});

describe("a file that includes an import", () => {
  const { text } = fromManifests(CLUSTER);
  const problems = (own: string) =>
    compiled(`include "cluster.cbaco"\n${own}`, { "cluster.cbaco": text }).diagnostics.map(
      ({ message, hint }) => `${message}; ${hint}`,
    );

  test.each([
    ['assert ann cannot "get@dve" pods', /action `@dve` is not declared; did you mean `@dev`/],
    ['assert ann cannot get "secrest:db"', /resource `secrest` is not declared; did you mean `secrets`/],
    ['assert ann cannot get "pods/*"', /a pattern cannot stand for a cluster's resources/],
    ['action "get@*"', /a pattern cannot stand for a cluster's actions/],
    ['resource "secrets:tls-*"', /a pattern cannot stand for/],
    ["resource vault in secrets", /`secrets` is the cluster's resource, and cannot be a group/],
    ["names openshift", /there are no names of `openshift`/],
  ])("is told of %s", (own, expected) => {
    expect(problems(own)).toEqual([expect.stringMatching(expected)]);
  });

  test("may name any object, and have names and patterns of its own", () => {
    expect(
      problems('resource "ticket/*"\nassert ann cannot "list@dev" ["secrets:db", "ticket/7", "ticket/a*", "/metrics"]'),
    ).toEqual([]);
  });

  test.each(["monitor", "rewrite"] as const)(
    "has duties that any object of a resource fulfils, in the %s engine",
    (tracker) => {
      const policy = `${text}event shell($who) = $who "@dev" "pods/exec"
      obligation note: "group:system:authenticated" must create configmaps after shell($self) within 10s`;
      const events = [
        { time: 1, subject: "zoe", action: "create@dev", resource: "pods/exec:web" },
        { time: 2, subject: "yan", action: "get@dev", resource: "pods/exec:web" },
        { time: 3, subject: "ann", action: "get@prod", resource: "pods/exec:web" },
        { time: 4, subject: "zoe", action: "create@else", resource: "configmaps:why" },
        { time: 5, subject: "yan", action: "create@dev", resource: "configmaps/status:why" },
      ];
      const { duties } = simulated(policy, events, { tracker, now: 60 }).report;
      expect(duties.map(({ holder, state }) => `${holder} ${state}`).sort()).toEqual(["yan violated", "zoe fulfilled"]);
    },
  );
});

test("takes lists and quoted texts whose further lines are not indented, as kubectl does", () => {
  const manifests = (gap: string, verbs: string) => `kind: Service
---
kind: ConfigMap
data:
  motto: "so${gap}long"
  list: [${gap}{a: "]"},${gap}it's${gap}]
---
${CLUSTER}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata: {name: loose}
rules:
- nonResourceURLs: ['/a${gap}b',${gap}/c]
  verbs: ${verbs}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata: {name: loose}
roleRef: {kind: ClusterRole,${gap}name: loose}
subjects: [{kind: User, name: ann}]
`;
  const { text } = fromManifests(manifests("\n", "[get]"));
  expect(text).toContain('permit "ClusterRole loose" to get ["/a b", "/c"]');
  expect(text).toBe(fromManifests(manifests(" ", "[get]")).text);
  for (const verbs of ["get", "[get", '"get\n  apiGroups: [""]']) {
    const broken = manifests("\n", verbs);
    const line = broken.split("\n").lastIndexOf(`  verbs: ${verbs.split("\n")[0]}`) + 1;
    expect(() => fromManifests(broken)).toThrow(new RegExp(`rbac.yaml:(${line}|${line + 1}):`));
  }
});
