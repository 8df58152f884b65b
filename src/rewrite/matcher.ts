import type { Element, Node } from "../portgraph/elements.js";
import { OrderedSet } from "../portgraph/ordered-set.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import type { Rule } from "../syntax/strategy/script.js";
import type { Budget } from "./budget.js";
import { outerSlotsOf } from "./dependencies.js";
import type { Bindings, FormulaCompiler } from "./formula.js";
import { type Check, Plan, type PlanContext } from "./plan.js";
import { type Limits, Search } from "./search.js";

/** The element in each slot of a rule's left side, and the values of its parameters. */
export interface Match extends Bindings {
  readonly slots: Element[];
}

type Values = Bindings["values"];

/** After a search this long, the rule's next one starts where it ended: otherwise `repeat` would be quadratic. */
const LONG_SEARCH = 256;

const FEW_MATCHES = 32;

const FIRST = (): boolean => true;

/** Finds the matches of one rule in one graph. */
export class Matcher {
  private readonly plan: Plan;
  /** Of the types of edge that the rule needs. */
  private readonly tallies: readonly { readonly count: number }[];
  /** The slots of the left side. */
  private readonly matched: ReadonlySet<number>;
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
    this.matched = new Set([...rule.match.nodes, ...rule.match.edges].map(({ slot }) => slot));
    this.tallies = rule.match.edges.flatMap(({ type }) => (type === undefined ? [] : graph.tally(type)));
  }

  /** Whether the graph lacks a type of edge that the rule needs, which is far quicker to tell than a search. */
  get isHopeless(): boolean {
    for (const tally of this.tallies) if (tally.count === 0) return true;
    return false;
  }

  /** The first match that respects the position and the banned set. Searches of one `run` go on from each other. */
  first(values: Values, run: number): Match | undefined {
    if (this.isHopeless) return undefined;
    const { bookmark } = this;
    const search = new Search(this.rule.slots, values, FIRST);
    const resume = bookmark?.run === run ? bookmark.slots : undefined;
    if (!(resume && this.located(search, resume)) && !this.located(search, undefined)) return undefined;
    if (resume || search.tries > LONG_SEARCH) {
      this.bookmark = { run, slots: search.slots.slice() };
      this.graph.onRollback(() => {
        this.bookmark = bookmark;
      });
    }
    return search;
  }

  /**
   * Of a few matches, the one with the oldest nodes and edges. Unlike the `first`, which follows the cheapest search, it
   * does not depend on parts of the graph that the rule cannot match. Of many, it is the `first`.
   */
  oldest(values: Values, run: number): Match | undefined {
    if (this.isHopeless || this.bookmark?.run === run) return this.first(values, run);
    let oldest: Element[] | undefined;
    let seen = 0;
    const areMany = this.some(values, ({ slots }) => {
      const at = slots.findIndex((element, slot) => element !== oldest?.[slot] && this.matched.has(slot));
      if (!oldest || (at >= 0 && (slots[at] as Element).id < (oldest[at] as Element).id)) oldest = slots.slice();
      return ++seen > FEW_MATCHES;
    });
    return areMany ? this.first(values, run) : oldest && { slots: oldest, values };
  }

  /** Offers each such match until `accept` returns true. The match is reused, so copy what is to be kept. */
  some(values: Values, accept: (match: Match) => boolean): boolean {
    return this.located(new Search(this.rule.slots, values, accept), undefined);
  }

  /** The first match anywhere in the graph that has the `given` nodes under their names in the rule. */
  anywhere(values: Values, given: ReadonlyMap<string, Node> | undefined): Match | undefined {
    const search = new Search(this.rule.slots, values, FIRST);
    for (const [name, node] of given ?? []) {
      const slot = this.rule.match.nodes.find((candidate) => candidate.name === name)?.slot;
      if (slot === undefined) throw new Error(`the rule ${this.rule.name} matches no node ${name}`);
      search.inside ??= [];
      search.inside[slot] = OrderedSet.of(node.alive ? [node] : []);
    }
    return this.plan.start(search) ? search : undefined;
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
    const nodeIn = (slot: number): Node => search.slots[slot] as Node;
    const fromPosition = !at && !position.inverted && slots.length > 0;
    const meets = (): boolean =>
      at !== undefined || slots.length === 0 || slots.some((slot) => position.has(nodeIn(slot)));
    search.accept = () => !slots.some((slot) => banned.has(nodeIn(slot))) && meets() && accept(search);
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
