// Judges every history of a policy at once. For each property it builds two models:
//
// - one that *covers* every history, and may allow more. If the property holds there it is proved, and otherwise no
//   history that breaks it is shorter than the shortest there;
// - one of *examples*, with a few real names for strangers, all of whose histories should be real.
//
// What either finds is replayed in the real simulation before it counts.
import type { Reaction } from "../compile/policy.js";
import type { Simulation } from "../simulate/simulation.js";
import { CbacoError } from "../source/error.js";
import type { Span } from "../source/source.js";
import type { EventPlan } from "./model/event.js";
import { Flows } from "./model/flows.js";
import { Model, type ModelOptions } from "./model/model.js";
import { type Addition, Partition } from "./model/partition.js";
import { Start } from "./model/start.js";
import { Strangers } from "./model/strangers.js";
import { RESERVED, Texts } from "./model/texts.js";
import { faultIn, type Property, propertiesOf } from "./property.js";
import { type History, type Names, Replayer } from "./replay.js";
import { Budget, LimitReached } from "./search/budget.js";
import { type Found, shortestPath } from "./search/search.js";
import { tryHistories } from "./trial.js";

/** In each round, how many more strangers are told apart than a property needs. */
const EXTRA_STRANGERS = [0, 1, 4];
/** How often a model of examples is made again, with the names that its templates were seen to make. */
const EXAMPLE_ROUNDS = 4;
/** What comes after the first search may cost so many units, and so many times that search. */
const LEAST_ALLOWANCE = 3e6;
const ALLOWANCE_FACTOR = 20;

export interface VerifyOptions {
  /** The most events in a history. */
  readonly depth?: number | undefined;
  /** For all properties together, in milliseconds. */
  readonly timeout?: number | undefined;
  /** Whether events that are not granted are moves too. */
  readonly anyEvent?: boolean | undefined;
  onProgress?(property: Property, budget: Budget): void;
}

export type Outcome =
  /** `isShortest` is false where a shorter history was neither found nor ruled out. */
  | { readonly result: "broken"; readonly history: History; readonly isShortest: boolean }
  /** `unguarded` are the reactions that matter to it, and that an event which is not granted fires too. */
  | { readonly result: "proved"; readonly unguarded: readonly Reaction[] }
  | {
      readonly result: "bounded";
      /** No history with up to so many events breaks it. */
      readonly depth: number;
      readonly limit: "depth" | "time" | "memory" | "model";
      /** Where the model that covers every history allows more than the policy may, and what it does not know there. */
      readonly doubts: ReadonlyMap<Span, string>;
    };

export type Verdict = Outcome & { readonly property: Property };

export interface Verification {
  readonly start: Start;
  readonly replayer: Replayer;
  readonly anyEvent: boolean;
  readonly verdicts: readonly Verdict[];
  readonly silenced: readonly Property[];
}

/** Searches from the state of a simulation, which must keep more than totals. */
export function verify(from: Simulation, options: VerifyOptions): Verification {
  const { properties, silenced } = propertiesOf(from.policy);
  if (properties.length === 0) {
    throw new CbacoError(`there is nothing to verify in ${from.policy.files[0]?.source.path}`, {
      hint: `${silenced.length > 0 ? "its obligations are silenced; " : ""}state what must stay true, as in \`assert nobody in clerk and auditor\``,
    });
  }
  const anyEvent = options.anyEvent === true;
  const start = new Start(from);
  const shared: Shared = { start, replayer: new Replayer(start, anyEvent), anyEvent, depth: options.depth ?? Infinity };
  const end = Date.now() + (options.timeout ?? Infinity);
  const verdicts = new Map<Property, Verdict>();
  // Each gets an equal share of the time, and then those that ran out share what the others left.
  for (let round = 0, open = properties; round < 2; round++) {
    for (const [at, property] of open.entries()) {
      const budget = new Budget(Date.now() + (end - Date.now()) / (open.length - at), (progress) =>
        options.onProgress?.(property, progress),
      );
      const [earlier, verdict] = [verdicts.get(property), { ...new Search(shared, property, budget).run(), property }];
      if (earlier?.result !== "bounded" || verdict.result !== "bounded" || verdict.depth >= earlier.depth)
        verdicts.set(property, verdict);
    }
    open = [...verdicts.values()].flatMap((each) =>
      each.result === "bounded" && each.limit === "time" && Date.now() < end ? each.property : [],
    );
  }
  return { ...shared, verdicts: [...verdicts.values()], silenced };
}

interface Shared {
  readonly start: Start;
  readonly replayer: Replayer;
  readonly anyEvent: boolean;
  readonly depth: number;
  /** Made when the first property needs it. */
  partition?: Partition;
}

/** The search for one property. */
class Search {
  /** The shortest history so far. */
  private best: History | undefined;
  /** No history with fewer events breaks the property. */
  private least = 0;
  private doubts: ReadonlyMap<Span, string> = new Map();

  constructor(
    private readonly shared: Shared,
    private readonly property: Property,
    private readonly budget: Budget,
  ) {}

  run(): Outcome {
    const { simulation } = this.shared.start;
    const fault = faultIn(simulation, this.property);
    if (fault) return { result: "broken", history: { steps: [], events: 0, fault }, isShortest: true };
    const { reactions, sanctions } = simulation.policy;
    if (this.property.kind !== "accountability" && reactions.length + sanctions.length === 0)
      return { result: "proved", unguarded: [] };
    try {
      return this.search();
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      return this.ended(error.limit === "size" ? "model" : error.limit);
    }
  }

  private search(): Outcome {
    const { shared, property, budget } = this;
    shared.partition ??= firstPartition(shared.start, budget);
    let { partition } = shared;
    let examples: Texts | undefined;
    if (
      partition.flows.positions.some(({ names, prefixes }) =>
        [names, prefixes].flat().some((text) => RESERVED.test(text)),
      )
    ) {
      this.doubts = new Map([[property.span, "names that hold the characters U+FDD0 to U+FDD3"]]);
      return this.ended("model");
    }
    for (const extra of EXTRA_STRANGERS) {
      const strangers = new Strangers(partition, property, shared.start, extra);
      const texts = new Texts(partition, shared.start.clock, strangers.individuals);
      const model = this.model(texts, { coversAll: true, countsMembers: extra > 0 });
      const found = this.cover(model);
      if (found === "none" && !this.best) {
        return {
          result: "proved",
          unguarded: shared.anyEvent
            ? []
            : [...model.reactions].filter(({ granted }) => !granted).sort((a, b) => a.index - b.index),
        };
      }
      if (typeof found === "string") return this.ended("depth");
      budget.allowance = Math.min(budget.allowance, LEAST_ALLOWANCE + ALLOWANCE_FACTOR * budget.spent);
      this.best = shared.replayer.replay(found, namesIn(texts, strangers.spell), property) ?? this.best;
      if (this.most >= this.least) examples = this.searchExamples(partition, strangers);
      if (this.most < this.least) return this.ended("depth");
      if (texts.missing.length > 0) partition = this.extended(partition, texts.missing);
    }
    if (examples && this.doubts.size > 0) this.tryOut(examples);
    return this.ended("model");
  }

  /** The most events in a history that is still worth finding. */
  private get most(): number {
    return this.best ? this.best.events - 1 : this.shared.depth;
  }

  private cover(model: Model): Found<EventPlan> {
    const { budget } = this;
    budget.cleared = this.least;
    try {
      const found = shortestPath(model.problem(this.property), this.most, budget);
      budget.cleared = typeof found === "string" ? this.most + 1 : found.events;
      return found;
    } finally {
      this.least = Math.max(this.least, budget.cleared);
      this.doubts = model.doubts;
    }
  }

  private searchExamples(covering: Partition, strangers: Strangers): Texts {
    const { shared, property, budget } = this;
    let partition = this.extended(covering, strangers.examples());
    for (let round = 1; ; round++) {
      const texts = new Texts(partition, shared.start.clock, undefined);
      const problem = this.model(texts, { coversAll: false, countsMembers: true }).problem(property);
      const found = shortestPath(problem, this.most, budget);
      if (typeof found !== "string")
        this.best = shared.replayer.replay(found, namesIn(texts, String), property) ?? this.best;
      if (this.most < this.least || texts.missing.length === 0 || round === EXAMPLE_ROUNDS) return texts;
      partition = this.extended(partition, Strangers.examplesFor(texts.missing));
    }
  }

  private tryOut(examples: Texts): void {
    const { shared, budget } = this;
    budget.allowance = shared.depth === Infinity ? budget.spent + LEAST_ALLOWANCE : Infinity;
    const events = this.model(examples, { coversAll: false, countsMembers: true, anyEvent: true }).allEvents();
    this.best =
      tryHistories({ ...shared, events, names: namesIn(examples, String), budget }, this.property, this.most) ??
      this.best;
  }

  private model(
    texts: Texts,
    options: Pick<ModelOptions, "coversAll" | "countsMembers"> & Partial<ModelOptions>,
  ): Model {
    const { start, anyEvent } = this.shared;
    return new Model({ start, anyEvent, texts, budget: this.budget, ...options });
  }

  private extended({ flows, additions }: Partition, more: readonly Addition[]): Partition {
    return new Partition(flows, [...additions, ...more], this.budget);
  }

  private ended(limit: (Outcome & { result: "bounded" })["limit"]): Outcome {
    const { best, least, doubts } = this;
    if (best) return { result: "broken", history: best, isShortest: best.events <= least };
    return { result: "bounded", depth: Math.max(0, least - 1), limit, doubts };
  }
}

function firstPartition(start: Start, budget: Budget): Partition {
  const flows = new Flows(start.state);
  const additions = start.duties.flatMap(({ obligation, values }) =>
    values.flatMap((text, slot) =>
      text === undefined ? [] : [{ position: flows.slot(obligation, slot), text, pattern: false }],
    ),
  );
  return new Partition(flows, additions, budget);
}

function namesIn(texts: Texts, spell: Names["spell"]): Names {
  const { principal, resource } = texts.partition.flows.kinds;
  return { spell, subjects: texts.listed(principal), resources: texts.listed(resource) };
}
