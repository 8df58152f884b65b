// The roles and bindings in a set of manifests. A field that is not understood is refused, as it might grant something.

import { DEEPEST_NESTING } from "../../source/nesting.js";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import type { Warning } from "../imported.js";
import { documentsIn, type Field } from "./documents.js";
import { readSelector, type Selector } from "./selectors.js";

export type Rule = Readonly<Record<(typeof RULE_FIELDS)[number], readonly string[]>>;

export interface Identity {
  readonly kind: (typeof KINDS)[number];
  /** None for a ClusterRole or a ClusterRoleBinding. */
  readonly namespace: string | undefined;
  readonly name: string;
}

export interface Role extends Identity {
  readonly file: string;
  readonly labels: ReadonlyMap<string, string>;
  readonly rules: readonly Rule[];
  /** Those of its `aggregationRule`, if it has one. */
  readonly selectors: readonly Selector[] | undefined;
}

export interface Binding extends Identity {
  readonly file: string;
  readonly role: Identity;
  /** With service accounts, by their user names. */
  readonly users: readonly string[];
  readonly groups: readonly string[];
}

const API_GROUP = "rbac.authorization.k8s.io";
const KINDS = ["Role", "ClusterRole", "RoleBinding", "ClusterRoleBinding"] as const;
const RULE_FIELDS = ["verbs", "apiGroups", "resources", "resourceNames", "nonResourceURLs"] as const;
const HEAD = ["apiVersion", "kind", "metadata"];
const FIELDS = {
  Role: [...HEAD, "rules"],
  ClusterRole: [...HEAD, "rules", "aggregationRule"],
  RoleBinding: [...HEAD, "roleRef", "subjects"],
  ClusterRoleBinding: [...HEAD, "roleRef", "subjects"],
};
const METADATA =
  `name namespace labels annotations uid resourceVersion generation generateName selfLink creationTimestamp
  deletionTimestamp deletionGracePeriodSeconds ownerReferences finalizers managedFields clusterName`.split(/\s+/);

export const SERVICE_ACCOUNT = "system:serviceaccount:";

export function isNamespace(text: string): boolean {
  return /^[\w.-]+$/.test(text);
}

/** `Role prod/reader` or `ClusterRole view`. No name has a `/`, so no two objects have the same. */
export function titleOf({ kind, namespace, name }: Identity): string {
  return `${kind} ${namespace === undefined ? "" : `${namespace}/`}${name}`;
}

export class Cluster {
  /** Both by title. */
  readonly roles = new Map<string, Role>();
  readonly bindings = new Map<string, Binding>();
  readonly warnings: Warning[] = [];

  /** `namespace` serves the objects that name none. */
  constructor(private readonly namespace: string | undefined) {}

  read(source: Source): void {
    for (const document of documentsIn(source)) this.readObject(document);
  }

  /** The items of a list such as `RoleList` may leave out their kind and version. */
  private readObject(object: Field, list?: { kind: string; version: string }): void {
    if (object.depth > DEEPEST_NESTING) object.refuse("the lists here are nested too deeply");
    if (object.isAbsent) return;
    if (!object.isMap) {
      if (Array.isArray(object.value)) for (const item of object.items()) this.readObject(item);
      else if (object.depth === 0) object.refuse("this is not a Kubernetes object");
      return;
    }
    const kind = object.get("kind").text() || (list?.kind ?? "");
    const version = object.get("apiVersion").text() || (list?.version ?? "");
    const has = (key: string): boolean => !object.get(key).isAbsent;
    if (kind.endsWith("List") && !has("spec")) {
      if (kind === "List" || version.startsWith(API_GROUP)) object.keys([...HEAD, "items"]);
      for (const item of object.get("items").items()) this.readObject(item, { kind: kind.slice(0, -4), version });
    } else if (
      version.startsWith(API_GROUP) ||
      (looksLikeRbac(kind) && has("metadata") && (has("rules") || has("roleRef")))
    ) {
      object.checkSyntax();
      if (!list?.kind || has("apiVersion")) object.get("apiVersion").oneOf([`${API_GROUP}/v1`, `${API_GROUP}/v1beta1`]);
      this.readRbac(object, KINDS.find((each) => each === kind) ?? object.get("kind").oneOf(KINDS));
    } else if (kind === "" && has("items")) object.get("kind").required();
    else if (kind === "Kustomization") {
      this.warnings.push({ message: `${object.file} is not applied`, hint: "import what `kustomize build` prints" });
    }
  }

  private readRbac(object: Field, kind: Identity["kind"]): void {
    object.keys(FIELDS[kind]);
    const metadata = object.get("metadata");
    metadata.keys(METADATA);
    const name = objectName(metadata.get("name"));
    const namespace = kind.startsWith("Cluster") ? undefined : this.namespaceOf(metadata, `${kind} ${name}`);
    const identity = { kind, namespace, name, file: object.file };
    if (kind.endsWith("Binding")) this.keep(this.bindings, this.readBinding(object, identity));
    else this.keep(this.roles, readRole(object, identity));
  }

  private namespaceOf(metadata: Field, title: string): string {
    return (
      namespaceName(metadata.get("namespace")) ??
      this.namespace ??
      metadata.refuse(`${quoted(title)} names no namespace`, "say where it is applied, with --namespace")
    );
  }

  private readBinding(object: Field, identity: Identity & { file: string }): Binding {
    const reference = object.get("roleRef");
    if (reference.keys(["apiGroup", "kind", "name"]).length === 0) reference.refuse("`roleRef` is missing");
    if (reference.get("apiGroup").text() !== "") reference.get("apiGroup").oneOf([API_GROUP]);
    const kind = reference
      .get("kind")
      .oneOf(identity.namespace === undefined ? ["ClusterRole"] : ["Role", "ClusterRole"]);
    const role = {
      kind,
      namespace: kind === "Role" ? identity.namespace : undefined,
      name: objectName(reference.get("name")),
    };
    const [users, groups] = [new Set<string>(), new Set<string>()];
    for (const subject of object.get("subjects").items()) {
      subject.keys(["apiGroup", "kind", "name", "namespace"]);
      const sort = subject.get("kind").oneOf(["User", "Group", "ServiceAccount"]);
      const name = subject.get("name").required().normalize();
      if (subject.get("apiGroup").text() !== "") subject.get("apiGroup").oneOf([API_GROUP]);
      if (sort !== "ServiceAccount") {
        (sort === "User" ? users : groups).add(name);
        continue;
      }
      const namespace = namespaceName(subject.get("namespace")) ?? identity.namespace;
      if (namespace !== undefined) users.add(`${SERVICE_ACCOUNT}${namespace}:${name}`);
      else {
        const message = `${identity.file}: ${quoted(titleOf(identity))} grants nothing to the ServiceAccount ${quoted(name)}`;
        this.warnings.push({ message, hint: "in a ClusterRoleBinding, it needs a `namespace`" });
      }
    }
    return { ...identity, role, users: [...users], groups: [...groups] };
  }

  /** As with `kubectl apply`, the last of one name stands. */
  private keep<Item extends Role | Binding>(items: Map<string, Item>, item: Item): void {
    const title = titleOf(item);
    const earlier = items.get(title);
    if (earlier && meaningOf(earlier) !== meaningOf(item)) {
      this.warnings.push({ message: `${item.file}: ${quoted(title)} replaces a different one from ${earlier.file}` });
    }
    items.set(title, item);
  }
}

function looksLikeRbac(kind: string): boolean {
  return /^(?:(?:cluster)?role(?:binding)?)?$/i.test(kind);
}

function meaningOf(item: Role | Binding): string {
  return JSON.stringify("role" in item ? [item.role, item.users, item.groups] : [item.rules, item.selectors]);
}

function readRole(object: Field, identity: Identity & { file: string }): Role {
  const rules = object
    .get("rules")
    .items()
    .map((rule) => {
      rule.keys(RULE_FIELDS);
      return Object.fromEntries(RULE_FIELDS.map((key) => [key, rule.get(key).texts()])) as Record<keyof Rule, string[]>;
    });
  const aggregation = object.get("aggregationRule");
  aggregation.keys(["clusterRoleSelectors"]);
  const selectors = aggregation.isAbsent
    ? undefined
    : aggregation.get("clusterRoleSelectors").items().map(readSelector);
  const labels = object.get("metadata").get("labels");
  const selectable = identity.kind === "ClusterRole" ? labels.keys() : [];
  return { ...identity, rules, selectors, labels: new Map(selectable.map((key) => [key, labels.get(key).text()])) };
}

function objectName(field: Field): string {
  const name = field.required().normalize();
  return /[/%]/.test(name) ? field.refuse(`the name ${quoted(name)} may not hold \`/\` or \`%\``) : name;
}

function namespaceName(field: Field): string | undefined {
  const name = field.text();
  if (name !== "" && !isNamespace(name)) field.refuse(`${quoted(name)} is not the name of a namespace`);
  return name || undefined;
}
