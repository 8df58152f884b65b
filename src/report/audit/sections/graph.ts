import { figure } from "../../../source/wording.js";
import { Html, html } from "../../page/html.js";
import { legendList } from "../../page/legend.js";
import { drawSvg } from "../../picture/formats/svg.js";
import type { Audit } from "../audit.js";
import type { Drawing } from "../drawing.js";
import type { Selection } from "../selection.js";
import { aside, leftOut, type Section } from "./parts.js";

export async function graphSection(
  { summary, recorder }: Audit,
  selection: Selection,
  drawing: Drawing,
): Promise<Section> {
  const { lostAt, turns } = recorder.evolution;
  const held = selection.events.length;
  const gaps = [
    held < summary.events &&
      `The slider has ${figure(held)} of the ${figure(summary.events)} events: the first ${figure(recorder.most)}, and those that a row of this page names. Its counts cover every duty.`,
    lostAt &&
      `The picture does not show the changes to the policy from ${lostAt.number === undefined ? recorder.times.short(lostAt.time) : `event ${lostAt.number}`} on, which were too many to draw.`,
  ];
  const key = [
    "Under the events are the duties nearest to `now`. A solid line joins a duty to the event that opened it, and a dashed one to the event that settled it.",
    "Frames mark who acted, the action, the resource, the kinds of event that it is, the rules whose duties change, and whatever else changes.",
    ...drawing.picture.notes,
    turns.size > 0 && "Faded parts are not in the policy at this moment.",
    drawing.foldsChanges && "A stack, or an edge of one, is drawn while any of its members is there.",
  ];
  const svg = await drawSvg(drawing.picture, { title: "The policy's graph", bare: true });
  const content = html`${gaps.map((gap) => gap && leftOut(gap))}
    <div class="controls screen-only">
      <input type="range" id="slider" min="0" aria-label="Moment of the history">
      <button id="step-back">Back</button>
      <button id="step-on">Forward</button>
      <button id="next-change" title="The next moment at which a duty or the policy changes">Next change</button>
      <button id="next-fault" title="The next violated duty, breach, denied access, broken assertion or conflict">Next fault</button>
    </div>
    <p id="moment"></p>
    <div id="strip"></div>
    <p id="effects"></p>
    <div id="picture" tabindex="0" role="group" aria-label="The policy at this moment">${new Html(svg)}</div>
    <button id="enlarge" class="screen-only" aria-pressed="false">Full size</button>
    ${legendList([drawing.picture])}
    ${aside(key.filter(Boolean).join(" "))}`;
  return { id: "graph", label: "Graph", title: "The policy through the history", content };
}
