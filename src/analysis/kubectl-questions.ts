// Questions about an imported cluster, which are asked and answered in kubectl's spelling.

import { unknownPart } from "../compile/kubernetes.js";
import { NONE } from "../compile/name-table.js";
import { CbacoError } from "../source/error.js";
import { nfc } from "../source/normal-form.js";
import { nearest } from "../source/suggest.js";
import { quoted } from "../source/wording.js";
import { GROUP_PREFIX } from "../syntax/kubernetes-names.js";
import type { Access } from "./access-words.js";
import type { Region } from "./state/entities.js";
import type { PolicyState } from "./state/policy-state.js";

/** What kubectl says with flags. */
export interface KubectlFlags {
  readonly namespace?: string;
  readonly name?: string;
  readonly asGroup?: readonly string[];
}

const SHORT_NAMES = new Map(
  Object.entries({
    cm: "configmaps",
    deploy: "deployments.apps",
    ds: "daemonsets.apps",
    no: "nodes",
    ns: "namespaces",
    po: "pods",
    pv: "persistentvolumes",
    pvc: "persistentvolumeclaims",
    sa: "serviceaccounts",
    sts: "statefulsets.apps",
    svc: "services",
  }),
);

type Warn = (message: string) => void;

export function isCluster({ actions }: PolicyState): boolean {
  return actions.names.parts !== undefined;
}

/** What a verb or a resource in a question stands for. None if it is a URL, or a name of the policy's own. */
export function kubectlRegion(
  state: PolicyState,
  kind: "action" | "resource",
  word: string,
  { namespace, name }: KubectlFlags,
  warn: Warn,
): Region | undefined {
  const entities = state.entities(kind);
  const { names } = entities;
  const flag = kind === "action" ? namespace : name;
  if (!names.parts || names.parts.isPlain(word) || (kind === "action" && word === "*" && flag === undefined)) {
    if (flag === undefined) return undefined;
    throw new CbacoError(`${kind === "action" ? "--namespace" : "--name"} does not go with ${quoted(word)}`);
  }
  // As in kubectl, `*` alone is every resource, and `pods.` is `pods`.
  const stem =
    kind === "action"
      ? word.replace(/^\*$/, "")
      : word.replace(/^\*(?=$|\/)/, "*.*").replace(/^([^*./]+)\.(?=$|\/)/, "$1");
  const text = nfc(flag === undefined ? stem : `${stem}${kind === "action" ? "@" : ":"}${flag}`);
  const parts = names.parts.read(text);
  if (!parts || (flag !== undefined && parts.at(-1) !== nfc(flag))) {
    const hint = "ask like `get deployments.apps/scale --namespace prod --name web`, or `get /healthz`";
    throw new CbacoError(`${quoted(text)} is not a Kubernetes ${kind === "action" ? "verb" : "resource"}`, { hint });
  }
  const unknown = unknownPart(names, text);
  if (unknown) warn(unmentioned(kind, unknown.part, (kind === "resource" && meantByKubectl(word)) || unknown.meant));
  const { span } = names.get(0);
  const region = entities.regionOf(state.entity(kind, { text, pattern: false }, span));
  // A rule that lists the empty name is for the requests that name no object, as this one does.
  const nameless = kind === "resource" && parts.at(-1) === undefined ? names.find(`${text}:`) : NONE;
  return nameless === NONE ? region : { ...region, own: nameless };
}

/** The resource that kubectl would take a word for, since it can ask the cluster: by its short name, or with a version. */
function meantByKubectl(word: string): string | undefined {
  const [, type = word, rest = ""] = /^([^/]*)(\/.*)$/s.exec(word) ?? [];
  const full = SHORT_NAMES.get(type) ?? type.replace(/^([^.]+)\.v\d+(?:(?:alpha|beta)\d+)?\./, "$1.");
  return full === type ? undefined : full + rest;
}

function unmentioned(kind: "action" | "resource", part: string, meant: string | undefined): string {
  const what = kind === "resource" ? kind : part.startsWith("@") ? "namespace" : "verb";
  const word = (text: string): string => quoted(text.replace(/^@/, ""));
  const fact = `no role or binding mentions the ${what} ${word(part)}, so only wildcards count`;
  // To kubectl, `secrets/db` is one secret. To a role, it is a subresource.
  if (kind === "resource" && part.startsWith(`${meant}/`)) {
    return `${fact}; for one object, write ${quoted(`${meant} --name ${part.slice(part.indexOf("/") + 1)}`)}`;
  }
  return meant ? `${fact}; did you mean ${word(meant)}?` : fact;
}

/** The manifests do not say who is in a group, so a question may. */
export function joinGroups(state: PolicyState, user: string, groups: readonly string[], warn: Warn): void {
  const { names } = state.principals;
  const { span } = names.get(0);
  const text = nfc(user);
  if (groups.length === 0 && !text.endsWith("*") && names.locate(text) === names.find("", true)) {
    const meant = nearest(
      text,
      names.ids().map((id) => names.name(id)),
    );
    const fact = `no binding names ${quoted(text)}, so the answer is that for any authenticated user`;
    warn(`${fact}; ${meant ? `did you mean ${quoted(meant)}?` : "--as-group gives its groups"}`);
  }
  for (const group of groups) {
    const to = state.categories.find(nfc(GROUP_PREFIX + group));
    if (to === NONE) warn(`no binding names the group ${quoted(group)}`);
    else
      state.assign(
        { from: state.entity("principal", { text, pattern: false }, span), to, origin: state.categories.get(to) },
        "own",
      );
  }
}

/** Whether a permission counts in a namespace: it is for that one, or for all. */
export function holdsIn(namespace: string, permission: Access): boolean {
  return (permission.namespace ?? namespace) === namespace;
}
