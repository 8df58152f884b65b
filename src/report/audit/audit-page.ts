import { pageAssets } from "../../files/page-assets.js";
import { html } from "../page/html.js";
import { renderPage } from "../page/page.js";
import { runWords } from "../simulation/wording.js";
import type { Audit } from "./audit.js";
import { Drawing } from "./drawing.js";
import { auditData } from "./page-data.js";
import { graphSection } from "./sections/graph.js";
import { breachSection, findingSection } from "./sections/policy.js";
import { provenanceSection } from "./sections/provenance.js";
import { accessSection, changeSection, dutySection, policyFaultSection } from "./sections/records.js";
import { verdictCard } from "./sections/verdict.js";
import { select } from "./selection.js";

/** The whole report. Its verdict, totals, findings and inputs can be read with scripts turned off. */
export async function auditPage(audit: Audit): Promise<string> {
  const { simulation, recorder } = audit;
  recorder.catchUp(simulation.state);
  const selection = select(simulation, recorder);
  const drawing = new Drawing(simulation.state, recorder);
  const sections = [
    dutySection(audit, selection),
    policyFaultSection(audit, selection),
    accessSection(audit, selection),
    changeSection(audit, selection),
    breachSection(audit),
    findingSection(audit),
    await graphSection(audit, selection, drawing),
    provenanceSection(audit),
  ].filter((section) => section !== undefined);
  const isDated = simulation.options.clock.kind === "date";
  const subtitle = `${runWords(audit)}.`.split(" ").map((word) => html`<span class="word">${word}</span> `);
  const body = html`<div class="page">
    <header>
      <h1>Audit report</h1>
      <p class="muted">${subtitle}${isDated && "All times are UTC."}</p>
      <nav class="screen-only" aria-label="Contents">${sections.map(({ id, label }) => html`<a href="#${id}">${label}</a>`)}</nav>
      <noscript><p class="left-out">Scripts are off, so the timeline, the slider and the tables of duties, accesses and changes are missing.</p></noscript>
    </header>
    <main>
      ${verdictCard(audit)}
      ${sections.map(({ id, title, content }) => html`<section class="card" id="${id}"><h2>${title}</h2>${content}</section>`)}
    </main>
    </div>
    <dialog id="story" aria-labelledby="story-title"><div>
      <header><h2 id="story-title"></h2><button id="story-close">Close</button></header>
      <dl id="story-text"></dl>
    </div></dialog>`;
  const title = `Audit report: ${audit.policyPath}`;
  return renderPage({ title, assets: pageAssets("audit"), body, data: auditData(audit, selection, drawing) });
}
