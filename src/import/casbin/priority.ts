import { entry } from "../../source/multimap.js";
import type { Findings } from "./findings.js";
import type { Roles } from "./roles.js";
import type { Rule } from "./rules.js";
import type { Audience } from "./scopes.js";
import { exactly, intersection, type Term } from "./terms.js";

/** Past this much work, two rules are taken to meet. That can only make a line count as inexact. */
const MOST_STEPS = 50_000_000;
const STEPS_PER_PATTERN = 5;

interface Placed {
  readonly rule: Rule;
  readonly at: number;
}

/**
 * Where the first matching line decides, a `deny` is a `forbid` if no `allow` that it meets comes before it.
 * If none comes after it, it can go, since what nothing permits is refused anyway.
 * With `ordered` false the order is not known, and any `allow` may come before or after.
 */
export function settlePriority(rules: readonly Rule[], ordered: boolean, roles: Roles, findings: Findings): Rule[] {
  const permits = new Permits(rules, roles);
  return rules.map((rule, at) => {
    if (rule.effect !== "forbid") return rule;
    const earlier = permits.meeting(rule, (other) => !ordered || other < at);
    if (earlier === undefined) return rule;
    if (ordered && permits.meeting(rule, (other) => other > at) === undefined) {
      const remark = `${rule.place}: this \`deny\` needs no \`forbid\`, as it yields to every \`allow\` that it meets`;
      return { ...rule, effect: undefined, remarks: [...rule.remarks, remark] };
    }
    const reason = `a \`forbid\` always wins, but this \`deny\` may yield to ${earlier}`;
    return { ...rule, remarks: [...rule.remarks, findings.inexact({ place: rule.place, drift: "narrower", reason })] };
  });
}

class Permits {
  private readonly all: Placed[] = [];
  private readonly onPatterns: Placed[] = [];
  private readonly byResource = new Map<string, Placed[]>();
  private readonly members = new Map<readonly string[], Term[]>();
  /** The names in each list of terms; none if it has a prefix. */
  private readonly names = new Map<readonly Term[], Set<string>>();
  private steps = 0;

  constructor(
    rules: readonly Rule[],
    private readonly roles: Roles,
  ) {
    for (const [at, rule] of rules.entries()) {
      if (rule.effect !== "permit") continue;
      this.all.push({ rule, at });
      if (hasPattern(rule)) this.onPatterns.push({ rule, at });
      else for (const { text } of rule.resources) entry(this.byResource, text, () => []).push({ rule, at });
    }
  }

  /** Names a permit, at a place that `counts`, which matches some request that the rule does. */
  meeting(rule: Rule, counts: (at: number) => boolean): string | undefined {
    const lists = hasPattern(rule)
      ? [this.all]
      : [this.onPatterns, ...rule.resources.map(({ text }) => this.byResource.get(text) ?? [])];
    for (const list of lists) {
      for (const { rule: permit, at } of list) {
        if (++this.steps > MOST_STEPS) return "an `allow`: there are too many to compare";
        if (counts(at) && this.meet(rule, permit)) return `the \`allow\` at ${permit.place}`;
      }
    }
    return undefined;
  }

  private meet(one: Rule, other: Rule): boolean {
    return (
      this.overlap(one.actions, other.actions) &&
      this.overlap(one.resources, other.resources) &&
      this.overlap(this.principals(one.audience), this.principals(other.audience))
    );
  }

  private overlap(one: readonly Term[], other: readonly Term[]): boolean {
    const [fewer, more] = one.length < other.length ? [one, other] : [other, one];
    const names = entry(this.names, more, () => new Set(more.some(isPrefix) ? [] : more.map(({ text }) => text)));
    const plain = names.size > 0 && !fewer.some(isPrefix);
    this.steps += plain ? fewer.length : STEPS_PER_PATTERN * more.length;
    return plain ? fewer.some(({ text }) => names.has(text)) : intersection(one, other).length > 0;
  }

  private principals(audience: Audience): readonly Term[] {
    if ("principals" in audience) return audience.principals;
    const { names } = this.roles.graph(audience.kind).holders(audience.role, audience.domain);
    return entry(this.members, names, () => names.filter((name) => this.roles.isPrincipal(name)).map(exactly));
  }
}

function hasPattern(rule: Rule): boolean {
  return rule.resources.some(isPrefix);
}

function isPrefix(term: Term): boolean {
  return term.prefix;
}
