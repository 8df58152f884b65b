import { CbacoError } from "../../source/error.js";
import { figure } from "../../source/wording.js";
import { MATCH_FUNCTIONS, unknownMatch, type Vocabulary } from "./functions.js";
import type { Expression } from "./matcher.js";
import type { Model } from "./model.js";
import type { Line } from "./policy-lines.js";
import { type Doubt, exactly, intersection, type Reading, type Term } from "./terms.js";

/** A call such as `g(r.sub, "admin", r.dom)`: the request's field must have the role. */
export interface Link {
  readonly field: number;
  /** `g`, `g2`… */
  readonly kind: string;
  readonly role: string;
  /** A domain's name, which is empty if there are none, or the request's field that holds it. */
  readonly domain: string | number;
}

/** One way in which a request can match a line: it passes all of these. */
export interface Case {
  /** By field of the request. A field that is not here may be anything. */
  readonly terms: ReadonlyMap<number, readonly Term[]>;
  readonly links: readonly Link[];
  readonly doubts: readonly Doubt[];
  /** A further condition, which a policy cannot state. */
  readonly unknown?: string;
}

export const ALWAYS: Case = { terms: new Map(), links: [], doubts: [] };
const MOST_CASES = 1000;

/** What is left of the matcher once a line's values are put in. A request matches if it fits any of the cases. */
export function casesOf(line: Line, model: Model, vocabularyOf: (field: number) => Vocabulary): readonly Case[] {
  const known = (expression: Expression | undefined): string | undefined => {
    if (expression?.kind === "policy") return line.values[expression.field];
    return expression?.kind === "string" ? expression.value : undefined;
  };
  const limit = (count: number): void => {
    if (count <= MOST_CASES) return;
    throw new CbacoError(`${model.matcherPlace}: the matcher has more than ${figure(MOST_CASES)} ways to match a line`);
  };

  function equal(left: Expression, right: Expression): readonly Case[] | undefined {
    const [one, other] = [known(left), known(right)];
    if (one !== undefined && other !== undefined) return one === other ? [ALWAYS] : [];
    const value = one ?? other;
    return value === undefined ? undefined : test(one === undefined ? left : right, { terms: [exactly(value)] });
  }

  function among(left: Expression, right: Expression): readonly Case[] | undefined {
    const values = right.kind === "list" ? right.items.map(known) : [undefined];
    if (!values.every((value) => value !== undefined)) return undefined;
    const value = known(left);
    if (value !== undefined) return values.includes(value) ? [ALWAYS] : [];
    return test(left, { terms: values.map(exactly) });
  }

  function call(name: string, items: readonly Expression[]): readonly Case[] | undefined {
    const [first, second, third] = items.map(unbracketed);
    const value = known(second);
    if (first?.kind !== "request" || value === undefined) return undefined;
    if (model.links.has(name)) {
      const domain = third?.kind === "request" ? third.field : third ? known(third) : "";
      if (domain === undefined) return undefined;
      return [{ ...ALWAYS, links: [{ field: first.field, kind: name, role: value, domain }] }];
    }
    if (third) return undefined;
    return test(first, (MATCH_FUNCTIONS.get(name) ?? unknownMatch)(value, vocabularyOf(first.field)));
  }

  function any(items: readonly Expression[]): readonly Case[] {
    const cases: Case[] = [];
    for (const item of items) {
      const more = evaluate(item);
      if (more.includes(ALWAYS)) return [ALWAYS];
      cases.push(...more);
      limit(cases.length);
    }
    return cases;
  }

  function all(items: readonly Expression[]): readonly Case[] {
    let cases: readonly Case[] = [ALWAYS];
    for (const item of items) {
      const more = evaluate(item);
      limit(cases.length * more.length);
      cases = cases.flatMap((one) => more.map((other) => both(one, other)));
      for (const { links, doubts } of cases) limit(links.length + doubts.length);
    }
    return cases;
  }

  function attempt(expression: Expression): readonly Case[] | undefined {
    switch (expression.kind) {
      case "or":
        return any(expression.items);
      case "and":
        return all(expression.items);
      case "not":
        return opposite(evaluate(expression.item));
      case "==":
        return equal(unbracketed(expression.left), unbracketed(expression.right));
      case "!=":
        return opposite(equal(unbracketed(expression.left), unbracketed(expression.right)));
      case "in":
        return among(unbracketed(expression.left), expression.right);
      case "call":
        return call(expression.name, expression.items);
      case "true":
        return [ALWAYS];
      case "false":
        return [];
      default:
        return undefined;
    }
  }

  function evaluate(expression: Expression): readonly Case[] {
    return attempt(unbracketed(expression)) ?? [{ ...ALWAYS, unknown: expression.text }];
  }

  return evaluate(model.matcher.root);
}

function unbracketed(expression: Expression): Expression {
  const [only] = expression.kind === "list" && expression.items.length === 1 ? expression.items : [];
  return only ? unbracketed(only) : expression;
}

function test(subject: Expression, reading: Reading | undefined): Case[] | undefined {
  if (subject.kind !== "request" || !reading) return undefined;
  return [{ terms: new Map([[subject.field, reading.terms]]), links: [], doubts: reading.doubts ?? [] }];
}

/** A policy cannot say "all but", so only what is settled has an opposite. */
function opposite(cases: readonly Case[] | undefined): Case[] | undefined {
  if (cases?.length === 0) return [ALWAYS];
  return cases?.includes(ALWAYS) ? [] : undefined;
}

function both(one: Case, other: Case): Case {
  if (one === ALWAYS || other === ALWAYS) return one === ALWAYS ? other : one;
  const terms = new Map(one.terms);
  for (const [field, more] of other.terms) terms.set(field, intersection(terms.get(field), more));
  return {
    terms,
    links: [...one.links, ...other.links],
    doubts: [...one.doubts, ...other.doubts],
    unknown: one.unknown ?? other.unknown,
  };
}

/** The case, for those requests whose field is also among the terms. */
export function narrowed(match: Case, field: number, terms: readonly Term[]): Case {
  return both(match, { ...ALWAYS, terms: new Map([[field, terms]]) });
}
