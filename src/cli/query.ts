import type { Command } from "commander";
import { askedCategory, askedRegion, doubtAbout } from "../analysis/asked.js";
import { starredNames } from "../analysis/listing.js";
import * as queries from "../analysis/queries.js";
import type { Region } from "../analysis/state/entities.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { labelOf } from "../compile/name-table.js";
import { canAnswer, whatCanAnswer, whoCanAnswer } from "../report/query/access.js";
import { type Answer, type Manner, writeAnswer } from "../report/query/answer.js";
import { belongingAnswer, type Owed, obligationsAnswer } from "../report/query/membership.js";
import type { FinishedRun } from "./history-run.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { addStateOptions, type StateOptions, stateFor, warnOfConflicts } from "./policy-state.js";
import { FORMS, type Form, formOf } from "./query-forms.js";
import { tell, withOutput } from "./streams.js";

type Words = readonly [string, string, string];

interface Options extends StateOptions, OutputOptions<"text" | "json" | "csv">, Partial<Manner> {}

export function register(program: Command): void {
  const forms = Object.entries(FORMS).map(([form, [names, answer]]) => `  ${`${form} ${names}`.padEnd(31)}${answer}`);
  const command = program
    .command("query")
    .description("ask who can do what, and why")
    .argument("<question>", Object.keys(FORMS).join(", "))
    .argument("[names...]", "what it asks about; a name that ends in * is a pattern")
    .option("--why", "give the reasons for each line")
    .option("--all", "show every line of a long answer")
    .addHelpText("after", `\nQuestions:\n${forms.join("\n")}`)
    .action(query);
  addStateOptions(addOutputOptions(command, ["text", "json", "csv"]));
  addExamples(
    command,
    "cbaco query who-can read record/7 --why",
    "cbaco query can carla write record/7 --history log.csv",
  );
}

async function query(question: string, words: string[], options: Options): Promise<void> {
  const form = formOf(question, words);
  const manner = { why: options.why ?? false, all: options.all ?? false };
  const { state, run } = await stateFor(options, { keeps: form === "obligations" ? "all" : "totals" });
  const answer = await ask(form, words as unknown as Words, state, run, manner);
  if (form.includes("can")) warnOfConflicts(state);
  await withOutput(options.output, (output) =>
    writeAnswer(output, answer, options.format, manner, starredNames(state)),
  );
}

async function ask(
  form: Form,
  words: Words,
  state: PolicyState,
  run: FinishedRun | undefined,
  manner: Manner,
): Promise<Answer> {
  const region = (kind: "principal" | "action" | "resource", word: string): Region => {
    const found = askedRegion(state, kind, word);
    const message = doubtAbout(state, kind, found);
    if (message) tell({ severity: "warning", message });
    return found;
  };
  if (form === "members")
    return belongingAnswer(form, words[0], queries.members(state, askedCategory(state, words[0])), manner);
  if (form === "who-can") {
    const request = [region("action", words[0]), region("resource", words[1])] as const;
    const [found, later] = [queries.whoCan(state, ...request), queries.joinableFor(state, ...request)];
    return whoCanAnswer({ action: words[0], resource: words[1] }, found, later, manner);
  }
  const principal = region("principal", words[0]);
  const who = labelOf(principal.named);
  switch (form) {
    case "can": {
      const answer = queries.can(state, principal, region("action", words[1]), region("resource", words[2]));
      if (answer.decision !== "grant") process.exitCode = 1;
      return canAnswer(who, { action: words[1], resource: words[2] }, answer, manner);
    }
    case "what-can":
      return whatCanAnswer(who, queries.whatCan(state, principal.own), manner);
    case "categories":
      return belongingAnswer(form, who, queries.categories(state, principal.own), manner);
    case "obligations":
      return obligationsAnswer(
        who,
        queries.obligations(state, principal.own),
        run && (await owedBy(principal.named.text, run)),
        manner,
      );
  }
}

async function owedBy(holder: string, { simulation }: FinishedRun): Promise<Owed[]> {
  const { dutyData } = await import("../report/simulation/data.js");
  const owed: Owed[] = [];
  for (const duty of simulation.book.ledger?.duties("pending") ?? []) {
    if (duty.holder !== holder) continue;
    const { obligation, action, resource, openedBy, deadline } = dutyData(duty, simulation.options.clock.kind);
    owed.push({ obligation, action, resource, openedBy, deadline });
  }
  return owed;
}
