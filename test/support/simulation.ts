import { linkUses } from "../../src/compile/uses.js";
import { plainClock } from "../../src/history/time.js";
import { writeSimulationJson } from "../../src/report/simulation/data.js";
import { doubtWarnings } from "../../src/simulate/doubt-warnings.js";
import { type EngineRequest, graphEngine } from "../../src/simulate/graph-engine.js";
import { EventRelations } from "../../src/simulate/history-relations.js";
import { Simulation, type SimulationOptions } from "../../src/simulate/simulation.js";
import type { Dump } from "../../src/simulate/store/store.js";
import { filesOf, policyFrom } from "./policy.js";
import { scriptOf } from "./rewriting.js";

interface Options extends Pick<EngineRequest, "tracker" | "keepsHistory" | "maxSteps"> {
  now?: number;
  /** With a zone, times are dates, in seconds since 1970. */
  zone?: string;
  from?: Dump;
  observe?: SimulationOptions["observe"];
  /** The text of a strategy that replaces the standard one. */
  strategy?: string;
  /** The text of rules.strat, for the policy to use. */
  rules?: string;
}

/** A simulation of a policy, and the functions that feed it events with times in seconds and that give its report. */
export function started(text: string, options: Options = {}) {
  const { policy } = policyFrom(text);
  const { strategies, diagnostics } = linkUses(policy, filesOf({ "rules.strat": options.rules ?? "" }));
  if (diagnostics[0]) throw new Error(diagnostics[0].message);
  const strategy = options.strategy === undefined ? undefined : scriptOf(options.strategy).main;
  const relations = new EventRelations();
  const simulation = new Simulation(policy, {
    clock: options.zone ? { ...plainClock("date"), zone: options.zone } : plainClock("seconds"),
    engine: graphEngine({ ...options, strategy, strategies }),
    keeps: "all",
    now: options.now === undefined ? undefined : options.now * 1e6,
    from: options.from,
    observe: options.observe ?? relations.observe.bind(relations),
  });
  const feed = (events, from = 0, to = events.length) => {
    for (let index = from; index < to; index++) {
      const event = events[index];
      const { time, subject, action, resource, attempt, groups, allowed } = event;
      const given = policy.eventAttributes.map(({ name }) => event[name]);
      const values = given.map((value) => (Array.isArray(value) ? undefined : value));
      const lists = given.map((value) => (Array.isArray(value) ? value.map(String) : undefined));
      const number = index + 1;
      simulation.feed({ number, time: time * 1e6, subject, action, resource, values, lists, attempt, groups, allowed });
    }
  };
  const finish = () => {
    simulation.finish();
    let json = "";
    const summary = simulation.summary();
    const warnings = [...doubtWarnings(simulation, summary), ...simulation.warnings.list()];
    const run = { simulation, summary, warnings, policyPath: "policy.cbaco", historyPaths: [] };
    writeSimulationJson({ write: (part) => (json += part) }, run);
    return { simulation, json, report: JSON.parse(json), ET: [...relations.instances()] };
  };
  return { simulation, feed, finish };
}

/** Runs a policy over events that are already in order, and gives the JSON report too. */
export function simulated(text: string, events, options: Options = {}) {
  const { feed, finish } = started(text, options);
  feed(events);
  return finish();
}

/** Rows in one order, to compare them as a multiset. */
export const inOrder = (rows) => [...rows].map((row) => JSON.stringify(row)).sort();
