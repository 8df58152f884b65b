import { readSource } from "../files/text-file.js";
import type { PortGraph } from "../portgraph/port-graph.js";
import { readGraph } from "../portgraph/read-graph.js";

/** A port graph in JSON or in Tulip's format, whatever the file is called. */
export async function readGraphFile(path: string): Promise<PortGraph> {
  const source = readSource(path);
  const isTulip = /^\s*[(;]/.test(source.text);
  return isTulip ? (await import("../portgraph/tulip/read-tulip.js")).readTulip(source) : readGraph(source);
}
