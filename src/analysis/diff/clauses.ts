// Takes a policy's rules apart into clauses, each worded so that two versions can be compared as text.
import type { Policy } from "../../compile/policy.js";
import { type Span, textOf } from "../../source/source.js";
import type * as ast from "../../syntax/policy/ast.js";
import { type LogDescription, plainLog } from "../../syntax/policy/log-description.js";
import { type CategoryNaming, Phrasing, unordered } from "./phrasing.js";

/** In the order in which reports list them. */
export const RULE_KINDS = [
  "obligation",
  "never",
  "scheme",
  "reaction",
  "sanction",
  "calendar",
  "family",
  "when",
  "assertion",
  "log",
  "names",
] as const;
export type RuleKind = (typeof RULE_KINDS)[number];

/** One thing that a policy says of a rule. A rule is the same while its clauses are, however statements share them out. */
export interface Clause {
  readonly kind: RuleKind;
  readonly name: string;
  /** Tells the rule from others of its kind, in both versions. */
  readonly key: string;
  readonly text: string;
  readonly span: Span;
  readonly categories: ReadonlySet<string>;
  /** The category or the parent scheme, if the clause is one edge of a list. */
  readonly edge?: Span;
}

/** The text of all that `run NAME` depends on. */
export type Definitions = (name: string) => string;

type Wording = (phrasing: Phrasing) => string;

/** All that a policy says besides its edges. Reactions, sanctions and logs come in the order in which they apply. */
export function clausesOf(policy: Policy, naming: CategoryNaming, definitions: Definitions): Clause[] {
  const clauses: Clause[] = [];
  const add = (kind: RuleKind, name: string, span: Span, key: Wording, text: Wording, edge?: Span): void => {
    const phrasing = new Phrasing(naming);
    clauses.push({ kind, name, span, key: key(phrasing), text: text(phrasing), categories: phrasing.categories, edge });
  };
  const named = (kind: RuleKind, { text: name }: ast.Name, span: Span, text: Wording, edge?: Span): void =>
    add(kind, name, span, () => name, text, edge);
  const about = (kind: RuleKind, category: ast.Term, span: Span, text: Wording): void =>
    add(kind, termName(category), span, (say) => say.category(category), text);

  const category = (statement: ast.CategoryDeclaration): void => {
    const { names, parents, only, when } = statement;
    const orders = only ? [only] : ["permissions", "obligations"];
    for (const name of names) {
      if (when) about("when", name, statement, (say) => say.condition(when));
      if (name.kind === "name") continue;
      about("family", name, statement, () => "declared");
      for (const parent of parents) {
        for (const order of orders) about("family", name, statement, (say) => `in ${say.category(parent)} ${order}`);
      }
    }
  };
  const grant = (statement: ast.GrantStatement): void => {
    const { kind, categories, actions, resources } = statement;
    for (const family of categories.items.filter((term) => term.kind !== "name")) {
      for (const action of actions.items) {
        for (const resource of resources.items) {
          about("family", family, statement, (say) => `${kind} ${say.term(action)} ${say.term(resource)}`);
        }
      }
    }
  };
  const scheme = (statement: ast.SchemeDeclaration): void => {
    const { name, parameters, pattern, parents } = statement;
    const head = (say: Phrasing): string => `${parameters.map((each) => say.term(each))}`;
    const body = (say: Phrasing): string => (pattern ? say.pattern(pattern) : "");
    named("scheme", name, statement, head);
    if (pattern) named("scheme", name, statement, (say) => `${head(say)} = ${body(say)}`);
    for (const parent of parents) {
      const inParent: Wording = (say) => {
        // Wording these first gives the variables their numbers.
        head(say);
        body(say);
        return `in ${say.reference(parent)}`;
      };
      named("scheme", name, statement, inParent, parent);
    }
  };
  const onAnyone = new Set(policy.obligations.flatMap(({ name, holders }) => (holders === "anyone" ? name : [])));
  const obligation = (statement: ast.ObligationStatement): void => {
    const { name, categories } = statement;
    for (const term of categories.items) {
      const holders: Wording = (say) => (onAnyone.has(name.text) ? "anyone" : say.category(term));
      named("obligation", name, statement, (say) => `${duty(statement, say)} ${holders(say)}`, term);
    }
  };

  for (const statement of policy.files.flatMap((file) => file.statements)) {
    if (statement.kind === "category") category(statement);
    else if (statement.kind === "event") scheme(statement);
    else if ("revoked" in statement) grant(statement);
    else if (statement.kind === "obligation") obligation(statement);
    else if (statement.kind === "never") named("never", statement.name, statement, (say) => never(statement, say));
    else if (statement.kind === "names") named("names", statement.system, statement, () => "");
  }
  for (const log of policy.logs) named("log", log.statement.glob, log.statement, () => logWords(log));
  for (const { statement, zone, week, closed } of policy.calendars) {
    named("calendar", statement.name, statement, () => JSON.stringify([zone, week, [...closed].sort()]));
  }
  for (const { statement, obligation: index } of policy.sanctions) {
    named("sanction", statement.obligation, statement, (say) => {
      // Wording these first gives the variables the numbers that they have in the obligation.
      say.variable("self");
      say.reference(policy.obligations[index]?.statement.after);
      return effectsWords(statement.effects, say, definitions);
    });
  }
  for (const { statement } of policy.reactions) {
    named("reaction", statement.trigger.name, statement, (say) => reaction(statement, say, definitions));
  }
  for (const statement of policy.assertions) {
    const claim: Wording = (say) => say.claim(statement.claim);
    add("assertion", textOf(statement.claim).replace(/\s*[\r\n]\s*/g, " "), statement, claim, claim);
  }
  return clauses;
}

function duty(statement: ast.ObligationStatement, say: Phrasing): string {
  const { any, after, before, action, resource, except, by, within } = statement;
  const parts = [say.variable("self"), any, say.reference(after), say.reference(before), say.period(within)];
  const { unless, paused, where } = statement;
  const later = [unless, paused?.from, paused?.until].map((reference) => say.reference(reference));
  const terms = [action, resource, except, by].map((term) => say.term(term));
  return [...parts, ...later, ...terms, where && say.condition(where)].join(" ");
}

function never({ trigger, where, unless }: ast.NeverStatement, say: Phrasing): string {
  return JSON.stringify([say.reference(trigger), where && say.condition(where), unless && say.condition(unless)]);
}

function reaction(statement: ast.ReactionStatement, say: Phrasing, definitions: Definitions): string {
  return `${statement.granted} ${say.reference(statement.trigger)} ${effectsWords(statement.effects, say, definitions)}`;
}

function effectsWords(effects: readonly ast.Effect[], say: Phrasing, definitions: Definitions): string {
  return JSON.stringify(
    effects.map((effect) => [say.effect(effect), effect.kind === "run" && definitions(effect.name.text)]),
  );
}

/** Whatever the order of its settings, and of the parts of its conditions. */
function logWords(log: LogDescription): string {
  const words = (value: unknown, key: string): string => {
    if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
    if (!Array.isArray(value)) {
      const fields = Object.entries(value).filter(([name]) => name !== "place");
      return unordered(fields.map(([name, each]) => `${name}:${words(each, name)}`));
    }
    const items = value.map((each) => words(each, ""));
    return key === "operands" ? unordered(items) : `(${items})`;
  };
  return words(plainLog(log), "");
}

function termName(term: ast.Term): string {
  if (term.kind !== "template") return term.kind === "name" ? term.text : `$${term.name}`;
  return term.literals
    .map((literal, at) => (at === 0 ? literal : `\${${term.holes[at - 1]?.name}}${literal}`))
    .join("");
}
