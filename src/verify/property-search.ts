// The search for one property. It builds two sorts of model, each with more strangers from round to round:
//
// - one that *covers* every history, and may allow more. If the property holds there it is proved, and otherwise no
//   history that breaks it is shorter than the shortest there;
// - one of *examples*, with a few real names for strangers, all of whose histories should be real.
//
// What either finds is replayed in the real simulation before it counts.
import type { Reaction } from "../compile/policy.js";
import type { Span } from "../source/source.js";
import { everyState } from "./every-state.js";
import type { EventPlan } from "./model/event.js";
import { Flows } from "./model/flows.js";
import type { LogExtras } from "./model/log-extras.js";
import { Model, type ModelOptions } from "./model/model.js";
import { type Addition, Partition } from "./model/partition.js";
import { rememberedNames } from "./model/remembered-names.js";
import type { Start } from "./model/start.js";
import { Strangers } from "./model/strangers.js";
import { RESERVED, Texts } from "./model/texts.js";
import { faultIn, type Property } from "./property.js";
import type { History, Names, Replayer } from "./replay.js";
import { type Budget, LimitReached } from "./search/budget.js";
import type { Found, Path } from "./search/search.js";
import { shortestPath } from "./search/shortest-path.js";
import { courseOf, tryHistories } from "./trial.js";

/** In each round, how many more strangers are told apart than the property needs. The first tells none apart. */
const SPARE_STRANGERS = [undefined, 0, 2, 4];
/** How often a model of examples is made again, with the names that its templates were seen to make. */
const EXAMPLE_ROUNDS = 4;
/** The later rounds may cost so many units, and so many times the earlier ones. */
const LEAST_ALLOWANCE = 5e5;
const ALLOWANCE_FACTOR = 10;
const DOUBTFUL_ALLOWANCE = 2e7;
const TRIAL_ALLOWANCE = 15e5;

export type Outcome =
  /** `isShortest` is false where a shorter history was neither found nor ruled out. */
  | { readonly result: "broken"; readonly history: History; readonly isShortest: boolean }
  | {
      readonly result: "proved";
      /** The reactions that matter to it, and that an event which is not granted fires too. */
      readonly unguarded: readonly Reaction[];
      /** It is about duties that no granted event opens. */
      readonly isVacuous?: boolean;
    }
  | {
      readonly result: "bounded";
      /** No history with up to so many events breaks it. */
      readonly depth: number;
      readonly limit: "depth" | "time" | "memory" | "model";
      /** Where the model that covers every history allows more than the policy may, and what it does not know there. */
      readonly doubts: ReadonlyMap<Span, string>;
    };

export interface Shared {
  readonly start: Start;
  readonly replayer: Replayer;
  readonly anyEvent: boolean;
  readonly depth: number;
  /** With them, only a proof is looked for. */
  readonly extras?: LogExtras;
  /** Made when the first property needs it. */
  partition?: Partition;
}

export class PropertySearch {
  /** The shortest history so far. */
  private best: History | undefined;
  /** No history with fewer events breaks the property. */
  private least = 0;
  private doubts: ReadonlyMap<Span, string> = new Map();
  private isLimited = false;
  private examples: Texts | undefined;
  /** As the last model that covers every history has them. */
  private unguarded: readonly Reaction[] | undefined;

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
    // Only a timer that runs already can break it with no event.
    if (!this.shared.start.hasHistory) this.least = 1;
    const canChange = reactions.length + sanctions.length > 0 || this.shared.extras?.groups !== undefined;
    if (this.property.kind !== "accountability" && !canChange) return { result: "proved", unguarded: [] };
    return (
      this.withinLimits(() => this.search()) ??
      this.withinLimits(() => this.visitEveryState(), "time") ??
      this.withinLimits(() => this.tryOut()) ??
      this.ended("model")
    );
  }

  /** Time and memory end the whole search, and the limit on work only this part of it, unless it stands for time. */
  private withinLimits(part: () => Outcome | undefined, workStandsFor?: "time"): Outcome | undefined {
    try {
      return part();
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
      const limit = error.limit === "size" ? workStandsFor : error.limit;
      return limit && this.ended(limit);
    }
  }

  /** None if no model settles it. */
  private search(): Outcome | undefined {
    const { shared, property, budget } = this;
    const { start } = shared;
    shared.partition ??= firstPartition(start, budget);
    let { partition } = shared;
    if (partition.hasText(RESERVED)) {
      this.doubts = new Map([[property.span, "names that hold the characters U+FDD0 to U+FDD3"]]);
      return this.ended("model");
    }
    for (const spare of SPARE_STRANGERS) {
      const strangers = new Strangers(partition, property, start.state.policy, spare);
      // A loose template makes a covering model dear, so a history is looked for first.
      if (spare === undefined && partition.hasLooseTemplates) {
        budget.attempt(LEAST_ALLOWANCE, () => this.searchExamples(partition, strangers));
        if (this.most < this.least) return this.ended("depth");
      }
      const texts = new Texts(partition, strangers.individuals, spare);
      const model = this.model(texts, {
        coversAll: true,
        isFocused: spare !== undefined,
        extras: shared.extras,
        onDoubt: this.limitDoubtfulWork,
      });
      const found = this.cover(model, namesIn(texts, strangers.spell));
      this.unguarded = model.unguarded;
      if (found === "none" && !this.best)
        return shared.anyEvent
          ? { result: "proved", unguarded: [] }
          : { result: "proved", unguarded: model.unguarded, isVacuous: model.isVacuous };
      // A model with more strangers may still give a proof, which is better than a bound.
      if (typeof found === "string" && (this.best || spare !== undefined)) return this.ended("depth");
      if (typeof found === "string") continue;
      if (spare !== undefined) this.limitWork();
      if (this.most >= this.least && (spare !== undefined || model.doubts.size > 0))
        this.searchExamples(partition, strangers);
      if (this.most < this.least) return this.ended("depth");
      if (texts.missing.length > 0) partition = this.extended(partition, texts.missing);
    }
    return undefined;
  }

  private keep(history: History | undefined): void {
    if (!history) return;
    this.best = history;
    this.limitWork();
  }

  /** Once there is a history, or the focused model gave no proof, what is left to gain is not worth any cost. */
  private limitWork(): void {
    const { budget } = this;
    if (!this.isLimited)
      budget.allowance = Math.min(budget.allowance, LEAST_ALLOWANCE + ALLOWANCE_FACTOR * budget.spent);
    this.isLimited = true;
  }

  /** A model with doubts may never settle it, so with no limit on time, it gets one on work. */
  private readonly limitDoubtfulWork = (): void => {
    const { budget } = this;
    if (budget.deadline === Infinity) budget.allowance = Math.min(budget.allowance, DOUBTFUL_ALLOWANCE);
  };

  /** The most events in a history that is still worth finding. */
  private get most(): number {
    return this.best ? this.best.events - 1 : this.shared.depth;
  }

  private cover(model: Model, names: Names): Found<EventPlan> {
    const { budget, property } = this;
    budget.cleared = this.least;
    this.doubts = model.doubts;
    let path: Path<EventPlan> | undefined;
    try {
      const found = shortestPath(model.problem(property), this.most, budget, (each) => {
        path = each;
      });
      budget.cleared = typeof found === "string" ? this.most + 1 : found.events;
      return found;
    } finally {
      this.least = Math.max(this.least, budget.cleared);
      budget.cleared = this.least;
      if (path) this.keep(this.shared.replayer.replay(path, names, property));
    }
  }

  private searchExamples(covering: Partition, strangers: Strangers): void {
    const { shared, property, budget } = this;
    if (shared.extras) return;
    let partition = this.extended(covering, strangers.examples());
    for (let round = 1; ; round++) {
      const texts = new Texts(partition, undefined);
      this.examples ??= texts;
      const found = shortestPath(this.model(texts).problem(property), this.most, budget);
      if (typeof found !== "string") this.keep(shared.replayer.replay(found, namesIn(texts, String), property));
      if (this.most < this.least || texts.missing.length === 0 || round === EXAMPLE_ROUNDS) return;
      partition = this.extended(partition, Strangers.examplesFor(texts.missing));
    }
  }

  /** None unless the granted events have finitely many names. */
  private visitEveryState(): Outcome | undefined {
    const { shared, property, budget } = this;
    const { start, partition } = shared;
    if (!partition || shared.anyEvent || shared.extras) return undefined;
    // Templates can make new names without end, so something must limit it.
    const hasLimit = budget.deadline !== Infinity || shared.depth !== Infinity;
    budget.allowance = hasLimit ? Infinity : budget.spent + DOUBTFUL_ALLOWANCE;
    const strangers = new Strangers(partition, property, start.state.policy, undefined);
    const texts = new Texts(partition, strangers.individuals);
    const course = everyState(start, texts, property, budget);
    if (!course) return undefined;
    const onCleared = (events: number): void => {
      this.least = Math.max(this.least, events + 1);
      budget.cleared = this.least;
    };
    const trial = { ...shared, names: namesIn(texts, strangers.spell), budget };
    const found = tryHistories(trial, { ...course, onCleared }, property, this.most);
    if (found === undefined) return undefined;
    if (typeof found === "object") this.keep(found);
    if (found !== "none" || this.best) return this.ended("depth");
    const unguarded = this.unguarded ?? start.state.policy.reactions.filter(({ granted }) => !granted);
    return { result: "proved", unguarded };
  }

  /** Where the models are in doubt, the simulation itself is tried: as far as `depth`, or else for a moment. */
  private tryOut(): undefined {
    const { shared, budget } = this;
    if (!this.examples || this.doubts.size === 0) return;
    budget.allowance = shared.depth === Infinity || this.best ? budget.spent + TRIAL_ALLOWANCE : Infinity;
    const { partition } = this.examples;
    const remembered = rememberedNames(shared.start, partition.flows);
    const examples = remembered.length > 0 ? new Texts(this.extended(partition, remembered), undefined) : this.examples;
    const events = this.model(examples, { anyEvent: true }).allEvents();
    const trial = { ...shared, names: namesIn(examples, String), budget };
    const found = tryHistories(trial, courseOf(events), this.property, this.most);
    if (typeof found === "object") this.keep(found);
  }

  private model(texts: Texts, options: Partial<ModelOptions> = {}): Model {
    const { start, anyEvent } = this.shared;
    return new Model({ start, anyEvent, texts, budget: this.budget, coversAll: false, isFocused: true, ...options });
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
  const additions = start.duties.flatMap(({ obligation, holder, values }) =>
    [holder, ...values.slice(1)].flatMap((text, slot) =>
      text === undefined ? [] : [{ position: flows.slot(obligation, slot), text, pattern: false }],
    ),
  );
  return new Partition(flows, additions, budget);
}

function namesIn(texts: Texts, spell: Names["spell"]): Names {
  const { principal, resource } = texts.partition.flows.kinds;
  return { spell, subjects: texts.listed(principal), resources: texts.listed(resource) };
}
