import { graphJson } from "../portgraph/graph-json.js";
import { JsonField } from "../portgraph/json-field.js";
import { graphFrom } from "../portgraph/read-graph.js";
import { checkScript, mainOf } from "../rewrite/scripts.js";
import { Session, type UpdateFunction } from "../rewrite/session.js";
import { CbacoError } from "../source/error.js";
import { Source, whereIs } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { graphEditor } from "./graph-editor.js";
import type { GraphInput, RewriteOptions, RewriteResult } from "./rewriting-types.js";

/** Runs the text of a `.strat` file on a port graph, which is left as it is, and returns every result. */
export function rewrite(script: string, graph: GraphInput, options: RewriteOptions = {}): RewriteResult[] {
  const { path = "script.strat", seed, maxSteps } = options;
  for (const [name, number] of Object.entries({ seed, maxSteps })) {
    if (number !== undefined && !(Number.isSafeInteger(number) && number >= 0)) {
      throw new CbacoError(`${quoted(name)} must be a whole number`);
    }
  }
  const loaded = checkScript(new Source(path, new JsonField({ script }, "rewrite").get("script").text()));
  const [fault] = loaded.diagnostics;
  if (fault)
    throw new CbacoError(`${whereIs(fault.span)}: ${fault.message}`, {
      hint: fault.hint,
      diagnostics: loaded.diagnostics,
    });
  const working = graphFrom(new JsonField(graph, "graph"));
  const session = new Session(working, { seed, maxSteps, updates: updatesOf(options) });
  const results: RewriteResult[] = [];
  try {
    session.explore(mainOf(loaded.script, path, options.main), ({ status, steps }) => {
      results.push({ status, steps, graph: graphJson(working) });
    });
  } catch (error) {
    // The command line shows a span as a snippet; a caller has only the message.
    if (!(error instanceof CbacoError) || !error.span) throw error;
    throw new CbacoError(`${whereIs(error.span)}: ${error.message}`, { hint: error.hint });
  }
  return results;
}

function updatesOf({ updates = {} }: RewriteOptions): Map<string, UpdateFunction> {
  const entries = Object.entries(updates).map(([name, update]): [string, UpdateFunction] => [
    name,
    ({ graph }, parameters) => {
      const returned = update(graphEditor(graph, `update ${quoted(name)}`), Object.fromEntries(parameters));
      if (returned instanceof Promise) throw new CbacoError(`the update function ${quoted(name)} must not be async`);
      return returned;
    },
  ]);
  return new Map(entries);
}
