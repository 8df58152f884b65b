// A search of histories with no cleverness, in the real simulation, and how `verify` compares with it.
import { decideText } from "../../../src/analysis/decision.js";
import { plainClock } from "../../../src/history/time.js";
import { monitorAlone } from "../../../src/simulate/engine.js";
import { Simulation } from "../../../src/simulate/simulation.js";
import { faultIn, propertiesOf } from "../../../src/verify/property.js";
import { LimitReached } from "../../../src/verify/search/budget.js";
import { verify } from "../../../src/verify/verify.js";
import { ruleWorldOf } from "../model/rule-worlds.js";
import { policyFrom } from "../policy.js";
import { started } from "../simulation.js";
import { Dice, type Kind, randomPolicy, type Sample } from "./policies.js";

const HALF_AN_HOUR = 1800e6;
/** Of more different events, so many are drawn. No closed policy has more. */
const MOST_EVENTS = 2000;
const MOST_WORK = process.env.CBACO_FUZZ_RUNS ? 400_000 : 60_000;

export function simulationOf(policy) {
  return new Simulation(policy, { clock: plainClock("seconds"), engine: monitorAlone, keeps: "open" });
}

class Histories {
  /** For each property, the fewest events after which it was seen to be broken. */
  readonly shortest = new Map<string, number>();
  readonly events;
  private readonly properties;

  constructor(
    private readonly policy,
    { subjects, actions, resources, attributes }: Sample,
    private readonly anyEvent: boolean,
    /** The events that come first, and are not counted. */
    public before: readonly object[] = [],
  ) {
    this.properties = propertiesOf(policy).properties;
    const missing = anyEvent ? [undefined] : [];
    const lists = [
      [...subjects, ...missing],
      actions,
      [...resources, ...missing],
      ...policy.eventAttributes.map(({ name }) => attributes[name]),
    ];
    const count = lists.reduce((product, { length }) => product * length, 1);
    const dice = new Dice(count);
    this.events = Array.from({ length: Math.min(count, MOST_EVENTS) }, (_, index) => {
      let rest = count > MOST_EVENTS ? dice.below(count) : index;
      const [subject, action, resource, ...given] = lists.map((list) => {
        const item = list[rest % list.length];
        rest = Math.floor(rest / list.length);
        return item;
      });
      const values = given.map((value) => (Array.isArray(value) ? undefined : value));
      return {
        subject,
        action,
        resource,
        values,
        lists: given.map((value) => (Array.isArray(value) ? value : undefined)),
      };
    });
  }

  start() {
    const simulation = simulationOf(this.policy);
    for (const event of this.before) this.feed(simulation, event, simulation.time + (event.gap ?? 0));
    return simulation;
  }

  /** Breadth first. Returns whether it saw every state before it had tried `most` events. */
  exhaust(most: number): boolean {
    const seen = new Set<string>();
    const histories: object[][] = [[]];
    let tried = 0;
    for (const history of histories) {
      const simulation = this.start();
      for (const event of history) this.feed(simulation, event);
      this.look(simulation, history.length);
      const [mark, here] = [simulation.mark(), keyOf(simulation)];
      for (const event of this.events.filter((each) => this.isMove(simulation, each))) {
        if (++tried > most) return false;
        this.feed(simulation, event);
        const key = keyOf(simulation);
        if (key === here && this.policy.lookBacks.length === 0) continue;
        this.look(simulation, history.length + 1);
        if (!seen.has(key) || this.policy.lookBacks.length > 0) histories.push([...history, event]);
        seen.add(key);
        simulation.rollBack(mark);
      }
    }
    return true;
  }

  /** Events that repeat or share names are the ones that get somewhere, so each walk keeps to a few. */
  walk(dice: Dice, length: number, waits: boolean): void {
    const simulation = this.start();
    const few = Array.from({ length: 40 }, () => this.events[dice.below(this.events.length)]);
    for (let count = 0, tries = 0; count < length && tries < 20 * length; tries++) {
      const event = few[dice.below(few.length)];
      if (!this.isMove(simulation, event)) continue;
      this.feed(simulation, event);
      this.look(simulation, ++count);
      for (let left = waits ? dice.one(0, 0, 0, 1, 2, 4, 7) : 0; left > 0; left--) {
        // At a deadline, and just past it.
        for (const time of [HALF_AN_HOUR, HALF_AN_HOUR + 1].slice(0, left > 1 ? 2 : 1 + dice.below(2))) {
          simulation.advance(
            simulation.time + (time === HALF_AN_HOUR ? HALF_AN_HOUR - (simulation.time % HALF_AN_HOUR) : 1),
          );
          this.look(simulation, count);
        }
      }
    }
  }

  private isMove({ state }, { subject, action, resource }): boolean {
    return this.anyEvent || decideText(state, subject, action, resource) === "grant";
  }

  private feed(simulation, event, time = simulation.time): void {
    simulation.feed({ ...event, number: simulation.store.counts.events + 1, time: Math.max(0, time) });
  }

  private look(simulation, events: number): void {
    for (const property of this.properties) {
      const key = `${property.kind} ${property.span.start}`;
      if (events < (this.shortest.get(key) ?? Infinity) && faultIn(simulation, property))
        this.shortest.set(key, events);
    }
  }
}

/** All that the future of a policy with no clock and no look-back depends on. */
function keyOf({ store, duties, policy }): string {
  const changes = [...store.policyChanges.entries()].map(([key, { present, stated, value }]) =>
    present === stated && value === undefined ? "" : `${key}${present}${value}`,
  );
  const described = ({ obligation, order, details, heapIndex, ...rest }) => `${obligation.name}${JSON.stringify(rest)}`;
  const pending = duties.all().map(described);
  // A sanction runs for its duties in the order in which they were opened.
  for (const { obligation } of policy.sanctions) {
    const own = duties.all().filter((duty) => duty.obligation.index === obligation);
    pending.push([...new Set(own.reverse().map(described))].join());
  }
  const issued = [...store.issued.entries()].map(String);
  return [...new Set([...changes, ...pending, ...issued])].filter(Boolean).sort().join("\n");
}

/** In place of a timeout, so that a busy machine changes no answer. */
function limitWork(_, { spent }): void {
  if (spent > MOST_WORK) throw new LimitReached("memory");
}

export interface Tally {
  proved: number;
  /** By more than one event. */
  broken: number;
  bounded: number;
  /** How many answers the plain search confirmed in full. */
  confirmed: number;
  disagreements: string[];
}

/** Compares `verify` with the plain search, on so many random policies from the seed `from` on. */
export function compare(kind: Kind, count: number, { from = 0, effort = 1500, stopAtFirst = false } = {}): Tally {
  const tally: Tally = { proved: 0, broken: 0, bounded: 0, confirmed: 0, disagreements: [] };
  for (let seed = from; seed < from + count && !(stopAtFirst && tally.disagreements.length > 0); seed++) {
    const sample = randomPolicy(kind, seed);
    const { policy } = policyFrom(sample.text);
    const dice = new Dice(seed);
    const anyEvent = kind !== "roles" && seed % 5 === 3;
    const isClosed = kind === "roles" || (kind === "closed" && !anyEvent);
    const histories = new Histories(policy, sample, anyEvent);
    if (kind !== "roles" && seed % 4 === 2) {
      histories.before = Array.from({ length: 8 }, () => ({
        ...dice.one(...histories.events),
        gap: dice.below(2) * HALF_AN_HOUR,
      }));
    }
    const { verdicts } = verify(histories.start(), { anyEvent, onProgress: isClosed ? undefined : limitWork });
    const isWhole = histories.exhaust(isClosed ? effort : effort / 4) && isClosed;
    for (let walks = isWhole ? 0 : effort / 50; walks > 0; walks--) histories.walk(dice, 8, kind === "timed");
    for (const verdict of verdicts) {
      const { property } = verdict;
      const plain = histories.shortest.get(`${property.kind} ${property.span.start}`) ?? Infinity;
      const ours = verdict.result === "broken" ? verdict.history.events : Infinity;
      if (verdict.result !== "broken" || ours > 1) tally[verdict.result]++;
      if (isWhole) tally.confirmed++;
      const mustAnswer =
        isClosed && (verdict.result === "bounded" || (verdict.result === "broken" && !verdict.isShortest));
      if (plain < fewestEvents(verdict) || mustAnswer || (isWhole && plain !== ours)) {
        tally.disagreements.push(
          `${kind} ${seed}${anyEvent ? ", any event" : ""}: \`${property.name}\` is ${verdict.result} (${ours}), and the plain search says ${plain}\n${sample.text}`,
        );
      }
    }
  }
  return tally;
}

/**
 * The same for the worlds of the simulation's own tests, which have calendars and every other form. Their one history
 * has events of all sorts, so every event is a move. Returns what `verify` ruled out, and that history then does.
 */
export function compareWithWorld(seed: number): string[] {
  const { text, events, zone, now } = ruleWorldOf(seed);
  const { simulation, feed } = started(text, { zone });
  const { properties } = propertiesOf(simulation.policy);
  if (properties.length === 0) return [];
  const { verdicts } = verify(simulation, { anyEvent: true, onProgress: limitWork });
  const ordinary = events.map(({ attempt, groups, ...event }) => event);
  const disagreements = new Set<string>();
  const look = (count: number) => {
    for (const verdict of verdicts.filter((each) => count < fewestEvents(each) && faultIn(simulation, each.property))) {
      disagreements.add(
        `world ${seed}: \`${verdict.property.name}\` is ${verdict.result}, and breaks after ${count}\n${text}`,
      );
    }
  };
  for (const [at, { time }] of [...ordinary, { time: now }].entries()) {
    simulation.advance(time * 1e6);
    look(at);
    feed(ordinary, at, Math.min(at + 1, ordinary.length));
    look(at + 1);
  }
  return [...disagreements];
}

/** No history with fewer events breaks the property, if the verdict is right. */
function fewestEvents(verdict): number {
  if (verdict.result === "broken") return verdict.isShortest ? verdict.history.events : 0;
  return verdict.result === "proved" ? Infinity : verdict.depth && verdict.depth + 1;
}
