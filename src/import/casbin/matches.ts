import { CbacoError } from "../../source/error.js";
import { entry } from "../../source/multimap.js";
import { quoted } from "../../source/wording.js";
import type { Effect } from "../outline.js";
import { ALWAYS, type Case, casesOf } from "./cases.js";
import type { Findings } from "./findings.js";
import type { Vocabulary } from "./functions.js";
import type { Model } from "./model.js";
import type { Line } from "./policy-lines.js";

/** A `p` line, as the requests that it matches. */
export interface Match {
  readonly place: string;
  /** None if the line decides nothing. */
  readonly effect: Effect | undefined;
  readonly cases: readonly Case[];
}

/** With more actions than this, they are no closed vocabulary. */
const MOST_ACTIONS = 1000;

/** The `p` lines, in the order in which Casbin tries them. */
export function matchesOf(lines: readonly Line[], model: Model, findings: Findings): Match[] {
  const place = model.matcherPlace;
  const rules = model.matcher.readsPolicy ? byPriority(lines, model) : [{ kind: "p", values: [], place }];
  const read = (actions: (line: Line) => Vocabulary): Match[] =>
    rules.map((line) => ({
      place: line.place,
      effect: effectOf(line, model, findings),
      cases: casesOf(line, model, (field) => (field === model.shape.action ? actions(line) : () => undefined)),
    }));
  // An unanchored expression is tried on the actions that all lines mention, which takes a first pass to learn.
  let asked = false;
  let matches = read(() => () => {
    asked = true;
    return [];
  });
  if (asked) matches = read(vocabulary(actionsOf(matches, model), findings));
  return model.combining === "no-deny" ? [{ place, effect: "permit", cases: [ALWAYS] }, ...matches] : matches;
}

function actionsOf(matches: readonly Match[], model: Model): string[] {
  const terms = matches.flatMap(({ cases }) => cases.flatMap(({ terms }) => terms.get(model.shape.action ?? -1) ?? []));
  return [...new Set(terms.filter(({ prefix }) => !prefix).map(({ text }) => text))];
}

function vocabulary(actions: readonly string[], findings: Findings): (line: Line) => Vocabulary {
  const holding = new Map<string, string[]>();
  return (line) => (text, last) => {
    if (actions.length > MOST_ACTIONS) return undefined;
    findings.warn(
      line.place,
      "an expression with no `^` is carried over only for the actions that the policy mentions",
      "Casbin also finds `GET` in an action such as `FORGET`; `^GET$` matches `GET` alone",
    );
    const names = entry(holding, text, () => actions.filter((action) => action.includes(text)));
    return last ? names.filter((name) => name.endsWith(text)) : names;
  };
}

function byPriority(lines: readonly Line[], model: Model): Line[] {
  const rules = lines.filter(({ kind }) => kind === "p");
  const field = model.fields.policy.indexOf("priority");
  if (field < 0 || model.combining !== "first-line") return rules;
  for (const { values, place } of rules) {
    const priority = values[field] ?? "";
    if (!/^[-+]?\d{1,15}$/.test(priority))
      throw new CbacoError(`${place}: the priority ${quoted(priority)} is not a whole number`);
  }
  return rules.sort((one, other) => Number(one.values[field]) - Number(other.values[field]));
}

function effectOf({ values, place }: Line, { fields, combining }: Model, findings: Findings): Effect | undefined {
  const word = values[fields.policy.indexOf("eft")];
  if (word === "") findings.warn(place, "a line with no effect allows, as in node-casbin");
  if (!word || word === "allow") return combining === "no-deny" ? undefined : "permit";
  if (word === "deny" && combining !== "any-allow") return "forbid";
  const cause =
    word === "deny" ? "the model's effect never looks at `deny`" : `Casbin ignores the effect ${quoted(word)}`;
  findings.warn(place, `left out, as ${cause}`);
  return undefined;
}
