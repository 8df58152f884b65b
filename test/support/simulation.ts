import { linkUses } from "../../src/compile/uses.js";
import { plainClock } from "../../src/history/time.js";
import { writeSimulationJson } from "../../src/report/simulation/data.js";
import { type EngineRequest, graphEngine } from "../../src/simulate/graph-engine.js";
import { EventRelations } from "../../src/simulate/history-relations.js";
import { Simulation } from "../../src/simulate/simulation.js";
import { filesOf, policyFrom } from "./policy.js";
import { scriptOf } from "./rewriting.js";

interface Options extends Pick<EngineRequest, "tracker" | "keepsHistory" | "maxSteps"> {
  now?: number;
  /** The text of a strategy that replaces the standard one. */
  strategy?: string;
  /** The text of rules.strat, for the policy to use. */
  rules?: string;
}

/** Runs a policy over events with times in seconds, already in order, and gives the JSON report too. */
export function simulated(text: string, events, options: Options = {}) {
  const { policy } = policyFrom(text);
  const { strategies, diagnostics } = linkUses(policy, filesOf({ "rules.strat": options.rules ?? "" }));
  if (diagnostics[0]) throw new Error(diagnostics[0].message);
  const strategy = options.strategy === undefined ? undefined : scriptOf(options.strategy).main;
  const relations = new EventRelations();
  const simulation = new Simulation(policy, {
    clock: plainClock("seconds"),
    engine: graphEngine({ ...options, strategy, strategies }),
    keeps: "all",
    now: options.now === undefined ? undefined : options.now * 1e6,
    observe: relations.observe.bind(relations),
  });
  events.forEach((event, index) => {
    const { time, subject, action, resource } = event;
    const values = policy.eventAttributes.map(({ name }) => event[name]);
    simulation.feed({ number: index + 1, time: time * 1e6, subject, action, resource, values });
  });
  simulation.finish();
  let json = "";
  const run = { simulation, summary: simulation.summary(0), policyPath: "policy.cbaco", historyPaths: [] };
  writeSimulationJson({ write: (part) => (json += part) }, run);
  return { simulation, json, report: JSON.parse(json), ET: [...relations.instances()] };
}

/** Rows in one order, to compare them as a multiset. */
export const inOrder = (rows) => [...rows].map((row) => JSON.stringify(row)).sort();
