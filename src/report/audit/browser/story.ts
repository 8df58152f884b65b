// The dialog that says how a duty arose and what became of it.
import { byId, type Child, element, fill } from "../../page/browser/dom.js";
import { permissionWords } from "../../simulation/wording.js";
import type { DutyRow, EventRow, Step } from "../data.js";
import { isExcusable, stateOf } from "../outcomes.js";
import { lengthWords } from "../times.js";
import { changes, data, deedOf, eventAt, obligationOf, openingEvent, openingTime, times } from "./audit.js";
import { badge, stepLink } from "./cells.js";

const MOST_CHANGES = 5;

export function tellStory(duty: DutyRow): void {
  const { name, sentences, place, lines } = obligationOf(duty);
  const { deadline, opened, openedAt } = duty;
  const byClock = openedAt === undefined ? "at the start" : `at ${times.short(openedAt)}, as the policy changed`;
  const source = lines.map((line) => element("div", {}, line));
  const chapters: [string, Child][] = [
    ["Duty", element("strong", {}, `${duty.who} must ${deedOf(duty)}`)],
    ["Rule", [sentences, element("pre", {}, element("small", {}, place), source)]],
    ["Opened", openingEvent(duty) ? ["by ", eventWords(opened)] : byClock],
    ["Deadline", deadline === undefined ? duty.outcome !== "paused" && "none" : times.short(deadline)],
    ["Outcome", outcomeWords(duty)],
    ["Permitted", duty.permitted && permission(duty)],
  ];
  fill(byId("story-title"), `${name} `, badge(duty.outcome));
  fill(
    byId("story-text"),
    chapters.map(([title, text]) => text && [element("dt", {}, title), element("dd", {}, text)]),
  );
  byId<HTMLDialogElement>("story").showModal();
}

function outcomeWords(duty: DutyRow): Child {
  const { outcome, ended, margin = 0 } = duty;
  const end = `when the audit ended, at ${times.short(data.end)}`;
  const by = ended !== undefined && ["by ", eventWords(ended)];
  const taken = times.between(openingTime(duty), eventAt(ended)?.time ?? data.end);
  const words: Record<DutyRow["outcome"], Child> = {
    fulfilled: [taken > 0 ? `done ${lengthWords(taken)} after it opened, ` : "done ", by],
    late: [`done ${lengthWords(margin)} late, `, by],
    violated: `its deadline passed, and it was still not done ${end}`,
    closed: ["it had to be done first, and was overtaken ", by],
    cancelled: ["cancelled ", by],
    pending: `neither done nor overdue ${end}`,
    paused: `its clock was stopped ${end}`,
  };
  return words[outcome];
}

function permission(duty: DutyRow): Child {
  const { permissionLost, outcome, permitted } = duty;
  const loss = eventAt(permissionLost);
  const words = permissionWords({ ...duty, permissionLostBy: loss?.number });
  if (words === undefined) return "always";
  const effects = changes.filter(({ step, time }) => step === permissionLost && time === undefined);
  return [
    words,
    loss && element("p", {}, eventWords(permissionLost as Step)),
    effects.slice(0, MOST_CHANGES).map(({ text, place }) => element("pre", {}, element("small", {}, place), text)),
    isExcusable(stateOf(outcome), permitted) &&
      element("p", {}, element("strong", {}, "This violation may be the policy's fault.")),
  ];
}

function eventWords(step: Step): Child {
  const event = eventAt(step) as EventRow;
  const { time, subject, decision } = event;
  const what = ` at ${times.short(time)}: ${subject === undefined ? "" : `${subject} `}${deedOf(event)} `;
  return [stepLink(step), what, decision && decision !== "grant" && badge(decision)];
}
