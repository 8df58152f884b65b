// Writes a view as GraphML.

import type { Element } from "../../../portgraph/elements.js";
import type { Attributes, Value } from "../../../portgraph/value.js";
import { entry } from "../../../source/multimap.js";
import { nameOf } from "../captions.js";
import { kindOf, STROKES, TONES } from "../look.js";
import { colourOf } from "../marks.js";
import { strokeOf } from "../picture-of.js";
import { xml } from "../text.js";
import type { View } from "../views/view.js";

type Domain = "node" | "edge" | "port";
type Fields = Iterable<readonly [string, Value]>;

const TYPES = new Map(Object.entries({ string: "string", number: "double", boolean: "boolean" }));
/** An attribute that would clash with one of these gets a `_` in front. */
const CLASHES = /^_*(?:label|shape|color)$/;

/** Every attribute is data with a declared type, and so are a label, a shape and a colour. */
export function writeGraphml(view: View, write: (text: string) => void): void {
  const keys = new Map<string, { id: string; domain: Domain; name: string; type: string }>();
  const own = (attributes: Attributes): [string, Value][] =>
    [...attributes].map(([name, value]) => [CLASHES.test(name) ? `_${name}` : name, value]);
  const data = (domain: Domain, record: Fields): string => {
    let text = "";
    for (const [name, value] of record) {
      const type = TYPES.get(typeof value) as string;
      const key = entry(keys, `${domain} ${name}`, () => ({ id: `d${keys.size}`, domain, name, type }));
      if (key.type !== type) key.type = "string";
      text += `<data key="${key.id}">${xml(String(value))}</data>`;
    }
    return text;
  };
  const described = ({ type, attributes }: Element, look: object): Fields => [
    ...Object.entries({ type, ...look }),
    ...own(attributes),
  ];

  // The keys stand first in the file, and are known only once every element is spelled.
  const nodes = view.nodes.map((node) => {
    const look = {
      label: nameOf(node),
      shape: kindOf(node.type).shape,
      color: colourOf(node) ?? TONES[view.tone(node)].fill,
    };
    const ports = node.ports.map((port) => `<port name="${xml(port.name)}">${data("port", port.attributes)}</port>`);
    return `<node id="n${node.id}">${data("node", described(node, look))}${ports.join("")}</node>`;
  });
  const edges = view.edges.map((edge) => {
    const { id, from, to } = edge;
    const ends = `source="n${from.node.id}" sourceport="${xml(from.name)}" target="n${to.node.id}" targetport="${xml(to.name)}"`;
    return `<edge id="e${id}" ${ends}>${data("edge", described(edge, { color: colourOf(edge) ?? STROKES[strokeOf(edge)].colour }))}</edge>`;
  });
  write('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n');
  for (const { id, domain, name, type } of keys.values()) {
    write(`  <key id="${id}" for="${domain}" attr.name="${xml(name)}" attr.type="${type}"/>\n`);
  }
  write('  <graph id="policy" edgedefault="directed">\n');
  if (view.notes.length > 0) write(`    <desc>${xml(view.notes.join(" "))}</desc>\n`);
  for (const lines of [nodes, edges]) for (const line of lines) write(`    ${line}\n`);
  write("  </graph>\n</graphml>\n");
}
