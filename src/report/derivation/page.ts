// Puts a derivation's page together.

import type { PageAssets } from "../../files/page-assets.js";
import { counted, figure } from "../../source/wording.js";
import { Html, html } from "../page/html.js";
import { legendList } from "../page/legend.js";
import { renderPage } from "../page/page.js";
import { drawRule, isDrawable } from "../picture/formats/rule-svg.js";
import type { Picture } from "../picture/picture.js";
import { ruleSides } from "../picture/rule-sides.js";
import type { DerivationData, RuleData, StepData } from "./data.js";
import type { Derivation, Tally } from "./derivation.js";
import { PictureSet } from "./picture-set.js";
import { describeSteps } from "./steps.js";

export interface DerivationPageOptions {
  /** What was run or replayed. */
  readonly subject: string;
  readonly assets: PageAssets;
  /** The first step to show. */
  readonly from?: number;
}

/** The derivation tree as a page. */
export async function derivationPage(
  derivation: Derivation,
  { subject, assets, from = 0 }: DerivationPageOptions,
): Promise<string> {
  const pictureSet = new PictureSet();
  const steps: StepData[] = [];
  const drawn: Picture[] = [];
  for (const { data, scene } of describeSteps(derivation, from)) {
    const places = await pictureSet.add(scene);
    if (!places) break;
    steps.push({
      ...data,
      before: { ...data.before, picture: places[0] },
      after: { ...data.after, picture: places[1] },
    });
    drawn.push(scene.before, scene.after);
  }
  const used = new Set(steps.map((step) => step.rule));
  const rules: RuleData[] = [];
  for (const [i, { text, rule }] of derivation.rules.entries()) {
    const isDrawn = rule && used.has(i) && isDrawable(rule);
    rules.push({ text: used.has(i) ? text : "", svg: isDrawn ? await drawRule(rule, { bare: true }) : undefined });
    if (isDrawn) drawn.push(ruleSides(rule).left, ruleSides(rule).right);
  }
  const data: DerivationData = { steps, rules, pictures: pictureSet.pictures };
  const body = html`<main class="page">
    <h1>Derivation of <code>${subject}</code></h1>
    <p class="muted" id="totals">${totals(derivation.tally)}</p>
    ${leftOut(from, steps.length, derivation.tally.steps)}
    <noscript><p class="notice">This page needs JavaScript. <code>cbaco replay</code> prints a trace as text.</p></noscript>
    <div class="panes" ${steps.length === 0 && new Html("hidden")}>
      <nav class="card tree" aria-label="The derivation tree">
        <div class="moves screen-only">
          <button id="back" title="The step that led here (←)">← Back</button>
          <button id="on" title="The next step in the list (↓)">Next →</button>
        </div>
        <ol id="tree"></ol>
      </nav>
      <div class="detail">
        <section class="card" id="step" aria-live="polite"></section>
        <section class="card" id="rule"></section>
        <section class="card"><h2>Legend</h2>${legendList(drawn)}</section>
      </div>
    </div>
  </main>`;
  return renderPage({ title: `Derivation of ${subject}`, assets, body, data });
}

function totals({ steps, applications, undone, successes, failures }: Tally): string {
  const results = successes + failures;
  return [
    counted(steps, "step"),
    counted(applications, "rule application"),
    ...(undone > 0 ? [`${counted(undone, "failed attempt")} undone`] : []),
    ...(results > 0
      ? [`${counted(results, "result")}: ${figure(successes)} succeeded, ${figure(failures)} failed`]
      : []),
  ].join(" · ");
}

function leftOut(from: number, shown: number, all: number): Html | false {
  const next = from + shown;
  const hint =
    next < all &&
    html`To see the next, write the trace as JSON and run <code>cbaco replay TRACE --format html --from ${next}</code>.`;
  return (
    shown < all &&
    html`<p class="notice" id="left-out">This page shows steps ${figure(from)} to ${figure(next - 1)}, and leaves out the
      other ${figure(all - shown)}. The totals count them all. ${hint}</p>`
  );
}
