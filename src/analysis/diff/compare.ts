// Who gains and loses what between two states: their permissions, denials and obligations.
import type { Obligation } from "../../compile/policy.js";
import { entry } from "../../source/multimap.js";
import type { Span } from "../../source/source.js";
import { type Decision, decide, type Request } from "../decision.js";
import { obligedCategories } from "../listing.js";
import { causeOf, type Edge, keyOf, type Side, type Sides } from "./sides.js";
import { type Suspects, suspectAccess, suspectObligations } from "./suspects.js";

/** What a triple was and now is. `absent` and `held` are for obligations. */
export type Shift =
  | "undetermined>grant"
  | "deny>grant"
  | "grant>undetermined"
  | "grant>deny"
  | "undetermined>deny"
  | "deny>undetermined"
  | "absent>held"
  | "held>absent";

/** Shared by all that one statement shifts in one way, or all assignments to one category do. */
export interface Outcome {
  readonly edge: Edge;
  readonly shift: Shift;
}

/** Principals with the same direct categories in each version, who therefore gain and lose the same. */
export interface Cohort {
  /** Numbered as in the new version. The first is judged for all. */
  readonly principals: number[];
  /** Those that cause its gains and losses. */
  readonly edges: Set<Edge>;
  /** By action, then by resource, numbered as in the new version. */
  readonly access: Map<number, Map<number, Outcome>>;
  readonly obligations: Map<string, Outcome>;
}

class Cohorts {
  private readonly bySignature = new Map<string, Cohort>();
  private readonly byPrincipal = new Map<number, Cohort>();
  private readonly leading = new WeakMap<readonly number[], (readonly [number, Cohort])[]>();

  constructor(private readonly sides: Sides) {}

  /** Those that gain or lose something. */
  affected(): Cohort[] {
    return [...this.bySignature.values()].filter(({ access, obligations }) => access.size + obligations.size > 0);
  }

  /** Places these principals of one side, and gives those of them that are judged for their cohorts. */
  leaders(side: Side, principals: readonly number[]): readonly (readonly [number, Cohort])[] {
    let leaders = this.leading.get(principals);
    if (leaders) return leaders;
    leaders = [];
    for (const principal of principals) {
      const id = side === this.sides.new ? principal : (side.across.principal[principal] as number);
      const cohort = this.byPrincipal.get(id) ?? this.place(id);
      if (cohort.principals[0] === id) leaders.push([principal, cohort]);
    }
    this.leading.set(principals, leaders);
    return leaders;
  }

  private place(principal: number): Cohort {
    const { here, there, across } = this.sides.new;
    const now = here.membership.standing(principal);
    const before = there.membership.standing(across.principal[principal] as number);
    const signature = [now, before].map(({ direct }) => Int32Array.from(direct.keys()).sort()).join(" ");
    const cohort: Cohort = this.bySignature.get(signature) ?? {
      principals: [],
      edges: new Set(),
      access: new Map(),
      obligations: new Map(),
    };
    cohort.principals.push(principal);
    this.bySignature.set(signature, cohort);
    this.byPrincipal.set(principal, cohort);
    return cohort;
  }
}

/** An action and a resource, numbered as in the new version, or an obligation's name. */
export type RequestOrObligation = Request | string;

/** Takes what a comparison finds. */
interface Collector {
  /** Whether nothing more is wanted of this edge. */
  isDone?(edge: Edge): boolean;
  /** Whether there is no need to decide this for a cohort. */
  knows(cohort: Cohort, item: RequestOrObligation): boolean;
  /** Returns whether to go on with the edge. */
  add(cohort: Cohort, item: RequestOrObligation, edge: Edge, shift: Shift): boolean;
}

/** Every gain and loss, by cohort. */
export function compareRelations(sides: Sides): Cohort[] {
  const outcomes = new Map<Span | string, Map<Shift, Outcome>>();
  const cohorts = compare(sides, {
    knows: has,
    add({ access, obligations, edges }, item, edge, shift) {
      edges.add(edge);
      const shifts = entry(outcomes, causeOf(edge), () => new Map());
      const outcome = entry(shifts, shift, () => ({ edge, shift }));
      if (typeof item === "string") obligations.set(item, outcome);
      else entry(access, item[0], () => new Map()).set(item[1], outcome);
      return true;
    },
  });
  return cohorts.affected();
}

/** Whether the cohort gains or loses this. */
export function has({ access, obligations }: Cohort, item: RequestOrObligation): boolean {
  return typeof item === "string" ? obligations.has(item) : access.get(item[0])?.has(item[1]) === true;
}

/** One principal, numbered as in the new version, and one thing that an edge shifts for it. */
export interface Example {
  readonly edge: Edge;
  readonly principal: number;
  readonly item: RequestOrObligation;
  readonly shift: Shift;
}

/** What a report says already. */
interface AlreadyReported {
  isTold(edge: Edge): boolean;
  isKnown(principal: number, item: RequestOrObligation): boolean;
}

/** One example for each edge that shifts something which the report does not say yet. */
export function examplesOfChange(sides: Sides, reported: AlreadyReported): Example[] {
  const examples = new Map<string, Example>();
  compare(sides, {
    isDone: (edge) => examples.has(keyOf(edge)) || reported.isTold(edge),
    knows: ({ principals }, item) => principals.every((principal) => reported.isKnown(principal, item)),
    add({ principals }, item, edge, shift) {
      const principal = principals.find((each) => !reported.isKnown(each, item)) as number;
      examples.set(keyOf(edge), { edge, principal, item, shift });
      return false;
    },
  });
  return [...examples.values()];
}

/** Only what an edge that differs could touch is decided, once for each cohort. */
function compare(sides: Sides, collector: Collector): Cohorts {
  const cohorts = new Cohorts(sides);
  for (const side of [sides.new, sides.old]) {
    for (const kind of ["permit", "forbid", "ban"] as const) {
      const ours = kind === "permit" ? "grant" : "deny";
      for (const suspects of suspectAccess(side, kind)) {
        if (!collector.isDone?.(suspects.edge)) compareAccess(suspects, ours, cohorts, collector);
      }
    }
    compareObligations(side, cohorts, collector);
  }
  return cohorts;
}

/** A denial on one side is put down to a ban or a forbid, whatever happened to the permits. */
function compareAccess(suspects: Suspects, ours: Decision, cohorts: Cohorts, collector: Collector): void {
  const { edge, principals, actions, resources } = suspects;
  const { here, there, across, edit } = edge.side;
  for (const [principal, cohort] of cohorts.leaders(edge.side, principals)) {
    const who = across.principal[principal] as number;
    for (const action of actions) {
      const what = across.action[action] as number;
      for (const resource of resources) {
        const which = across.resource[resource] as number;
        const item: Request = edit === "added" ? [action, resource] : [what, which];
        if (collector.knows(cohort, item)) continue;
        const theirs = decide(there, who, what, which);
        if (theirs === ours || theirs === "deny" || decide(here, principal, action, resource) !== ours) continue;
        const shift = (edit === "added" ? `${theirs}>${ours}` : `${ours}>${theirs}`) as Shift;
        if (!collector.add(cohort, item, edge, shift)) return;
      }
    }
  }
}

function compareObligations(side: Side, cohorts: Cohorts, collector: Collector): void {
  const { here, there, across } = side;
  const obliged = new Map(there.policy.obligations.map((each) => [each.name, new Set(obligedCategories(there, each))]));
  const shift = side.edit === "added" ? "absent>held" : "held>absent";
  for (const { edge, principals, items } of suspectObligations(side)) {
    for (const [principal, cohort] of cohorts.leaders(side, principals)) {
      if (collector.isDone?.(edge)) break;
      const { obl } = there.membership.standing(across.principal[principal] as number);
      for (const index of items) {
        const { name } = here.policy.obligations[index] as Obligation;
        if (collector.knows(cohort, name) || obl.meets(obliged.get(name) ?? new Set())) continue;
        if (!collector.add(cohort, name, edge, shift)) break;
      }
    }
  }
}
