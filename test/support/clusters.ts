// Random Kubernetes clusters, and the authorizer's rules stated as plainly as possible.
import fc from "fast-check";
import { importKubernetes } from "../../src/import/kubernetes/import-kubernetes.js";
import { Source } from "../../src/source/source.js";

export const API_VERSION = "rbac.authorization.k8s.io/v1";

export function fromManifests(text: string | object[], namespace?: string) {
  const manifest = typeof text === "string" ? text : JSON.stringify({ kind: "List", items: text });
  return importKubernetes([new Source("rbac.yaml", manifest)], namespace);
}

const one = (...values) => fc.constantFrom(...values);
const some = (values, minLength = 1) => fc.array(one(...values), { minLength, maxLength: 2 });
const ROLE_NAMES = ["a", "b", "c", "a@dev"];
const HOMES = ["dev", "prod"];

const rule = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      verbs: some(["get", "get", "create", "*"]),
      apiGroups: some(["", "", "apps", "*"]),
      resources: some(["pods", "jobs", "pods/exec", "*", "*/exec", "pods/*", "jobs.apps"]),
      resourceNames: fc.oneof(fc.constant([]), some(["db", "x:y/z", "*", ""])),
    }),
  },
  fc.record({ verbs: some(["get", "*"]), nonResourceURLs: some(["/live", "/live*", "/live/*", "*", "/*/x", "live"]) }),
);
const rules = fc.array(rule, { maxLength: 3 });
const selector = one(
  {},
  { matchLabels: { tier: "low" } },
  { matchLabels: { tier: "high" } },
  { matchExpressions: [{ key: "tier", operator: "NotIn", values: ["low"] }] },
  { matchExpressions: [{ key: "tier", operator: "In", values: ["low", "high"] }] },
  { matchExpressions: [{ key: "tier", operator: "DoesNotExist" }] },
  { matchLabels: { tier: "low" }, matchExpressions: [{ key: "other", operator: "Exists" }] },
);
const subjects = fc.array(
  one(
    ...["ann", "bob", "system:anonymous", "system:serviceaccount:dev:bot"].map((name) => ({ kind: "User", name })),
    ...["ops", "system:authenticated", "system:unauthenticated", "system:masters"].map((name) => ({
      kind: "Group",
      name,
    })),
    ...["system:serviceaccounts", "system:serviceaccounts:dev"].map((name) => ({ kind: "Group", name })),
    { kind: "ServiceAccount", name: "bot" },
    { kind: "ServiceAccount", name: "bot", namespace: "dev" },
  ),
  { minLength: 1, maxLength: 3 },
);
const object = (kind, fields) =>
  fc.record({ apiVersion: fc.constant(API_VERSION), kind: fc.constant(kind), ...fields });
const roleRef = (...kinds) => fc.record({ kind: one(...kinds), name: one(...ROLE_NAMES) });
const global = fc.record({ name: one(...ROLE_NAMES), labels: one({}, { tier: "low" }, { tier: "high" }) });
const local = fc.record({ name: one(...ROLE_NAMES), namespace: one(...HOMES) });
const distinct = (each, minLength, maxLength) =>
  fc.uniqueArray(each, { minLength, maxLength, selector: ({ metadata }) => `${metadata.namespace}/${metadata.name}` });
const aggregationRule = fc.record({ clusterRoleSelectors: fc.array(selector, { minLength: 1, maxLength: 2 }) });

export const clusters = fc.noBias(
  fc
    .tuple(
      distinct(
        object("ClusterRole", { metadata: global, rules, aggregationRule: fc.option(aggregationRule, { freq: 2 }) }),
        2,
        4,
      ),
      distinct(object("Role", { metadata: local, rules }), 0, 4),
      distinct(object("ClusterRoleBinding", { metadata: global, roleRef: roleRef("ClusterRole"), subjects }), 0, 2),
      distinct(object("RoleBinding", { metadata: local, roleRef: roleRef("Role", "ClusterRole"), subjects }), 1, 4),
    )
    .map((lists) => lists.flat()),
);

const account = (namespace: string, name: string) => ({
  username: `system:serviceaccount:${namespace}:${name}`,
  groups: ["system:authenticated", "system:serviceaccounts", `system:serviceaccounts:${namespace}`],
});

/** Users whose groups follow from their names, and the principals that stand for two groups. */
export const USERS = [
  ...["ann", "bob", "stranger"].map((username) => ({ username, groups: ["system:authenticated"] })),
  { username: "system:anonymous", groups: ["system:unauthenticated"] },
  { username: "group:ops", groups: ["system:authenticated", "ops"] },
  { username: "group:system:masters", groups: ["system:authenticated", "system:masters"] },
  ...[account("dev", "bot"), account("prod", "bot"), account("dev", "other"), account("else", "other")],
];

const combinations = (lists: Record<string, string[]>) =>
  Object.entries(lists).reduce(
    (all, [key, values]) => all.flatMap((request) => values.map((value) => ({ ...request, [key]: value }))),
    [{}] as Record<string, string>[],
  );

/** Every kind of request, with a value in each part that no cluster mentions. An empty part is absent. */
export const REQUESTS = [
  ...combinations({
    verb: ["get", "create", "other"],
    namespace: ["", ...HOMES, "else"],
    apiGroup: ["", "apps", "other.io"],
    resource: ["pods", "jobs", "jobs.apps", "others"],
    subresource: ["", "exec", "*", "other"],
    name: ["", "db", "x:y/z", "*", "other"],
  }),
  ...combinations({ verb: ["get", "other"], path: ["/live", "/lively", "/live/x", "/*/x", "/other"] }),
];

/** A request as a policy spells it. */
export function spelt({ verb, namespace, apiGroup, resource, subresource, name, path }: Record<string, string>) {
  const part = (mark: string, text: string) => (text ? mark + text : "");
  return [
    verb + part("@", namespace),
    path ?? resource.replace(".", "%2E") + part(".", apiGroup) + part("/", subresource) + part(":", name),
  ] as const;
}

export function isAllowed(objects, user, request): boolean {
  if (user.groups.includes("system:masters")) return true;
  return objects.some(({ kind, metadata: { namespace }, roleRef, subjects }) => {
    if (kind !== "ClusterRoleBinding" && !(kind === "RoleBinding" && namespace === request.namespace)) return false;
    if (!subjects.some((subject) => isSubject(subject, namespace, user))) return false;
    const home = roleRef.kind === "Role" ? namespace : undefined;
    const role = objects.find(
      (each) => each.kind === roleRef.kind && each.metadata.name === roleRef.name && each.metadata.namespace === home,
    );
    return role !== undefined && rulesOf(role, objects, []).some((each) => matches(each, request));
  });
}

function isSubject({ kind, name, namespace }, home, { username, groups }) {
  if (kind === "Group") return groups.includes(name);
  return username === (kind === "User" ? name : `system:serviceaccount:${namespace ?? home}:${name}`);
}

function rulesOf(role, objects, outer) {
  if (!role.aggregationRule) return role.rules;
  return objects
    .filter((other) => other.kind === "ClusterRole" && other !== role && !outer.includes(other))
    .filter((other) =>
      role.aggregationRule.clusterRoleSelectors.some((each) => isSelected(each, other.metadata.labels)),
    )
    .flatMap((other) => rulesOf(other, objects, [...outer, role]));
}

function isSelected({ matchLabels = {}, matchExpressions = [] }, labels) {
  const holds = ({ key, operator, values }) =>
    ({
      In: () => values.includes(labels[key]),
      NotIn: () => !values.includes(labels[key]),
      Exists: () => key in labels,
      DoesNotExist: () => !(key in labels),
    })[operator]();
  return Object.entries(matchLabels).every(([key, value]) => labels[key] === value) && matchExpressions.every(holds);
}

function matches({ verbs, apiGroups = [], resources = [], resourceNames = [], nonResourceURLs = [] }, request) {
  const { verb, apiGroup, resource, subresource, name, path } = request;
  if (!verbs.includes("*") && !verbs.includes(verb)) return false;
  if (path)
    return nonResourceURLs.some((url) => url === path || (url.endsWith("*") && path.startsWith(url.slice(0, -1))));
  const spellings = subresource ? ["*", `${resource}/${subresource}`, `*/${subresource}`] : ["*", resource];
  return (
    (apiGroups.includes("*") || apiGroups.includes(apiGroup)) &&
    spellings.some((each) => resources.includes(each)) &&
    (resourceNames.length === 0 || resourceNames.includes(name))
  );
}
