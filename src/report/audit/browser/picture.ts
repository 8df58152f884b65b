import { byId, svgElement } from "../../page/browser/dom.js";
import type { GraphData, Step } from "../data.js";
import { duties, eventAt, obligationOf } from "./audit.js";

const MARGIN = 4;

/** The policy's picture, as it stands at a step. */
export class PolicyPicture {
  private readonly host = byId("picture");
  private readonly parts = new Map(
    [...this.host.querySelectorAll<SVGGElement>("[data-id]")].map((part) => [part.dataset.id, part]),
  );

  constructor(private readonly graph: GraphData) {
    const enlarge = byId("enlarge");
    enlarge.addEventListener("click", () =>
      enlarge.setAttribute("aria-pressed", String(this.host.classList.toggle("enlarged"))),
    );
    for (const node of this.host.querySelectorAll<SVGGElement>(".node")) {
      const { x, y, width, height } = node.getBBox();
      const box = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
      node.prepend(svgElement("rect", { class: "frame", rx: 6, ...box }));
    }
  }

  show(now: Step): void {
    const touched = duties.filter(({ opened, settled }) => opened === now || settled === now);
    const framed = new Set([
      ...(this.graph.marks[eventAt(now)?.marks ?? -1] ?? []),
      ...touched.map((duty) => obligationOf(duty).node),
    ]);
    for (const [id, turns] of this.graph.presences) {
      const passed = turns.filter((turn) => turn <= now).length;
      this.parts.get(id)?.classList.toggle("absent", passed % 2 === 0);
      if (now > 0 && turns.includes(now)) framed.add(id);
    }
    for (const [id, part] of this.parts) part.classList.toggle("framed", framed.has(id));
  }
}
