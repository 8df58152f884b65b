// A cluster's manifests and its audit log. Each namespace has ten bindings: to `view`, `edit`, `admin` and its own Role.
import { cached } from "./cache.js";
import { pick, times } from "./seeded.js";

const BINDINGS_EACH = 10;
const READ = ["get", "list", "watch"];
const WRITE = ["create", "delete", "deletecollection", "patch", "update"];
const KINDS = [...times(50, (index) => `kind${index}s`)];
/** As large as the roles of those names that every cluster has. */
const ROLES = {
  view: [{ resources: KINDS, verbs: READ }],
  edit: [{ resources: [...KINDS, "secrets"], verbs: [...READ, ...WRITE] }],
  admin: [{ resources: [...KINDS, "secrets", "roles", "rolebindings"], verbs: [...READ, ...WRITE] }],
};
const VERSION = "apiVersion: rbac.authorization.k8s.io/v1";

/** @param {number} binding @returns {string} */
function roleOf(binding) {
  return Object.keys(ROLES)[binding % BINDINGS_EACH] ?? "app";
}

/** @param {{ resources: string[], verbs: string[] }[]} rules @returns {string[]} */
function ruleLines(rules) {
  /** @param {string[]} items */
  const list = (items) => items.map((item) => `  - ${item}`);
  return [
    "rules:",
    ...rules.flatMap(({ resources, verbs }) => [
      '- apiGroups: [""]',
      "  resources:",
      ...list(resources),
      "  verbs:",
      ...list(verbs),
    ]),
  ];
}

/** @param {number} namespaces @returns {Generator<string>} */
function* manifestLines(namespaces) {
  for (const [name, rules] of Object.entries(ROLES)) {
    yield* ["---", VERSION, "kind: ClusterRole", "metadata:", `  name: ${name}`, ...ruleLines(rules)];
  }
  for (let binding = 0; binding < namespaces * BINDINGS_EACH; binding++) {
    const namespace = `  namespace: ns${Math.floor(binding / BINDINGS_EACH)}`;
    const role = roleOf(binding);
    if (binding % BINDINGS_EACH === 0) {
      yield* ["---", VERSION, "kind: Role", "metadata:", "  name: app", namespace];
      yield* ruleLines([{ resources: ["configmaps"], verbs: READ }]);
    }
    yield* ["---", VERSION, "kind: RoleBinding", "metadata:", `  name: binding${binding}`, namespace, "roleRef:"];
    yield* [
      "  apiGroup: rbac.authorization.k8s.io",
      `  kind: ${role === "app" ? "Role" : "ClusterRole"}`,
      `  name: ${role}`,
    ];
    yield* ["subjects:", "- apiGroup: rbac.authorization.k8s.io", "  kind: User", `  name: user${binding}`];
  }
}

/** @param {number} namespaces @returns {string} */
export function manifests(namespaces) {
  return cached(`cluster-${namespaces}.yaml`, manifestLines(namespaces));
}

/** Those who can get the secrets of `ns7`. */
export const SECRET_READERS = ["group:system:masters", "user71", "user72"];

/** Every tenth request is for a secret that its user may not get. @param {number} events @param {number} namespaces @returns {string} */
export function auditLog(events, namespaces) {
  /** @param {number} index */
  const line = (index) => {
    const refused = index % 10 === 0;
    const home = pick(index, namespaces);
    const binding = home * BINDINGS_EACH + (refused ? 0 : index % BINDINGS_EACH);
    const resource = refused ? "secrets" : roleOf(binding) === "app" ? "configmaps" : KINDS[pick(~index, KINDS.length)];
    const objectRef = {
      resource,
      namespace: `ns${home}`,
      name: `object-${pick(index + 1, 100_000)}`,
      apiVersion: "v1",
    };
    const time = new Date(Date.UTC(2026, 0, 1) + index * 10).toISOString().replace("Z", "000Z");
    return JSON.stringify({
      kind: "Event",
      apiVersion: "audit.k8s.io/v1",
      level: "Metadata",
      auditID: `00000000-0000-4000-8000-${String(index).padStart(12, "0")}`,
      stage: "ResponseComplete",
      requestURI: `/api/v1/namespaces/ns${home}/${resource}/${objectRef.name}`,
      verb: "get",
      user: { username: `user${binding}`, groups: ["staff", "system:authenticated"] },
      sourceIPs: ["192.0.2.1"],
      userAgent: "kubectl/v1.28.7 (linux/amd64)",
      objectRef,
      responseStatus: { metadata: {}, code: refused ? 403 : 200 },
      requestReceivedTimestamp: time,
      stageTimestamp: time,
      annotations: { "authorization.k8s.io/decision": refused ? "forbid" : "allow", "authorization.k8s.io/reason": "" },
    });
  };
  return cached(`cluster-${namespaces}-${events}.log`, times(events, line));
}
