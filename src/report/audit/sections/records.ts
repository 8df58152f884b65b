import { STATES_BY_URGENCY } from "../../../simulate/duty-states.js";
import type { Ledger } from "../../../simulate/records/ledger.js";
import { counted, figure, listed } from "../../../source/wording.js";
import { type Content, html } from "../../page/html.js";
import type { Audit } from "../audit.js";
import { isUngranted, type Selection } from "../selection.js";
import { aside, leftOut, type Section } from "./parts.js";

/** A kind of row: how many the page holds, and how many there are. */
type Holding = readonly [kind: string, held: number, total: number];

// The sections whose tables the page's script fills.

export function dutySection({ summary }: Audit, { duties }: Selection): Section {
  const holdings = STATES_BY_URGENCY.map(
    (state): Holding => [`${state} duties`, duties.filter((duty) => duty.state === state).length, summary[state]],
  );
  const content =
    summary.duties === 0
      ? aside("No duty was issued.")
      : [
          html`<p class="muted screen-only">Choose a duty to see what opened it, what settled it, and whether its holder was permitted.</p>`,
          tablePlace("duties", holdings),
        ];
  return { id: "duties", label: "Duties", title: `Duties (${figure(summary.duties)})`, content };
}

export function policyFaultSection({ simulation }: Audit, { duties }: Selection): Section | undefined {
  const total = (simulation.ledger as Ledger).count("violated", "not always");
  if (total === 0) return undefined;
  const held = duties.filter(({ state, permitted }) => state === "violated" && permitted !== "always").length;
  return {
    id: "policy-faults",
    label: "Policy's fault?",
    title: `Violated duties that may be the policy's fault (${figure(total)})`,
    content: [
      aside("The policy asked for these, but did not always permit them. They count among the violated duties."),
      tablePlace("policy-faults", [["such duties", held, total]]),
    ],
  };
}

export function accessSection({ summary: { denied, undetermined } }: Audit, { accesses }: Selection): Section {
  const held = accesses.filter(({ decision }) => decision === "deny").length;
  const content =
    denied + undetermined === 0
      ? aside("No access was denied or undetermined.")
      : [
          aside(
            `${figure(denied)} denied by a ban or a forbid, and ${figure(undetermined)} undetermined: nothing permits or denies them.`,
          ),
          tablePlace("accesses", [
            ["denied accesses", held, denied],
            ["undetermined accesses", accesses.length - held, undetermined],
          ]),
        ];
  return {
    id: "accesses",
    label: "Accesses",
    title: `Accesses that were not granted (${figure(denied + undetermined)})`,
    content,
  };
}

export function changeSection(
  { summary: { changes, ungrantedChanges } }: Audit,
  selection: Selection,
): Section | undefined {
  if (changes === 0) return undefined;
  const held = selection.changes.filter(isUngranted).length;
  const lead =
    ungrantedChanges === 0
      ? aside("None was made by an event that was denied or undetermined.")
      : html`<p><span class="badge warning">warning</span> ${counted(ungrantedChanges, "change was made by an event that was", "changes were made by events that were")} not granted. Such changes are listed first.</p>`;
  const holdings: Holding[] = [
    ["changes by events that were not granted", held, ungrantedChanges],
    ["other changes", selection.changes.length - held, changes - ungrantedChanges],
  ];
  return {
    id: "changes",
    label: "Changes",
    title: `Changes to the policy (${figure(changes)})`,
    content: [lead, tablePlace("changes", holdings)],
  };
}

function tablePlace(name: string, holdings: readonly Holding[]): Content {
  const gaps = holdings
    .filter(([, held, total]) => held < total)
    .map(([kind, held, total]) => `${held > 0 ? `${figure(total - held)} of` : "all"} ${figure(total)} ${kind}`);
  const note = `This page leaves out ${listed(gaps)}. The totals count them, and \`cbaco simulate --format json\` lists them.`;
  return [gaps.length > 0 && leftOut(note), html`<div id="${name}-table"></div>`];
}
