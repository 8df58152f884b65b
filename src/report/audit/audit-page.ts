// Puts the audit report together. What an auditor reads comes first, then the rows, and then what its author needs.
import { pageAssets } from "../../files/page-assets.js";
import { counted, listed } from "../../source/wording.js";
import { html } from "../page/html.js";
import { renderPage } from "../page/page.js";
import type { Audit } from "./audit.js";
import { Breakdown } from "./breakdown.js";
import type { Bar } from "./data.js";
import { Drawing } from "./drawing.js";
import { auditData } from "./page-data.js";
import { graphSection } from "./sections/graph.js";
import { findingSection, policyFaultSections } from "./sections/policy.js";
import { provenanceSection } from "./sections/provenance.js";
import { recordSections } from "./sections/records.js";
import { ruleSection } from "./sections/rules.js";
import { unjudgedSection } from "./sections/unjudged.js";
import { verdictCard } from "./sections/verdict.js";
import { select } from "./selection.js";

/** The whole report. All but its long tables and its slider can be read with scripts turned off. */
export async function auditPage(audit: Audit): Promise<string> {
  const { simulation, recorder } = audit;
  const breakdown = new Breakdown(audit);
  const selection = select(audit, breakdown);
  const drawing = recorder.hasGraph ? new Drawing(simulation.state, recorder) : undefined;
  const bars: Bar[] = [];
  const sections = [
    unjudgedSection(audit),
    ruleSection(audit, breakdown, bars),
    ...recordSections(audit, selection),
    ...policyFaultSections(audit),
    findingSection(audit),
    drawing && (await graphSection(audit, selection, drawing)),
    provenanceSection(audit),
  ].filter((section) => section !== undefined);
  const subtitle = scopeWords(audit)
    .split(" ")
    .map((word) => html`<span class="word">${word}</span> `);
  const body = html`<div class="page">
    <header>
      <h1>Audit report</h1>
      <p class="muted">${subtitle}</p>
      <nav class="screen-only" aria-label="Contents">${sections.map(({ id, label }) => html`<a href="#${id}">${label}</a>`)}</nav>
      <noscript><p class="left-out">Scripts are off, so the tables of duties and events are missing.</p></noscript>
    </header>
    <main>
      ${verdictCard(audit, breakdown)}
      ${sections.map(({ id, title, content }) => html`<section class="card" id="${id}"><h2>${title}</h2>${content}</section>`)}
    </main>
    </div>
    <dialog id="story" aria-labelledby="story-title"><div>
      <header><h2 id="story-title"></h2><button id="story-close">Close</button></header>
      <dl id="story-text"></dl>
    </div></dialog>`;
  const data = auditData(audit, { breakdown, selection, drawing, bars });
  return renderPage({ title: `Audit report: ${audit.policyPath}`, assets: pageAssets("audit"), body, data });
}

function scopeWords({ simulation, summary, recorder: { times }, policyPath, historyPaths }: Audit): string {
  const { firstTime, time } = simulation;
  const logs = historyPaths.map((path) => (path === "-" ? "standard input" : path));
  const period = firstTime === undefined ? "" : `, from ${times.short(firstTime)} to ${times.short(time)}`;
  const zone = times.style.kind === "date" ? ` Dates and times are in ${times.style.zone}.` : "";
  return `${counted(summary.events, "event")} in ${listed(logs, 3)}${period}, checked against ${policyPath}.${zone}`;
}
