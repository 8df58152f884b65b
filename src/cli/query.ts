import type { Command } from "commander";
import type { Access } from "../analysis/access-words.js";
import { askedCategory, askedRegion, doubtAbout } from "../analysis/asked.js";
import { holdsIn, isCluster, joinGroups, type KubectlFlags, kubectlRegion } from "../analysis/kubectl-questions.js";
import { starredNames } from "../analysis/listing.js";
import * as queries from "../analysis/queries.js";
import type { Region } from "../analysis/state/entities.js";
import type { PolicyState } from "../analysis/state/policy-state.js";
import { labelOf } from "../compile/name-table.js";
import type { Obligation } from "../compile/policy.js";
import { canAnswer, whatCanAnswer, whoCanAnswer } from "../report/query/access.js";
import { type Answer, type AnswerOptions, writeAnswer } from "../report/query/answer.js";
import { belongingAnswer, type OwedDuties, obligationsAnswer } from "../report/query/membership.js";
import { CbacoError } from "../source/error.js";
import { listed, quoted } from "../source/wording.js";
import type { FinishedRun } from "./history-run.js";
import { addExamples, addOutputOptions, type OutputOptions } from "./options.js";
import { addGraphOption } from "./policy-options.js";
import { addStateOptions, type StateOptions, stateFor, warnOfConflicts } from "./policy-state.js";
import { FORMS, type Form, formOf } from "./query-forms.js";
import { tell, withOutput } from "./streams.js";

type Words = readonly [string, string, string];

interface Options extends StateOptions, OutputOptions<"text" | "json" | "csv">, Partial<AnswerOptions>, KubectlFlags {
  readonly fix?: boolean;
}

export function register(program: Command): void {
  const forms = Object.entries(FORMS).map(([form, [names, answer]]) => `  ${`${form} ${names}`.padEnd(31)}${answer}`);
  const command = program
    .command("query")
    .description("ask who can do what, and why")
    .argument("<question>", Object.keys(FORMS).join(", "))
    .argument("[names...]", "what it asks about; a name that ends in * is a pattern")
    .option("--why", "give the reasons for each line")
    .option("--all", "show every line of a long answer")
    .option("--fix", "with `unused`: remove them from the policy")
    .option("-n, --namespace <name>", "of an imported cluster: ask about this namespace, not all of them")
    .option("--name <name>", "of an imported cluster: ask about the object of this name")
    .option(
      "--as-group <name>",
      "of an imported cluster: a group that the user is in; repeatable",
      (name, names: string[] = []) => [...names, name],
    )
    .addHelpText("after", `\nQuestions:\n${forms.join("\n")}`)
    .action(query);
  addStateOptions(addOutputOptions(addGraphOption(command), ["text", "json", "csv"]));
  addExamples(
    command,
    "cbaco query who-can read record/7 --why",
    "cbaco query can carla write record/7 --history log.csv",
    "cbaco query who-can create pods/exec --namespace prod",
    "cbaco query unused --history log.csv",
  );
}

async function query(question: string, words: string[], options: Options): Promise<void> {
  const form = formOf(question, words);
  const shown = { why: options.why ?? false, all: options.all ?? false };
  refuseStrayFlags(form, options);
  if (form === "unused") {
    const answer = await (await import("./query-unused.js")).askUnused(options, shown);
    return withOutput(options.output, (output) => writeAnswer(output, answer, options.format, shown, new Map()));
  }
  const { state, run } = await stateFor(options, { keeps: form === "obligations" ? "all" : "totals" });
  if (!isCluster(state) && (options.namespace ?? options.name ?? options.asGroup) !== undefined) {
    throw new CbacoError("--namespace, --name and --as-group are for a policy from `cbaco import kubernetes`");
  }
  const answer = await ask(form, words as unknown as Words, state, run, { ...options, ...shown });
  if (form.includes("can")) warnOfConflicts(state);
  await withOutput(options.output, (output) => writeAnswer(output, answer, options.format, shown, starredNames(state)));
}

function refuseStrayFlags(form: Form, { fix, namespace, name, asGroup }: Options): void {
  const flags: [flag: string, value: unknown, forms: Form[]][] = [
    ["--fix", fix, ["unused"]],
    ["--namespace", namespace, ["can", "who-can", "what-can"]],
    ["--name", name, ["can", "who-can"]],
    ["--as-group", asGroup, ["can", "what-can", "categories", "obligations"]],
  ];
  for (const [flag, value, forms] of flags) {
    if (value === undefined || forms.includes(form)) continue;
    throw new CbacoError(`${flag} does not go with ${quoted(form)}`, {
      hint: `it is for ${listed(forms.map(quoted))}`,
    });
  }
}

async function ask(
  form: Exclude<Form, "unused">,
  words: Words,
  state: PolicyState,
  run: FinishedRun | undefined,
  shown: AnswerOptions & KubectlFlags,
): Promise<Answer> {
  // As in kubectl, an empty namespace or name is none.
  const [namespace, name, asGroup = []] = [shown.namespace || undefined, shown.name || undefined, shown.asGroup];
  const warn = (message: string): void => tell({ severity: "warning", message });
  const region = (kind: "principal" | "action" | "resource", word: string): Region => {
    const ofCluster = kind === "principal" ? undefined : kubectlRegion(state, kind, word, { namespace, name }, warn);
    if (ofCluster) return ofCluster;
    const found = askedRegion(state, kind, word);
    const message = doubtAbout(state, kind, found);
    if (message) warn(message);
    return found;
  };
  if (form === "members")
    return belongingAnswer(form, words[0], queries.members(state, askedCategory(state, words[0])), shown);
  if (form === "who-can") {
    const request = [region("action", words[0]), region("resource", words[1])] as const;
    const [found, later] = [queries.whoCan(state, ...request), queries.joinableFor(state, ...request)];
    return whoCanAnswer({ action: words[0], resource: words[1], namespace, name }, found, later, shown);
  }
  if (isCluster(state)) joinGroups(state, words[0], asGroup, warn);
  const principal = region("principal", words[0]);
  const who = labelOf(principal.named);
  switch (form) {
    case "can": {
      const answer = queries.can(state, principal, region("action", words[1]), region("resource", words[2]));
      if (answer.decision !== "grant") process.exitCode = 1;
      return canAnswer(who, { action: words[1], resource: words[2], namespace, name }, answer, shown);
    }
    case "what-can": {
      const { granted, excluded } = queries.whatCan(state, principal.own);
      const counts = (each: Access): boolean => namespace === undefined || holdsIn(namespace, each);
      return whatCanAnswer(who, { granted: granted.filter(counts), excluded: excluded.filter(counts) }, shown);
    }
    case "categories":
      return belongingAnswer(form, who, queries.categories(state, principal.own), shown);
    case "obligations": {
      const found = queries.obligations(state, principal.own);
      const binding = new Set(found.map(({ obligation }) => obligation));
      return obligationsAnswer(who, found, run && (await owedBy(principal.named.text, binding, run)), shown);
    }
  }
}

async function owedBy(
  holder: string,
  binding: ReadonlySet<Obligation>,
  { simulation }: FinishedRun,
): Promise<OwedDuties> {
  const { dutyData } = await import("../report/simulation/data.js");
  const owed: OwedDuties = { pending: [], shared: [] };
  for (const duty of simulation.ledger?.duties("pending") ?? []) {
    const isShared =
      duty.holder === undefined && (duty.obligation.holders === "anyone" || binding.has(duty.obligation));
    if (duty.holder !== holder && !isShared) continue;
    const { obligation, action, resource, exact, openedBy, deadline } = dutyData(duty, simulation.options.clock.kind);
    owed[isShared ? "shared" : "pending"].push({
      obligation,
      action,
      resource,
      openedBy,
      deadline,
      ...(exact && { exact }),
    });
  }
  return owed;
}
