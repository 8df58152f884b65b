import { Edge, Node, Port } from "../portgraph/elements.js";
import type { Value } from "../portgraph/value.js";

export type Owner = Node | Port | Edge;

type Reader = (owner: Owner) => Value | undefined;

function counting(atPort: (port: Port) => number): Reader {
  return (owner: Owner): number | undefined => {
    if (owner instanceof Edge) return undefined;
    return owner instanceof Port ? atPort(owner) : owner.ports.reduce((sum, port) => sum + atPort(port), 0);
  };
}

/** Attributes that are worked out, not stored. */
export const BUILT_INS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ["Arity", counting((port) => port.incoming + port.outgoing)],
  ["InArity", counting((port) => port.incoming)],
  ["OutArity", counting((port) => port.outgoing)],
  ["viewLabel", (owner) => owner.get(owner instanceof Node ? "ent" : owner instanceof Port ? "name" : "type")],
]);
