// The sections whose tables the page's script fills. One that would have no row is left out.
import { STATES_BY_URGENCY } from "../../../simulate/duty-states.js";
import type { Ledger } from "../../../simulate/records/ledger.js";
import { counted, figure, listed } from "../../../source/wording.js";
import { type Content, html } from "../../page/html.js";
import type { Audit } from "../audit.js";
import { isExcusable } from "../outcomes.js";
import { isUngranted, type Selection } from "../selection.js";
import { aside, leftOut, type Section } from "./parts.js";

/** A kind of row: how many the page holds, and how many there are. */
type RowCount = readonly [kind: string, held: number, total: number];

export function recordSections(audit: Audit, selection: Selection): (Section | undefined)[] {
  return [duties, excusableDuties, breaches, accesses, drifts, changes].map((section) => section(audit, selection));
}

function duties({ summary }: Audit, selection: Selection): Section | undefined {
  const held = (state: string): number => selection.duties.filter(([duty]) => duty.state === state).length;
  return tableSection(
    { id: "duties", label: "Duties", title: "Duties" },
    STATES_BY_URGENCY.map((state) => [`${state} duties`, held(state), summary[state]]),
    html`<p class="muted screen-only">Choose a duty to see how it arose and what became of it.</p>`,
  );
}

function excusableDuties({ simulation }: Audit, selection: Selection): Section | undefined {
  const held = selection.duties.filter(([{ state, permitted }]) => isExcusable(state, permitted)).length;
  return tableSection(
    { id: "policy-faults", label: "Policy's fault?", title: "Violated duties that may be the policy's fault" },
    [["such duties", held, (simulation.ledger as Ledger).count("violated", "not always")]],
    aside("The policy asked for these, but did not always permit them. They count among the violated duties."),
  );
}

function breaches({ summary }: Audit, selection: Selection): Section | undefined {
  return tableSection(
    { id: "breaches", label: "Breaches", title: "Breaches" },
    [["breaches", selection.breaches.length, summary.breaches]],
    aside("Events that a rule says must never happen."),
  );
}

function accesses({ summary: { denied, undetermined } }: Audit, selection: Selection): Section | undefined {
  const held = (answer: string): number => selection.accesses.filter(({ decision }) => decision === answer).length;
  const meanings = [
    denied > 0 && "“Denied” means that the policy forbids it.",
    undetermined > 0 && "“Not permitted” means that nothing in the policy permits it, though nothing forbids it.",
  ];
  return tableSection(
    { id: "accesses", label: "Accesses", title: "Accesses that the policy does not allow" },
    [
      ["denied accesses", held("deny"), denied],
      ["accesses that nothing permits", held("undetermined"), undetermined],
    ],
    aside(meanings.filter(Boolean).join(" ")),
  );
}

function drifts({ summary }: Audit, selection: Selection): Section | undefined {
  return tableSection(
    { id: "drift", label: "System and policy", title: "Where the system and the policy disagree" },
    [["such events", selection.drifts.length, summary.drift]],
    aside("The log records the system's own decision on each of these, and the policy decides otherwise."),
  );
}

function changes({ summary }: Audit, selection: Selection): Section | undefined {
  const { ungrantedChanges } = summary;
  return tableSection(
    { id: "changes", label: "Changes", title: "Changes to the policy" },
    [["changes", selection.changes.length, summary.changes]],
    ungrantedChanges > 0 &&
      html`<p><span class="badge warning">warning</span> ${counted(ungrantedChanges, "change was made by an event", "changes were made by events")} that the policy does not allow. ${selection.changes.every(isUngranted) ? "" : "Such changes are listed first."}</p>`,
  );
}

function tableSection(
  head: Omit<Section, "content">,
  holdings: readonly RowCount[],
  lead: Content,
): Section | undefined {
  const all = holdings.reduce((sum, [, , total]) => sum + total, 0);
  if (all === 0) return undefined;
  const gaps = holdings
    .filter(([, held, total]) => held < total)
    .map(([kind, held, total]) => `${held > 0 ? figure(held) : "none"} of the ${figure(total)} ${kind}`);
  const note = `To stay small, this table has ${listed(gaps)}. The rates and charts count them all, and \`cbaco simulate --format json\` lists them.`;
  const content = [lead, gaps.length > 0 && leftOut(note), html`<div id="${head.id}-table"></div>`];
  return { ...head, title: `${head.title} (${figure(all)})`, content };
}
