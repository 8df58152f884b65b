// `cbaco relations`: lists the relations of a policy, a history or a graph file.

import type { Command } from "commander";
import { starredNames } from "../analysis/listing.js";
import { dutyRows, isStateRelation, RELATIONS, type RelationName, Relations, type Row } from "../analysis/relations.js";
import { writeRelationsCsv, writeRelationsJson, writeRelationsText } from "../report/relations.js";
import { dutyCells, EventRelations } from "../simulate/history-relations.js";
import type { Ledger } from "../simulate/records/ledger.js";
import type { SimulationOptions } from "../simulate/simulation.js";
import { CbacoError } from "../source/error.js";
import { nearest } from "../source/suggest.js";
import { listed, quoted } from "../source/wording.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { addGraphOption } from "./policy-options.js";
import { addStateOptions, type StateOptions, stateFor, warnOfConflicts } from "./policy-state.js";
import { tell, withOutput } from "./streams.js";

interface Options extends StateOptions, OutputOptions<"text" | "json" | "csv"> {
  readonly all?: boolean;
}

const NAMES = Object.keys(RELATIONS) as RelationName[];
const HUGE: readonly RelationName[] = ["SUB", "OSUB", "UNDET", "EI"];
/** Listed unasked only if they have rows. */
const RARE: readonly RelationName[] = ["CANCELLED", "LATE", "BREACHES"];

export function register(program: Command): void {
  const meanings = NAMES.map((name) => `  ${name.padEnd(11)}${RELATIONS[name][1]}: ${RELATIONS[name][0].join(", ")}`);
  const command = program
    .command("relations")
    .description("list the model's relations: assignments, grants, denials, obligations and duties")
    .argument("[names...]", "the relations to list (default: all but SUB, OSUB, UNDET and EI, which can be huge)")
    .option("--all", "show every row of a long table")
    .addHelpText("after", `\nRelations:\n${meanings.join("\n")}`)
    .action(relations);
  addStateOptions(addOutputOptions(addGraphOption(command), ["text", "json", "csv"]));
  addExamples(command, "cbaco relations PAR --format csv", "cbaco relations PENDING VIOLATED --history log.csv");
}

async function relations(words: string[], options: Options): Promise<void> {
  const isUsual = (name: RelationName): boolean =>
    !HUGE.includes(name) &&
    (isStateRelation(name) || (options.history ?? options.graph) !== undefined || options.format === "json");
  const names =
    words.length > 0
      ? [...new Set(words.flatMap((word) => word.split(",")).map(relationNamed))]
      : NAMES.filter(isUsual);
  let events = new EventRelations();
  const observer = (): SimulationOptions["observe"] => {
    events = new EventRelations();
    return names.includes("ET") || names.includes("EI") ? events.observe.bind(events) : undefined;
  };
  const hasDuties = names.some((name) => !isStateRelation(name) && name !== "ET" && name !== "EI");
  const { state, run, graph } = await stateFor(options, {
    keeps: hasDuties ? "all" : "totals",
    always: hasDuties,
    observer,
  });
  if (graph && words.length > 0 && names.includes("BREACHES")) {
    throw new CbacoError("a graph does not record breaches", { hint: "give the policy and `--history FILE`" });
  }
  const unjudged = words.length > 0 && !graph && !options.history ? names.filter(needsEvents) : [];
  if (unjudged.length > 0) {
    const message = `no history was given, so ${listed(unjudged)} can have no rows`;
    tell({ severity: "warning", message, hint: "add `--history FILE`" });
  }
  if (names.includes("PAR") || names.includes("BAR")) warnOfConflicts(state);
  const ofState = new Relations(state);
  const paths = graph && (await import("../analysis/graph/history-rows.js"));
  const rowsOf = (name: RelationName): Iterable<Row> => {
    if (isStateRelation(name)) return ofState.rows(name);
    if (name === "BREACHES")
      return (run?.simulation.records.breaches ?? []).map(({ rule, event }) => [rule.name, event.number]);
    if (paths) return paths.historyRows(graph, name);
    if (name === "ET" || name === "EI") return name === "ET" ? events.instances() : events.intervals();
    return dutyRows(name, dutyCells(run?.simulation.ledger as Ledger));
  };
  const isEmpty = (name: RelationName): boolean => rowsOf(name)[Symbol.iterator]().next().done === true;
  const shown = words.length > 0 ? names : names.filter((name) => !RARE.includes(name) || !isEmpty(name));
  await withOutput(options.output, async (output) => {
    if (options.format === "json") writeRelationsJson(output, shown, rowsOf, starredNames(state));
    else if (options.format === "csv") writeRelationsCsv(output, shown, rowsOf);
    else await writeRelationsText(output, shown, rowsOf, options.all ?? false);
  });
}

/** An obligation with no `after` has pending duties before any event. */
function needsEvents(name: RelationName): boolean {
  return !isStateRelation(name) && name !== "DA" && name !== "PENDING";
}

function relationNamed(word: string): RelationName {
  const name = NAMES.find((each) => each === word.toUpperCase());
  if (name) return name;
  const meant = nearest(word, NAMES);
  const hint = meant ? `did you mean ${quoted(meant)}?` : `the relations are ${NAMES.join(", ")}`;
  throw new CbacoError(`there is no relation ${quoted(word)}`, { hint });
}
