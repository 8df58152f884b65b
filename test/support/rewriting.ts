import { graphJson } from "../../src/portgraph/graph-json.js";
import { JsonField } from "../../src/portgraph/json-field.js";
import { graphFrom } from "../../src/portgraph/read-graph.js";
import { loadScript } from "../../src/rewrite/scripts.js";
import { Session } from "../../src/rewrite/session.js";
import { Source } from "../../src/source/source.js";

/** Nodes are `name:Type`, edges `a.Port-b.Port` or `a-b:Type`; each is parted from the next by a space. */
export function sketch(text: string, attributes: Record<string, object> = {}) {
  const words = text.split(/\s+/).filter(Boolean);
  const end = (written: string) => ({ node: written.split(".")[0], port: written.split(".")[1] });
  return {
    nodes: words
      .filter((word) => !word.includes("-"))
      .map((word) => word.split(":"))
      .map(([id, type]) => ({ id, type, ent: id, ...attributes[id] })),
    edges: words
      .filter((word) => word.includes("-"))
      .map((word) => {
        const [from, to, type] = word.split(/[-:]/);
        return { from: end(from), to: end(to), type, ...attributes[word] };
      }),
  };
}

export const graphOf = (json: unknown) => graphFrom(new JsonField(json, "graph.json"));

export const scriptOf = (text: string) => loadScript(new Source("main.strat", text));

/** Every result, with its nodes, edges, position and banned set by name as well. */
export function resultsOf(text: string, json: unknown, options = {}) {
  const graph = graphOf(json);
  const results = [];
  const name = (node) => String(node.get("ent") ?? node.type);
  const end = (port) => name(port.node) + (port.name === "Main" ? "" : `.${port.name}`);
  new Session(graph, options).explore(scriptOf(text).main, ({ status, steps }) => {
    results.push({
      status,
      steps,
      graph: graphJson(graph),
      nodes: graph.nodes.toArray().map(name),
      edges: graph.edges.toArray().map((edge) => `${end(edge.from)}-${end(edge.to)}${edge.type && `:${edge.type}`}`),
      position: graph.nodesIn(graph.position).map(name),
      banned: graph.nodesIn(graph.banned).map(name),
    });
  });
  return results;
}
