// The SVG pictures of a derivation's page.

import { entry } from "../../source/multimap.js";
import { svgOf } from "../picture/formats/svg.js";
import { type Layout, layOut } from "../picture/layout/layout.js";
import type { Picture, PictureNode } from "../picture/picture.js";
import { textWidth } from "../picture/text.js";
import type { Scene } from "./scene.js";

const MOST_CHARACTERS = 8_000_000;

/** Draws scenes, and keeps each different picture once, until it is full. */
export class PictureSet {
  private readonly places = new Map<string, number>();
  private readonly layouts = new Map<string, Layout>();
  private characters = 0;

  get pictures(): string[] {
    return [...this.places.keys()];
  }

  /** Both pictures get one layout, so that what stays does not move. */
  async add({ before, after }: Scene): Promise<[before: number, after: number] | undefined> {
    if (this.characters > MOST_CHARACTERS) return undefined;
    const both = union(before, after);
    const key = JSON.stringify(both, (name, value) => (name === "marks" || name === "tooltip" ? undefined : value));
    const layout = this.layouts.get(key) ?? (await layOut(both));
    this.layouts.set(key, layout);
    const place = (picture: Picture): number => {
      const svg = svgOf(picture, layout, { title: "The graph", bare: true });
      return entry(this.places, svg, () => {
        this.characters += svg.length;
        return this.places.size;
      });
    };
    return [place(before), place(after)];
  }
}

/** A node that is in both gets room for either caption. */
function union(before: Picture, after: Picture): Picture {
  const nodes = new Map(before.nodes.map((node) => [node.id, node]));
  for (const node of after.nodes) {
    const other = nodes.get(node.id) ?? node;
    const longer = (part: "label" | "detail"): string[] => roomFor(node[part], other[part]);
    nodes.set(node.id, {
      ...node,
      status: node.status ?? other.status,
      label: longer("label"),
      detail: longer("detail"),
    });
  }
  const edges = new Map([...before.edges, ...after.edges].map((edge) => [edge.id, edge]));
  return { nodes: [...nodes.values()], edges: [...edges.values()], notes: [] };
}

function roomFor(a: PictureNode["label"], b: PictureNode["label"]): string[] {
  return (a.length > b.length ? a : b).map((_, i) => {
    const [one = "", other = ""] = [a[i], b[i]];
    return textWidth(one, 1) > textWidth(other, 1) ? one : other;
  });
}
