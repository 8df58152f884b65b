import type { EntityKind } from "../compile/policy.js";
import { entry } from "../source/multimap.js";
import type { GrantKind } from "../syntax/policy/ast.js";
import { decide } from "./decision.js";
import { Alphabet, byText, obligedCategories, requestsWith } from "./listing.js";
import type { Order, Standing } from "./state/membership.js";
import type { PolicyState } from "./state/policy-state.js";

export type Row = readonly (string | number | null)[];

/** Rows that differ only in their last cell. Groups with equal `ends` often share the list. */
interface RowGroup {
  readonly start: readonly string[];
  readonly ends: readonly string[];
}

/** Rows that a writer may take one by one or, faster, group by group. */
export class GroupedRows implements Iterable<string[]> {
  constructor(readonly groups: Iterable<RowGroup>) {}

  *[Symbol.iterator](): Generator<string[]> {
    for (const { start, ends } of this.groups) for (const end of ends) yield [...start, end];
  }
}

/** How many answers are remembered while a relation is listed. */
const MOST_HELD = 200_000;

const DUTY = ["obligation", "holder", "action", "resource", "openedBy"] as const;

/** Each relation's columns, and what it holds. */
export const RELATIONS = {
  PCA: [["principal", "category"], "direct assignments"],
  SUB: [["narrower", "broader"], "the order of categories for permissions"],
  OSUB: [["narrower", "broader"], "the order of categories for obligations"],
  ARCA: [["action", "resource", "category"], "permits, as stated"],
  BARCA: [["action", "resource", "category"], "bans, as stated"],
  FORBID: [["action", "resource", "category"], "forbids, as stated"],
  PAR: [["principal", "action", "resource"], "granted"],
  BAR: [["principal", "action", "resource"], "denied"],
  UNDET: [["principal", "action", "resource"], "neither granted nor denied"],
  OCA: [["obligation", "category"], "obligations, as stated"],
  OPA: [["principal", "obligation"], "who is bound by which obligation"],
  ET: [["event", "scheme"], "events and their schemes"],
  EI: [["earlier", "later"], "every pair of events, in order"],
  DA: [DUTY, "all duties"],
  FULFILLED: [[...DUTY, "settledBy"], "fulfilled duties"],
  PENDING: [DUTY, "pending duties"],
  VIOLATED: [DUTY, "violated duties"],
  CANCELLED: [[...DUTY, "settledBy"], "cancelled duties"],
  LATE: [[...DUTY, "lateEvent"], "violated duties that were done after their deadline"],
  BREACHES: [["rule", "event"], "the events that breach each `never`"],
} as const satisfies Record<string, readonly [readonly string[], string]>;

export type RelationName = keyof typeof RELATIONS;

export const STATE_RELATIONS = [
  "PCA",
  "SUB",
  "OSUB",
  "ARCA",
  "BARCA",
  "FORBID",
  "PAR",
  "BAR",
  "UNDET",
  "OCA",
  "OPA",
] as const;
export type DutyRelation = Exclude<RelationName, StateRelation | "ET" | "EI" | "BREACHES">;
export type StateRelation = (typeof STATE_RELATIONS)[number];

/** The rows of a relation about duties. A duty has a value for each column of such a relation, and a `state`. */
export function* dutyRows(name: DutyRelation, duties: Iterable<Readonly<Record<string, Row[number]>>>): Generator<Row> {
  for (const duty of duties) {
    const isListed = name === "DA" || (name === "LATE" ? duty.lateEvent !== null : duty.state === name.toLowerCase());
    if (isListed) yield RELATIONS[name][0].map((column) => duty[column] ?? null);
  }
}

export function isStateRelation(name: string): name is StateRelation {
  return STATE_RELATIONS.includes(name as StateRelation);
}

/** The relations of one state, row by row in the order of the names, so that a huge one is never held whole. */
export class Relations {
  private readonly alphabets = new Map<EntityKind, Alphabet>();

  constructor(private readonly state: PolicyState) {}

  rows(name: StateRelation): Iterable<readonly string[]> {
    switch (name) {
      case "PCA":
        return this.assignments();
      case "SUB":
        return this.ordered("auth");
      case "OSUB":
        return this.ordered("obl");
      case "ARCA":
        return this.stated("permit");
      case "BARCA":
        return this.stated("ban");
      case "FORBID":
        return this.stated("forbid");
      case "PAR":
        return new GroupedRows(this.decided("grant"));
      case "BAR":
        return new GroupedRows(this.decided("deny"));
      case "UNDET":
        return this.undetermined();
      case "OCA":
        return this.obliged();
      case "OPA":
        return this.bound();
    }
  }

  /** The actions and resources on which a principal gets this answer. */
  requests(principal: number, answer: "grant" | "deny"): (readonly [action: number, resources: number[]])[] {
    const requests = requestsWith(this.state, principal, answer);
    const resources = this.alphabet("resource");
    const actions = this.alphabet("action").sorted([...requests.keys()]);
    return actions.map((action) => [action, resources.sorted(requests.get(action) ?? [])]);
  }

  private alphabet(kind: EntityKind): Alphabet {
    return entry(this.alphabets, kind, () => new Alphabet(this.state.names(kind)));
  }

  private *assignments(): Generator<string[]> {
    const [principals, categories] = [this.alphabet("principal"), this.alphabet("category")];
    for (const principal of principals.ids) {
      for (const category of categories.sorted([...this.state.membership.standing(principal).direct.keys()])) {
        yield [principals.name(principal), categories.name(category)];
      }
    }
  }

  /** Every pair of different categories in an order, stated or implied. */
  private *ordered(order: Order): Generator<string[]> {
    const categories = this.alphabet("category");
    for (const narrower of categories.ids) {
      for (const broader of categories.sorted(this.state.orders[order].allAbove([narrower]))) {
        if (broader !== narrower) yield [categories.name(narrower), categories.name(broader)];
      }
    }
  }

  private stated(kind: GrantKind): string[][] {
    const [actions, resources, categories] = [
      this.alphabet("action"),
      this.alphabet("resource"),
      this.alphabet("category"),
    ];
    const rows = this.state.grants[kind]
      .all()
      .map(({ action, resource, category }) => [
        actions.name(action),
        resources.name(resource),
        categories.name(category),
      ]);
    return rows.sort(byCells);
  }

  private *decided(answer: "grant" | "deny"): Generator<RowGroup> {
    const [principals, actions, resources] = [
      this.alphabet("principal"),
      this.alphabet("action"),
      this.alphabet("resource"),
    ];
    // Principals with the same categories get the same answers, and most principals are like some other.
    const known = new Map<Standing, (readonly [action: string, resources: string[]])[]>();
    let held = 0;
    for (const principal of principals.ids) {
      if (held > MOST_HELD) {
        known.clear();
        held = 0;
      }
      const requests = entry(known, this.state.membership.standing(principal), () =>
        this.requests(principal, answer).map(([action, all]) => {
          held += 1 + all.length;
          return [actions.name(action), all.map((resource) => resources.name(resource))] as const;
        }),
      );
      for (const [action, ends] of requests) yield { start: [principals.name(principal), action], ends };
    }
  }

  private *undetermined(): Generator<string[]> {
    const [principals, actions, resources] = [
      this.alphabet("principal"),
      this.alphabet("action"),
      this.alphabet("resource"),
    ];
    for (const principal of principals.ids) {
      for (const action of actions.ids) {
        for (const resource of resources.ids) {
          if (decide(this.state, principal, action, resource) !== "undetermined") continue;
          yield [principals.name(principal), actions.name(action), resources.name(resource)];
        }
      }
    }
  }

  private obliged(): string[][] {
    const { state } = this;
    const rows = state.policy.obligations.flatMap((obligation) =>
      obligedCategories(state, obligation).map((category) => [obligation.name, state.categories.name(category)]),
    );
    return rows.sort(byCells);
  }

  private *bound(): Generator<string[]> {
    const principals = this.alphabet("principal");
    const binding = obligationsByCategory(this.state);
    for (const principal of principals.ids) {
      for (const name of obligationsOf(this.state, principal, binding)) yield [principals.name(principal), name];
    }
  }
}

export function obligationsByCategory(state: PolicyState): Map<number, string[]> {
  const binding = new Map<number, string[]>();
  for (const obligation of state.policy.obligations) {
    for (const category of obligedCategories(state, obligation))
      entry(binding, category, () => []).push(obligation.name);
  }
  return binding;
}

/** The names of the obligations that bind a principal, in order. */
export function obligationsOf(
  state: PolicyState,
  principal: number,
  binding: ReadonlyMap<number, readonly string[]>,
): string[] {
  const categories = state.membership.standing(principal).obl.among(binding);
  return [...new Set(categories.flatMap((category) => binding.get(category) ?? []))].sort(byText);
}

function byCells(a: readonly string[], b: readonly string[]): number {
  let at = 0;
  while (at < a.length - 1 && a[at] === b[at]) at++;
  return byText(a[at] as string, b[at] as string);
}
