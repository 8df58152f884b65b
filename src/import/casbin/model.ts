import { CbacoError } from "../../source/error.js";
import type { Source } from "../../source/source.js";
import { quoted } from "../../source/wording.js";
import { type Config, type Definition, readConfig } from "./config.js";
import { type Constraint, readConstraint } from "./constraints.js";
import type { Findings } from "./findings.js";
import { type Fields, type Matcher, parseMatcher } from "./matcher.js";
import { type Shape, shapeOf } from "./shape.js";

/** How the lines that match a request add up to a decision. */
export type Combining = "any-allow" | "no-deny" | "allow-and-no-deny" | "first-line" | "nearest-subject";

export interface Model {
  readonly fields: Fields;
  /** How many values a line of each role definition has: `g` → 2. */
  readonly links: ReadonlyMap<string, number>;
  /** Kinds of line, such as `p2`, that belong to a matcher other than `m`. */
  readonly otherPolicies: ReadonlySet<string>;
  readonly combining: Combining;
  readonly matcher: Matcher;
  readonly matcherPlace: string;
  readonly shape: Shape;
  readonly constraints: readonly Constraint[];
}

const CONSTRAINTS = "constraint_definition";
/** The one definition that is read in each of these sections. */
const READ: ReadonlyMap<string, string> = new Map([
  ["request_definition", "r"],
  ["policy_definition", "p"],
  ["policy_effect", "e"],
  ["matchers", "m"],
]);
const MOST_FIELDS = 64;
const EFFECTS = new Map<string, Combining>([
  ["some(where(p.eft==allow))", "any-allow"],
  ["!some(where(p.eft==deny))", "no-deny"],
  ["some(where(p.eft==allow))&&!some(where(p.eft==deny))", "allow-and-no-deny"],
  ["priority(p.eft)||deny", "first-line"],
  ["subjectPriority(p.eft)||deny", "nearest-subject"],
]);

export function readModel(source: Source, findings: Findings): Model {
  const config = readConfig(source, findings);
  const required = (section: string, key: string): Definition => {
    const definition = config.get(section)?.get(key);
    if (definition?.value) return definition;
    throw new CbacoError(`${source.path} has no \`${key} = …\` under \`[${section}]\``, {
      hint: "the first file is the model, and the others are its policies",
    });
  };
  const fields = {
    request: fieldsOf(required("request_definition", "r")),
    policy: fieldsOf(required("policy_definition", "p")),
  };
  const links = new Map(
    numbered(config.get("role_definition"), "g").map(([key, definition]) => [key, widthOf(definition)]),
  );
  const others = numbered(config.get("policy_definition"), "p").slice(1);
  const combining = combiningOf(required("policy_effect", "e"));
  const { value, place } = required("matchers", "m");
  const matcher = parseMatcher(value, fields, place);
  for (const { name, items, text } of matcher.calls) {
    if (/^g\d*$/.test(name) && links.get(name) !== items.length) {
      throw new CbacoError(`${place}: ${quoted(text)} does not fit any definition under \`[role_definition]\``);
    }
  }
  warnOfUnread(config, links, findings);
  return {
    constraints: [...(config.get(CONSTRAINTS)?.values() ?? [])].map(readConstraint),
    fields,
    links,
    otherPolicies: new Set(others.map(([key]) => key)),
    combining,
    matcher,
    matcherPlace: place,
    shape: shapeOf(fields.request, matcher),
  };
}

function warnOfUnread(config: Config, links: Model["links"], findings: Findings): void {
  for (const [section, definitions] of config) {
    for (const [key, { place, value }] of section === CONSTRAINTS ? [] : definitions) {
      const read = READ.get(section);
      if (key === read || value === "" || (section === "role_definition" && links.has(key))) continue;
      if (read)
        findings.warn(place, `${quoted(key)} is left out, as only \`${read}\` is imported from \`[${section}]\``);
      else if (section === "role_definition") {
        findings.warn(place, `${quoted(key)} is left out, as Casbin reads \`g\`, \`g2\` and so on only up to a gap`);
      } else findings.warn(place, `left out, as Casbin has no section ${quoted(`[${section}]`)}`);
    }
  }
}

/** `g`, `g2`, `g3` and so on. Casbin stops at the first that is missing. */
function numbered(section: ReadonlyMap<string, Definition> | undefined, letter: string): [string, Definition][] {
  const found: [string, Definition][] = [];
  for (let key = letter; ; key = `${letter}${found.length + 1}`) {
    const definition = section?.get(key);
    if (!definition?.value) return found;
    found.push([key, definition]);
  }
}

function fieldsOf({ value, place }: Definition): string[] {
  const fields = value.split(",").map((field) => field.trim());
  if (fields.length > MOST_FIELDS) throw new CbacoError(`${place}: a definition has at most ${MOST_FIELDS} fields`);
  for (const [at, field] of fields.entries()) {
    if (!/^[\p{L}\p{N}_$]+$/u.test(field)) throw new CbacoError(`${place}: ${quoted(field)} is not a name for a field`);
    if (fields.indexOf(field) < at) throw new CbacoError(`${place}: the field ${quoted(field)} comes twice`);
  }
  return fields;
}

function widthOf({ value, place }: Definition): number {
  const plain = value.replace(/\s/g, "");
  if (plain === "_,_" || plain === "_,_,_") return plain.split(",").length;
  throw new CbacoError(`${place}: the role definition ${quoted(value)} cannot be imported`, {
    hint: "only `_, _` and, with domains, `_, _, _` can be; a role that holds under a condition cannot",
  });
}

function combiningOf({ value, place }: Definition): Combining {
  const combining = EFFECTS.get(value.replace(/\s/g, "").replaceAll("p_eft", "p.eft"));
  if (combining) return combining;
  throw new CbacoError(`${place}: ${quoted(value)} is not one of Casbin's effects`, {
    hint: "the usual one is `some(where (p.eft == allow))`",
  });
}
