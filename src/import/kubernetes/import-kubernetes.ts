// Kubernetes RBAC as a policy: a subject is in its bindings, a binding is in its role, and a role has the permits.
// A ClusterRole that RoleBindings refer to is a family, with a category for each namespace, so it is written once.

import { CbacoError } from "../../source/error.js";
import { alike, entry, setAt } from "../../source/multimap.js";
import type { Source } from "../../source/source.js";
import { listed, quoted } from "../../source/wording.js";
import { actionName, GROUP_PREFIX, SUPERUSER, userName } from "../../syntax/kubernetes-names.js";
import { spellName } from "../../syntax/policy/spelling.js";
import type { Imported, Warning } from "../imported.js";
import { comment, declaration, permit } from "../layout.js";
import { type Binding, Cluster, type Identity, isNamespace, type Role, SERVICE_ACCOUNT, titleOf } from "./objects.js";
import { aggregatedInto, allowedBy, isIncomplete, resourcesOf } from "./rules.js";

/** Declared even if no rule names them, so that an assertion about them outlives the last such rule. */
const USUAL_VERBS = "get list watch create update patch delete deletecollection bind escalate impersonate".split(" ");
const USUAL_RESOURCES = ["*.*", "configmaps", "pods", "pods/attach", "pods/exec", "pods/portforward", "secrets"];

const MASTERS = "system:masters";
const AUTHENTICATED = "system:authenticated";
const UNAUTHENTICATED = "system:unauthenticated";
const SERVICE_ACCOUNTS = "system:serviceaccounts";

/** The text depends on the objects alone: not on their order, nor on the files that they came in. */
export function importKubernetes(sources: Iterable<Source>, namespace: string | undefined): Imported {
  if (namespace !== undefined && !isNamespace(namespace)) {
    throw new CbacoError(`${quoted(namespace)} is not the name of a namespace`);
  }
  const cluster = new Cluster(namespace);
  const paths: string[] = [];
  for (const source of sources) {
    cluster.read(source);
    paths.push(source.path);
  }
  if (cluster.roles.size + cluster.bindings.size === 0) {
    throw new CbacoError(`there is no role and no binding in ${listed(paths)}`, {
      hint: "export them with `kubectl get roles,rolebindings,clusterroles,clusterrolebindings -A -o yaml`",
    });
  }
  const roles = inOrder(cluster.roles);
  const bindings = inOrder(cluster.bindings).filter(({ users, groups }) => users.length + groups.length > 0);
  const bound = new BoundRoles(roles);
  const absent = new Map<string, Binding[]>();
  for (const binding of bindings) {
    const role = cluster.roles.get(titleOf(binding.role));
    if (role) bound.add(role, binding.namespace !== undefined);
    else entry(absent, titleOf(binding.role), () => []).push(binding);
  }
  const paragraphs = [
    [
      comment("Imported from Kubernetes RBAC. Put your own statements in a file that includes this one."),
      comment("An action is VERB@NAMESPACE, and a resource is RESOURCE.GROUP/SUBRESOURCE:NAME."),
      "names kubernetes",
    ],
    vocabulary(roles, [...cluster.bindings.values()]),
    groupLines(bindings),
    ...bound.paragraphs(),
    ...bindings.map((binding) => bindingLines(binding, cluster.roles.has(titleOf(binding.role)))),
  ];
  return {
    text: `${paragraphs.map((lines) => lines.join("\n")).join("\n\n")}\n`,
    warnings: [...cluster.warnings, ...[...absent].map(aboutAbsentRole), ...bound.warnings],
  };
}

function inOrder<Item>(byTitle: ReadonlyMap<string, Item>): Item[] {
  return [...byTitle.keys()].sort().map((title) => byTitle.get(title) as Item);
}

function aboutAbsentRole([role, bindings]: [string, Binding[]]): Warning {
  const titles = listed(bindings.map(titleOf).map(quoted), 3);
  return {
    message: `${bindings[0]?.file}: ${quoted(role)} is absent, so nothing is granted by ${titles}`,
    hint: /^ClusterRole (?:cluster-admin|admin|edit|view)$/.test(role)
      ? "every cluster has that role: import the cluster's roles too, or no answer and no `diff` shows what it grants"
      : "if the cluster has that role, import it too",
  };
}

function vocabulary(roles: readonly Role[], bindings: readonly Binding[]): string[] {
  const rules = roles.flatMap((role) => role.rules);
  const verbs = rules.flatMap((rule) => rule.verbs).filter((verb) => verb !== "*" && verb !== "");
  const namespaces = [...roles, ...bindings].flatMap(({ namespace }) => namespace ?? []);
  const spelt = (names: string[]): string[] => [...new Set(names)].sort().map((name) => spellName(name));
  return [
    declaration("action", spelt(USUAL_VERBS.concat(verbs.map((verb) => actionName(verb, undefined))))),
    ...(namespaces.length > 0 ? [declaration("action", spelt(namespaces.map((each) => actionName("*", each))))] : []),
    declaration("resource", [
      '"/*"',
      ...spelt(USUAL_RESOURCES.concat(rules.flatMap((rule) => [...resourcesOf(rule)]))),
    ]),
  ];
}

function groupCategory(group: string): string {
  return spellName(GROUP_PREFIX + group);
}

/** The users that a group holds by their names, as a prefix, if it is one of service accounts. */
function accountsIn(group: string): string | undefined {
  if (group === SERVICE_ACCOUNTS) return SERVICE_ACCOUNT;
  return group.startsWith(`${SERVICE_ACCOUNTS}:`)
    ? `${SERVICE_ACCOUNT}${group.slice(SERVICE_ACCOUNTS.length + 1)}:`
    : undefined;
}

function groupLines(bindings: readonly Binding[]): string[] {
  const memberships = new Map<string, Set<string>>([
    [MASTERS, new Set()],
    [UNAUTHENTICATED, new Set()],
  ]);
  for (const binding of bindings)
    for (const group of binding.groups) setAt(memberships, group).add(categoryOf(binding));
  const lines = [
    comment("Only a log says who is in a group, so a principal of the group's name stands for its members."),
    `category ${groupCategory(AUTHENTICATED)} when not anonymous == true`,
    'principal "*"',
    'principal "system:anonymous" with anonymous = true',
  ];
  for (const group of [...memberships.keys()].sort().filter((each) => each !== AUTHENTICATED)) {
    const [category, accounts] = [groupCategory(group), accountsIn(group)];
    const member = group === UNAUTHENTICATED ? '"system:anonymous"' : accounts ? spellName(accounts, true) : category;
    lines.push(`category ${category}`, `principal ${member} in ${category}`);
  }
  return [
    ...lines,
    `assert nobody in ${groupCategory(AUTHENTICATED)} and ${groupCategory(UNAUTHENTICATED)}`,
    "",
    comment("The API server allows this before it looks at any role."),
    `category ${spellName(SUPERUSER)}`,
    `category ${groupCategory(MASTERS)} in ${spellName(SUPERUSER)}`,
    permit(spellName(SUPERUSER), ['"*"'], ['"/*"', spellName("*.*")]),
  ];
}

/** An `@` in a name would make a ClusterRole look like another's category in a namespace. */
function categoryName(identity: Identity): string {
  return titleOf(identity).replaceAll("@", "%40");
}

function categoryOf(identity: Identity): string {
  return spellName(categoryName(identity));
}

function bindingLines(binding: Binding, hasRole: boolean): string[] {
  const { role, namespace, groups } = binding;
  const category = categoryOf(binding);
  const inFamily = role.kind === "ClusterRole" && namespace !== undefined;
  const parent = spellName(categoryName(role) + (inFamily ? `@${namespace}` : ""));
  // `check` would call it redundant to list an account that one of the groups holds already.
  const held = groups.flatMap((group) => accountsIn(group) ?? []);
  const users = binding.users.filter((user) => !held.some((prefix) => user.startsWith(prefix)));
  const members = (kind: string, names: string[]): string[] =>
    names.length === 0 ? [] : [declaration(kind, names, [category])];
  return [
    hasRole ? `category ${category} in ${parent}` : `category ${category} ${comment(`${titleOf(role)} is absent`)}`,
    ...members(
      "principal",
      users
        .filter((user) => user !== "system:anonymous" || !groups.includes(UNAUTHENTICATED))
        .sort()
        .map((user) => spellName(userName(user))),
    ),
    ...members("category", groups.toSorted().map(groupCategory)),
  ];
}

/** The roles that some binding gives, and whether in a namespace, in the whole cluster or both. */
class BoundRoles {
  readonly warnings: Warning[] = [];
  private readonly scopes = new Map<Role, Set<boolean>>();
  private readonly parts = new Map<Role, Role[]>();
  private readonly clusterRoles: readonly Role[];

  constructor(private readonly roles: readonly Role[]) {
    this.clusterRoles = roles.filter(({ kind }) => kind === "ClusterRole");
  }

  add(role: Role, inNamespace: boolean): void {
    if (this.scopes.get(role)?.has(inNamespace)) return;
    if (!this.scopes.has(role)) this.review(role);
    setAt(this.scopes, role).add(inNamespace);
    for (const part of this.parts.get(role) ?? []) this.add(part, inNamespace);
  }

  paragraphs(): string[][] {
    return this.roles.flatMap((role) =>
      [false, true].filter((scope) => this.scopes.get(role)?.has(scope)).map((scope) => this.lines(role, scope)),
    );
  }

  private review(role: Role): void {
    const warn = (words: string, hint: string): void => {
      this.warnings.push({ message: `${role.file}: ${quoted(titleOf(role))} ${words}`, hint });
    };
    if (role.selectors) {
      const parts = aggregatedInto(role, this.clusterRoles);
      this.parts.set(
        role,
        this.clusterRoles.filter((each) => parts.includes(each)),
      );
      if (parts.length === 0)
        warn("selects no role, and so has no rules", "import the ClusterRoles that it aggregates too");
    } else if (role.rules.some(isIncomplete)) {
      warn(
        "has a rule that allows nothing",
        "a rule needs `verbs`, and `apiGroups` and `resources` or else `nonResourceURLs`",
      );
    }
  }

  private lines(role: Role, inNamespace: boolean): string[] {
    const isFamily = inNamespace && role.namespace === undefined;
    const category = (each: Role): string => (isFamily ? withNamespace(`${categoryName(each)}@`) : categoryOf(each));
    const parts = this.parts.get(role);
    if (parts) return [declaration("category", [category(role)], parts.map(category))];
    const action = (verb: string): string => {
      if (isFamily) return withNamespace(actionName(verb, ""));
      return verb === "*" && !inNamespace ? '"*"' : spellName(actionName(verb, role.namespace));
    };
    const allowed = new Map([...allowedBy(role, inNamespace)].sort(([one], [other]) => (one < other ? -1 : 1)));
    const permits = alike(allowed).map(({ keys, items }) => permit(category(role), keys.map(action), items.sort()));
    return [`category ${category(role)}`, ...permits];
  }
}

/** The text, followed by a hole for the namespace. */
function withNamespace(text: string): string {
  return `${spellName(text).slice(0, -1)}\${ns}"`;
}
