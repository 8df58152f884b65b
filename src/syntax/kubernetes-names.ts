// How a policy with `names kubernetes` spells requests.
//
// An action is `VERB@NAMESPACE`: `get@prod`, `get` in any namespace or none, and `@prod` for any verb there.
// A resource is `RESOURCE.GROUP/SUBRESOURCE:NAME`, as kubectl writes it: `secrets`, `secrets:db`, `pods/exec`,
// `deployments.apps/scale`. The resource and the group may be `*`, and `*.` is all of the core group.

import { percentEscaper } from "./percent-escaper.js";

/** For a separator within a part, as in the mistaken rule `resources: [deployments.apps]`. The audit log does the same. */
const ESCAPE = {
  verb: percentEscaper("@"),
  resource: percentEscaper("%./:"),
  group: percentEscaper("%/:"),
  subresource: percentEscaper("%:"),
  user: percentEscaper("%:"),
};

/** Before the name of a group, in its category and in the principal that stands for its members. */
export const GROUP_PREFIX = "group:";

/** The category with the rights that the API server gives `system:masters`, whatever the roles say. */
export const SUPERUSER = "built-in superuser";

/** The parts of a name. `undefined` stands for any value. */
export type Parts = readonly (string | undefined)[];

/** How one kind of name is made of parts. Each `read` gives nothing for a text that is no such name. */
export interface PartSpelling {
  /** The last part is all that follows the first of these. */
  readonly lastMark: string;
  /** A name in a policy or a question. */
  read(text: string): Parts | undefined;
  /** A name in an event. */
  readRequest(text: string): Parts | undefined;
  /** What all names that start with the text have in common, if that is anything. */
  readStart(text: string): Parts | undefined;
  write(parts: Parts): string;
  /** The names whose declarations declare this one too: `get` and `@prod` for `get@prod`. */
  declaredBy(parts: Parts): string[];
}

export const ACTIONS: PartSpelling = {
  lastMark: "@",
  read(text) {
    const parts = verbAndNamespace(text);
    return text !== "" && ACTIONS.write(parts) === text ? parts : undefined;
  },
  readRequest: verbAndNamespace,
  readStart: (text) => (text.indexOf("@") > 0 ? [verbAndNamespace(text)[0], undefined] : undefined),
  write: ([verb = "", namespace]) => (namespace === undefined ? verb : `${verb}@${namespace}`),
  declaredBy: ([verb, namespace]) => [verb, namespace && `@${namespace}`].filter((name) => name !== undefined),
};

export const RESOURCES: PartSpelling = {
  lastMark: ":",
  read(text) {
    const [resource, group, subresource, name] = resourceParts(text);
    if (!resource) return undefined;
    // `*` is every resource with all its subresources, while `pods` is without them.
    const parts = [
      anyIfStar(resource),
      anyIfStar(group),
      resource === "*" ? subresource || undefined : subresource,
      name,
    ];
    return RESOURCES.write(parts) === text ? parts : undefined;
  },
  readRequest(text) {
    const parts = resourceParts(text);
    // A request that names no object has the empty name, which a rule can list like any other.
    parts[3] ??= "";
    return parts[0] ? parts : undefined;
  },
  readStart: (text) => (text.includes(":") ? RESOURCES.read(text.slice(0, text.indexOf(":"))) : undefined),
  write([resource = "*", group = "*", subresource, name]) {
    const type = group === "" && resource !== "*" ? resource : `${resource}.${group}`;
    return `${type}${subresource ? `/${subresource}` : ""}${name === undefined ? "" : `:${name}`}`;
  },
  declaredBy: (parts) => [RESOURCES.write(parts.slice(0, 3))],
};

export function isBinding(category: string): boolean {
  return /^(?:Cluster)?RoleBinding /.test(category);
}

/** A user's principal, which is never the one that stands for a group. */
export function userName(name: string): string {
  return name.startsWith(GROUP_PREFIX) ? ESCAPE.user(name) : name;
}

/** An action's name. The verb `*` is any verb, which needs a namespace. */
export function actionName(verb: string, namespace: string | undefined): string {
  return ACTIONS.write([anyIfStar(ESCAPE.verb(verb.normalize())), namespace]);
}

/** A resource's name, from the words of a rule: `resource` may be `*`, `pods`, `pods/exec` or a star with a subresource. */
export function resourceName(resource: string, group: string, name: string | undefined): string {
  const [, type = resource, subresource = ""] = /^([^/]+)\/(.+)$/s.exec(resource) ?? [];
  return RESOURCES.write([ESCAPE.resource(type), ESCAPE.group(group), ESCAPE.subresource(subresource), name]);
}

function anyIfStar(part: string | undefined): string | undefined {
  return part === "*" ? undefined : part;
}

function verbAndNamespace(text: string): Parts {
  const at = text.indexOf("@");
  return at < 0 ? [text, undefined] : [text.slice(0, at) || undefined, text.slice(at + 1) || undefined];
}

/** A URL, which starts with `/`, has the empty resource. */
function resourceParts(text: string): (string | undefined)[] {
  const colon = indexBefore(text, ":", text.length);
  const slash = indexBefore(text, "/", colon);
  const dot = indexBefore(text, ".", slash);
  const name = colon < text.length ? text.slice(colon + 1) : undefined;
  return [text.slice(0, dot), text.slice(dot + 1, slash), text.slice(slash + 1, colon), name];
}

function indexBefore(text: string, mark: string, end: number): number {
  const at = text.indexOf(mark);
  return at < 0 || at > end ? end : at;
}
