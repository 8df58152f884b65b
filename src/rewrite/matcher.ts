// Finds where a rule matches, and chooses among its matches.

import type { Element, Node, Region } from "../portgraph/elements.js";
import { OrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Rule } from "../syntax/strategy/script.js";
import type { Budget } from "./budget.js";
import { constraintsIn, outerSlotsOf } from "./dependencies.js";
import type { Bindings, FormulaCompiler } from "./formula.js";
import { type Enumerate, MatchOrder } from "./oldest-match.js";
import { type Check, Plan, type PlanContext } from "./plan.js";
import { type Limits, type Match, Search } from "./search.js";

type Values = Bindings["values"];

/** After a search this long, the rule's next one starts where it ended: otherwise `repeat` would be quadratic. */
const LONG_SEARCH = 256;

/** Of this many matches or fewer, `oldest` starts again from the oldest each time. */
const FEW_MATCHES = 32;

const ANY = (): boolean => true;

/** Finds the matches of one rule in one graph. */
export class Matcher {
  readonly order: MatchOrder;
  private readonly plan: Plan;
  /** Of the types of edge that the rule needs. */
  private readonly tallies: readonly { readonly count: number }[];
  /** The parameters that give the type of an edge, as in `a -- b { type == $edge }`. */
  private readonly typeParameters: readonly number[];
  private bookmark: { readonly run: number; readonly slots: readonly Element[] } | undefined;

  constructor(
    private readonly rule: Rule,
    private readonly graph: PortGraph,
    formulas: FormulaCompiler,
    budget: Budget,
  ) {
    const context: PlanContext = {
      graph,
      formulas,
      mostTries: budget.tries,
      giveUp: () => budget.searchedTooLong(rule),
    };
    const absences = rule.unless.map((pattern): Check => {
      const needs = outerSlotsOf(pattern);
      const { start } = new Plan(context, pattern, [], needs);
      return { needs, test: (search) => !start(search) };
    });
    this.plan = new Plan(context, rule.match, danglingChecks(rule).concat(absences));
    this.order = new MatchOrder(rule, graph);
    this.tallies = rule.match.edges.flatMap(({ type }) => (type === undefined ? [] : graph.tally(type)));
    this.typeParameters = rule.match.conditions
      .flatMap(constraintsIn)
      .flatMap(({ slot, attribute, relation, value }) => {
        const isEdgeType =
          attribute === "type" && relation === "equal" && rule.match.edges.some((edge) => edge.slot === slot);
        return isEdgeType && value.kind === "parameter" ? value.index : [];
      });
  }

  /** Whether the graph lacks a type of edge that the rule needs, which is far quicker to tell than a search. */
  private lacksEdges(values: Values): boolean {
    for (const tally of this.tallies) if (tally.count === 0) return true;
    for (const parameter of this.typeParameters) {
      const type = values[parameter];
      if (typeof type === "string" && this.graph.tally(type).count === 0) return true;
    }
    return false;
  }

  /** The first match that respects the position and the banned set. Searches of one `run` go on from each other. */
  first(values: Values, run: number): Match | undefined {
    if (this.lacksEdges(values)) return undefined;
    const { bookmark } = this;
    const search = new Search(this.rule.slots, values, ANY);
    const resume = bookmark?.run === run ? bookmark.slots : undefined;
    if (!(resume && this.located(search, resume)) && !this.located(search, undefined)) return undefined;
    if (resume || search.tries > LONG_SEARCH) this.remember(run, search.slots);
    return search;
  }

  /**
   * The match with the oldest nodes and edges. Once a `run` has met many, it goes on from its last match and wraps round,
   * so that `repeat` does not start over at every step.
   */
  oldest(values: Values, run: number): Match | undefined {
    if (this.lacksEdges(values)) return undefined;
    const { bookmark, order } = this;
    const resume = bookmark?.run === run ? bookmark.slots : undefined;
    if (!resume) {
      let oldest: Element[] | undefined;
      let seen = 0;
      const areMany = this.some(values, ({ slots }) => {
        if (!oldest || order.compare(slots, oldest) < 0) oldest = slots.slice();
        return ++seen > FEW_MATCHES;
      });
      if (!areMany) return oldest && { slots: oldest, values };
    }
    const match = (resume && this.oldestThat(values, ANY, resume)) ?? this.oldestThat(values, ANY);
    if (match) this.remember(run, match.slots);
    return match;
  }

  /** The oldest match that is `wanted`, and no older than `from`. */
  oldestThat(values: Values, wanted: (match: Match) => boolean, from?: readonly Element[]): Match | undefined {
    const enumerate: Enumerate = (inside, mostTries, accept) => {
      const offer = (match: Match): boolean => this.isLocated(match) && wanted(match) && accept(match);
      const search = new Search(this.rule.slots, values, offer);
      search.inside = inside;
      search.mostTries = mostTries;
      return this.plan.start(search);
    };
    const slots = this.order.oldest(enumerate, from);
    return slots && { slots, values };
  }

  /** Offers each such match until `accept` returns true. The match is reused, so copy what is to be kept. */
  some(values: Values, accept: (match: Match) => boolean): boolean {
    return this.located(new Search(this.rule.slots, values, accept), undefined);
  }

  /** The first match anywhere in the graph that has the `given` nodes under their names in the rule. */
  anywhere(values: Values, given: ReadonlyMap<string, Node> | undefined): Match | undefined {
    const search = new Search(this.rule.slots, values, ANY);
    for (const [name, node] of given ?? []) {
      const slot = this.rule.match.nodes.find((candidate) => candidate.name === name)?.slot;
      if (slot === undefined) throw new Error(`the rule ${this.rule.name} matches no node ${name}`);
      search.inside ??= [];
      search.inside[slot] = OrderedSet.of(node.alive ? [node] : []);
    }
    return this.plan.start(search) ? search : undefined;
  }

  private remember(run: number, slots: readonly Element[]): void {
    const { bookmark } = this;
    this.bookmark = { run, slots: slots.slice() };
    this.graph.onRollback(() => {
      this.bookmark = bookmark;
    });
  }

  /** Whether a match avoids the banned set, and meets the position as the rule's `at` says. */
  private isLocated({ slots }: Match): boolean {
    const { position, banned } = this.graph;
    const { at, match } = this.rule;
    const isIn = (region: Region, slot: number): boolean => region.has(slots[slot] as Node);
    if (match.nodes.some(({ slot }) => isIn(banned, slot))) return false;
    if (at) return match.nodes.every(({ slot }) => isIn(position, slot) === at.includes(slot));
    return match.nodes.length === 0 || match.nodes.some(({ slot }) => isIn(position, slot));
  }

  private located(search: Search, resume: readonly Element[] | undefined): boolean {
    const { position, banned } = this.graph;
    const { at, match } = this.rule;
    search.resume = resume;
    if (!at && position.isWhole && banned.listed.size === 0) return this.plan.start(search);

    const inside: Limits = [];
    const outside: Limits = [];
    search.inside = inside;
    search.outside = outside;
    const confine = (slot: number, inPosition: boolean): void => {
      inside[slot] = inPosition === position.inverted ? undefined : position.listed;
      outside[slot] = inPosition === position.inverted ? position.listed : undefined;
    };
    const slots = match.nodes.map(({ slot }) => slot);
    const { accept } = search;
    const fromPosition = !at && !position.inverted && slots.length > 0;
    search.accept = () => this.isLocated(search) && accept(search);
    if (at) for (const slot of slots) confine(slot, at.includes(slot));
    // Each match is found once: from the first of its nodes that is in the position.
    const startingAt = (slot: number): boolean => {
      confine(slot, true);
      search.resume = resume;
      if (this.plan.start(search)) return true;
      confine(slot, false);
      return false;
    };
    const found = fromPosition ? slots.some(startingAt) : this.plan.start(search);
    search.accept = accept;
    return found;
  }
}

/** A deleted node may have no edges outside the match, except at the ports that the arrow node mentions. */
function danglingChecks({ match, deleted, bridges, wires, blackholes }: Rule): Check[] {
  const mentioned = [...bridges.map(({ from }) => from), ...wires.flat(), ...blackholes];
  return match.nodes
    .filter(({ slot }) => deleted.includes(slot))
    .flatMap(({ slot }) => {
      const exempt = new Set(mentioned.filter((end) => end.slot === slot).map(({ port }) => port));
      if (exempt.has(undefined)) return [];
      const matched = new Map<string, number>();
      for (const { from, to } of match.edges) {
        const ports = new Set([from, to].filter((end) => end.slot === slot).map(({ port }) => port));
        for (const port of ports) matched.set(port, (matched.get(port) ?? 0) + 1);
      }
      const test = (search: Search): boolean =>
        (search.slots[slot] as Node).ports.every(
          ({ name, arity }) => exempt.has(name) || arity <= (matched.get(name) ?? 0),
        );
      return { needs: [slot], test };
    });
}
