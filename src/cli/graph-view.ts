// The flags of `cbaco graph` that choose what is shown, and the view that they give.

import { type Command, Option } from "commander";
import type { Policy } from "../compile/policy.js";
import { readSource } from "../files/text-file.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { answerView } from "../report/picture/views/answer.js";
import { focused, only, unhidden, withColoursChecked } from "../report/picture/views/focus.js";
import { compact } from "../report/picture/views/fold.js";
import { readable } from "../report/picture/views/overview.js";
import { recent, USUAL_EVENTS, uncluttered } from "../report/picture/views/recent.js";
import { noted, type View, viewOf } from "../report/picture/views/view.js";
import { CbacoError } from "../source/error.js";
import { graphIn } from "./graph-file.js";
import { wholeNumber } from "./options.js";
import { policyGraphFor } from "./policy-graph.js";
import type { StateOptions } from "./policy-state.js";
import { formOf } from "./query-forms.js";

export interface ViewOptions extends StateOptions {
  readonly only?: "permissions" | "obligations";
  readonly focus?: readonly string[];
  readonly query?: readonly string[];
  readonly compact?: boolean;
  readonly aux?: boolean;
  readonly events?: number;
  readonly full?: boolean;
}

export function addViewOptions(command: Command): Command {
  const options = [
    new Option("--only <part>", "one part of the policy").choices(["permissions", "obligations"]),
    new Option("--focus <name...>", "only what bears on these entities, such as carla or resource:log"),
    new Option("--query <question...>", "only the paths that answer a question of `cbaco query`").conflicts([
      "focus",
      "graph",
    ]),
    new Option("--compact", "fold actions and resources, and stack nodes that have the same edges"),
    new Option("--aux", "add the auxiliary edges, which make implied relations explicit"),
    new Option(
      "--events <n>",
      `how many of a history's events and duties to draw (default: ${USUAL_EVENTS})`,
    ).argParser(wholeNumber),
    new Option("--full", "fold nothing and leave nothing out to make a picture readable"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Views:"));
  const file = new Option("--graph <file>", "draw this port graph, in JSON or .tlp, instead of a policy");
  return command.addOption(file.conflicts(["policy", "history", "now"]));
}

/** Only a picture is cut down unasked. `whole` is the graph itself, if the view is all of it. */
export async function viewFor(
  options: ViewOptions,
  isPicture: boolean,
): Promise<{ view: View; whole?: PortGraph; policy?: Policy }> {
  const { focus, query, aux, events, full } = options;
  const isWhole =
    !isPicture && [options.only, focus, query, options.compact, aux, events].every((flag) => flag === undefined);
  const { graph, answer, policy } = await graphFor(options);
  let view = answer ?? viewOf(graph, { auxiliary: isWhole || aux });
  if (isWhole) return { view, whole: graph, policy };
  if (isPicture) view = withColoursChecked(full ? view : unhidden(view));
  if (focus) view = focused(view, focus);
  if (options.only) view = only(view, options.only);
  if (events !== undefined || (isPicture && !full)) view = recent(view, events);
  if (policy?.families.length && isPicture)
    view = noted(view, "A family of categories, with what is said of it, is drawn only where it is in use.");
  if (aux) view = (await import("../report/picture/views/auxiliary.js")).withAuxiliary(view);
  if (options.compact) view = compact(view);
  return { view: isPicture && !full ? readable(uncluttered(view)) : view };
}

async function graphFor(options: ViewOptions): Promise<{ graph: PortGraph; answer?: View; policy?: Policy }> {
  if (options.graph !== undefined) return { graph: await graphIn(readSource(options.graph)) };
  const [question, ...names] = options.query ?? [];
  const form = question === undefined ? undefined : formOf(question, names, "cbaco graph --query");
  if (form === "unused") throw new CbacoError("`unused` has no picture", { hint: "ask it with `cbaco query`" });
  const policy = await policyGraphFor(options);
  return {
    graph: policy.graph,
    answer: form && answerView(policy, form, names),
    policy: policy.state.policy,
  };
}
