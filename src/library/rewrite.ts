import { graphJson } from "../portgraph/graph-json.js";
import { JsonField } from "../portgraph/json-field.js";
import { graphFrom } from "../portgraph/read-graph.js";
import { loadScript, mainOf } from "../rewrite/scripts.js";
import { Session, type UpdateFunction } from "../rewrite/session.js";
import { CbacoError } from "../source/error.js";
import { Source } from "../source/source.js";
import { quoted } from "../source/wording.js";
import { withPlaces } from "./arguments.js";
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
  const source = new Source(path, new JsonField({ script }, "rewrite").get("script").text());
  const results: RewriteResult[] = [];
  withPlaces(() => {
    const strategy = mainOf(loadScript(source), path, options.main);
    const working = graphFrom(new JsonField(graph, "graph"));
    new Session(working, { seed, maxSteps, updates: updatesOf(options) }).explore(strategy, ({ status, steps }) => {
      results.push({ status, steps, graph: graphJson(working) });
    });
  });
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
