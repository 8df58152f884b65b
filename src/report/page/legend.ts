import { legendOf } from "../picture/formats/legend.js";
import type { Picture } from "../picture/picture.js";
import { Html, html } from "./html.js";

/** The legend of some pictures as a list, which wraps to the page's width as a drawn one cannot. */
export function legendList(pictures: readonly Picture[]): Html {
  const entries = legendOf(pictures)
    .flat()
    .map(
      ({ sample, meaning }) =>
        html`<li><svg viewBox="-16 -13 32 26" aria-hidden="true">${new Html(sample)}</svg>${meaning}</li>`,
    );
  return html`<ul class="legend">${entries}</ul>`;
}
